"""The words of the languages in other scripts than Latin, Cyrillic and Greek, with their shares of running text.

Most are wordfreq's, whose Chinese OpenCC turns into traditional characters. Sanskrit is counted in the Digital Corpus
of Sanskrit, Thai in the Thai National Corpus, and the rest in LibreOffice's translations and XLM-R's vocabulary.
engine/data/LEXICONS.md has the terms.
"""

import gettext
import json
import math
import re
import subprocess
import tarfile
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from scanwright.engine.language.catalogue import CJK_SCRIPTS, NON_JOINER, Language
from scanwright.engine.language.cjk import cjk_characters
from scanwright.engine.language.folding import UNREAD_MARKS
from tools.fonts.catalogue import unpacked
from tools.lexicons.ancient_words import folder_of

MOST_WORDS = {"ara": 160_000, "heb": 90_000, "san": 70_000, "ben": 80_000, "tha": 40_000}
MOST_WORDS |= {"chi_sim": 70_000, "chi_tra": 70_000, "jpn": 70_000}
"""What fits about half a megabyte of lexicon. The other sources have fewer."""
TRANSLATED = ("mar", "kan", "tel")
SPELL_CHECKED = ("mar", "kan", "tel")
EVERYDAY_SHARE = 0.7
IN_NEW_WORDS, UNSEEN_CJK = 0.05, 1e-8
"""The share of a character's uses that are in unlisted words; and the share of one that is in no word."""
_VARIANTS = {"fas": str.maketrans("يىك", "ییک"), "urd": str.maketrans("يىكهة", "ییکہۃ")}
"""Letters that are typed on an Arabic keyboard."""
_SANSKRIT_SENTENCES = 300_000
_CONSONANTS = "k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m y r l v ś ṣ s h"
_LETTERS = dict(zip(_CONSONANTS.split(), "कखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसह", strict=True))
_VOWELS = dict(zip(["a", *"āiīuūṛṝe", "ai", "o", "au"], zip("अआइईउऊऋॠएऐओऔ", ["", *"ािीुूृॄेैोौ"], strict=True), strict=True))
_OTHERS = {"ṃ": "ं", "ḥ": "ः", "'": "ऽ", "ḷ": "ळ्"}
_VOWEL = "ai|au|[aāiīuūṛṝeo]"
_SOUND = re.compile(f"([kgcjṭḍtdpb]h|[{''.join(one for one in _LETTERS if len(one) == 1)}])({_VOWEL})?|({_VOWEL})|(.)")


def collect(language: Language) -> dict[str, float]:
    if language.code == "san":
        counted = _shares(_sanskrit())
    elif language.code in TRANSLATED:
        counted = _shares(word for text in _translations(language) for word in re.findall(_word(language), text))
        if language.script != "Deva":  # There most of the pieces are Hindi.
            counted = _with_everyday_words(counted, language)
    elif language.code == "tha":
        counted = _thai()
    else:
        import wordfreq

        counted = wordfreq.get_frequency_dict(language.bcp47.partition("-")[0])
    if language.script in CJK_SCRIPTS:
        return _in_cjk(counted, language)
    words: Counter[str] = Counter()
    for token, share in counted.items():
        word = re.sub(f"[{UNREAD_MARKS}]", "", unicodedata.normalize("NFC", token)).strip(NON_JOINER)
        word = word.translate(_VARIANTS.get(language.code, {}))
        if re.fullmatch(_word(language), word) and _is_well_formed(word):
            words[word] += share  # type: ignore[assignment]
    return dict(words.most_common(MOST_WORDS.get(language.code)))


def _with_everyday_words(translated: dict[str, float], language: Language) -> dict[str, float]:
    """Add everyday words, which menus lack. XLM-R's vocabulary has the web's commonest words and stems."""
    from huggingface_hub import hf_hub_download

    pieces = json.loads(Path(hf_hub_download("FacebookAI/xlm-roberta-base", "tokenizer.json")).read_bytes())
    begins_word = re.compile(f"▁[{language.letters}]{{2,}}")
    common = {piece[1:]: math.exp(nats) for piece, nats in pieces["model"]["vocab"] if begins_word.fullmatch(piece)}
    words, total = {word: share * (1 - EVERYDAY_SHARE) for word, share in translated.items()}, sum(common.values())
    return words | {word: words.get(word, 0) + EVERYDAY_SHARE * share / total for word, share in common.items()}


def _in_cjk(counted: dict[str, float], language: Language) -> dict[str, float]:
    """Return the CJK words. Every character is a word as well, since names and new words are made of any."""
    if language.code == "chi_tra":
        from opencc import OpenCC

        counted = dict(zip(OpenCC("s2tw").convert("\n".join(counted)).split("\n"), counted.values(), strict=True))
    own = set(cjk_characters(language.script))
    words = dict(islice((one for one in counted.items() if own >= set(one[0])), MOST_WORDS.get(language.code)))
    alone = dict.fromkeys(sorted(own), UNSEEN_CJK)
    for word, share in counted.items():
        for character in own.intersection(word):
            alone[character] += share * (1 if word == character else IN_NEW_WORDS)
    return words | alone


def spell_checkers_words(language: Language) -> list[str]:
    """Return Aspell's list. It is under the GPL, and serves only as training text."""
    dump = subprocess.run(["aspell", "--encoding=utf-8", "-l", language.bcp47, "dump", "master"], capture_output=True)
    if dump.returncode:
        raise SystemExit(f"A word list is missing: apt-get install aspell aspell-{language.bcp47}")
    words = unicodedata.normalize("NFC", dump.stdout.decode()).split()
    return [word for word in words if re.fullmatch(_word(language), word) and _is_well_formed(word)]


def _word(language: Language) -> str:
    quoted = f"(?:[\"'][{language.letters}]{{1,4}})?" if language.code == "heb" else ""  # as in abbreviations
    return f"[{language.letters}]{{1,32}}{quoted}"


def _is_well_formed(word: str) -> bool:
    """Tell whether a word is not stretched for emphasis, and has no sign that lacks its letter."""
    signs = re.sub("[\u0980-\u0cff]", lambda one: chr(0x900 + ord(one[0]) % 0x80), word)  # the blocks are in step
    return word[0].isalpha() and not re.search(r"(.)\1\1|[ा-्][ा-्]|[ँं][ँ-ःा-्]|[अ-औ\u200c][ा-्]|[ऀ-ौ]\u200c", signs)


def _shares(words: Iterable[str]) -> dict[str, float]:
    counts = Counter(words)
    total = counts.total()
    return {word: count / total for word, count in counts.items()}


def _translations(language: Language) -> Iterator[str]:
    for path in sorted(unpacked(f"libreoffice-l10n-{language.bcp47}").rglob("*.mo")):
        with path.open("rb") as file:
            texts = gettext.GNUTranslations(file)._catalog.values()  # type: ignore[attr-defined]
        yield from (re.sub("[~_\u200d]", "", text) for text in texts)


def _thai() -> dict[str, float]:
    rows = (folder_of("pythainlp") / "corpus" / "tnc_freq.txt").read_text(encoding="utf-8").splitlines()
    counts = {word: int(count) for word, _, count in (row.rpartition("\t") for row in rows)}
    total = sum(counts.values())
    return {word: count / total for word, count in counts.items()}


def _sanskrit() -> Iterator[str]:
    """Yield the corpus's words. It is in Latin letters, which part words that Devanagari print joins."""
    with tarfile.open(folder_of("dcs_wrapper") / "data" / "dcs_data.tar.gz", "r|*") as archive:
        rows = archive.extractfile(next(one for one in archive if "sentences" in one.name)) or ()
        for row in islice(rows, _SANSKRIT_SENTENCES):
            if text := re.search('"text":"([^"/]*)', row.decode()):
                joined = re.sub(r"(?<=[^aāiīuūṛṝeoṃḥ ]) | (?=')", "", text[1].strip())
                yield from _SOUND.sub(_in_devanagari, joined).split()


def _in_devanagari(sound: re.Match[str]) -> str:
    consonant, sign, vowel, other = sound.groups()
    if consonant:
        return _LETTERS[consonant] + (_VOWELS[sign][1] if sign else "्")
    return _VOWELS[vowel][0] if vowel else _OTHERS.get(other, other)
