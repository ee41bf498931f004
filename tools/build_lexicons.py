"""Builds the lexicons in engine/data, and the frequent words that tell the languages apart.

python -m tools.build_lexicons [CODE...]        all languages if none is named
"""

import json
import re
import sys

from scanwright.engine.language.building import build_vocabulary
from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.detection import FREQUENT_WORDS, FREQUENT_WORDS_PATH, VERSION
from scanwright.engine.language.folding import entry
from scanwright.engine.language.lexicon import shipped_path
from tools import word_lists

OLDER_SPELLINGS = {
    "deu": [(r"(?<=[aeiouäöü])ss(?![aeiouäöü])", "ß", 0.1), (r"^(T|t)(?=eil|at|ät|ür|al|ier|or|un)", r"\1h", 0.005)],
    "fra": [(r"ai(s|t|ent)$", r"oi\1", 0.01), (r"(?<=..[ae]n)ts$", "s", 0.01), ("œ", "oe", 0.1)],
    "ron": [(r"(?<=.)â", "î", 0.03)],
    "rus": [("ё", "е", 1.0)],
    "dan": [("å", "aa", 0.01)],
}
"""Pattern, replacement, and the older form's frequency as a share of today's. People scan old paper."""
OLDER_FROM = 3e-7
"""Rarer words get no older form, which would be too rare to be worth its room."""


def frequencies(code: str) -> dict[str, float]:
    listed = dict(word_lists.load(code))
    for pattern, replacement, share in OLDER_SPELLINGS.get(code, []):
        for word, frequency in list(listed.items()):
            if frequency >= OLDER_FROM:
                listed.setdefault(re.sub(pattern, replacement, word), frequency * share)
    return listed


def main(codes: list[str]) -> None:
    frequent = json.loads(FREQUENT_WORDS_PATH.read_bytes())["words"] if FREQUENT_WORDS_PATH.exists() else {}
    for code in codes:
        listed = frequencies(code)
        vocabulary = build_vocabulary(listed, LANGUAGES[code])
        vocabulary.save(shipped_path(code))
        commonest = dict.fromkeys(entry(word) for word in list(listed)[: 2 * FREQUENT_WORDS])
        frequent[code] = " ".join(list(commonest)[:FREQUENT_WORDS])
        size = shipped_path(code).stat().st_size
        print(f"{code}: {len(listed):,} words, {len(vocabulary.words.label):,} edges, {size:,} bytes", flush=True)
    stored = json.dumps({"version": VERSION, "words": frequent}, ensure_ascii=False, indent=0, sort_keys=True)
    FREQUENT_WORDS_PATH.write_text(stored + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:] or list(LANGUAGES))
