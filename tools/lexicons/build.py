"""Builds the lexicons in engine/data, and the frequent words that tell the languages apart.

python -m tools.lexicons.build [CODE...]        all languages if none is named
"""

import json
import sys

from scanwright.engine.language.building import build_vocabulary
from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.detection import FREQUENT_WORDS, FREQUENT_WORDS_PATH, TOLD_BY_WORDS, VERSION
from scanwright.engine.language.folding import entry
from scanwright.engine.language.lexicon import shipped_path
from scanwright.engine.language.vocabulary import Vocabulary
from tools.lexicons import word_lists
from tools.lexicons.older_spellings import OLDER_SPELLINGS, with_older_spellings


def frequencies(code: str) -> dict[str, float]:
    return with_older_spellings(dict(word_lists.load(code)), OLDER_SPELLINGS.get(code, []))


def vocabulary_of(language: Language, listed: dict[str, float]) -> Vocabulary:
    """Build a vocabulary. The words that an included language has are left to its file, but count in the trigrams."""
    vocabulary = build_vocabulary(listed, language)
    if not language.includes or LANGUAGES[language.includes].script != language.script:
        return vocabulary
    included = dict(word_lists.load(language.includes))
    own = {word: frequency for word, frequency in listed.items() if word not in included}
    return vocabulary._replace(words=build_vocabulary(own, language).words)


def main(codes: list[str]) -> None:
    frequent = json.loads(FREQUENT_WORDS_PATH.read_bytes())["words"] if FREQUENT_WORDS_PATH.exists() else {}
    for code in codes:
        listed = frequencies(code)
        vocabulary = vocabulary_of(LANGUAGES[code], listed)
        vocabulary.save(shipped_path(code))
        if LANGUAGES[code] in TOLD_BY_WORDS:
            commonest = dict.fromkeys(entry(word) for word in list(listed)[: 2 * FREQUENT_WORDS])
            frequent[code] = " ".join(list(commonest)[:FREQUENT_WORDS])
        size = shipped_path(code).stat().st_size
        print(f"{code}: {len(listed):,} words, {len(vocabulary.words.label):,} edges, {size:,} bytes", flush=True)
    stored = json.dumps({"version": VERSION, "words": frequent}, ensure_ascii=False, indent=0, sort_keys=True)
    FREQUENT_WORDS_PATH.write_text(stored + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:] or list(LANGUAGES))
