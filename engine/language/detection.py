"""Tells a document's language from a first reading of it, by each language's most frequent words.

It needs running text: a handful of names and amounts gives no answer. No lexicon is loaded.
"""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.catalogue import ALPHABETS, CJK_SCRIPTS, GREEK_ACCENTS, LANGUAGES, Language
from scanwright.engine.language.cjk import CJK_LETTERS
from scanwright.engine.language.folding import ARABIC_LOOKALIKES, LETTER, MARKED_LETTERS, fold
from scanwright.engine.language.lookalikes import as_script
from scanwright.engine.language.unspaced import THAI

FREQUENT_WORDS_PATH = Path(__file__).parents[1] / "data" / "frequent-words.json"
VERSION = 1
FREQUENT_WORDS = 2000
"""The words listed for each language. They make up about two thirds of its running text."""
UNLISTED_RANK = 10 * FREQUENT_WORDS
"""The rank that an unlisted word counts as having. By Zipf's law a word's probability falls as 1 / rank."""
FOREIGN_LETTER_COST = 3.0
"""Nats against a language for a word with a letter that it lacks."""
SHORT_WORD_WEIGHT = {1: 0.1, 2: 0.6}
"""The weight of a short word, by its length. Specks and initials are read as short words too."""
FEWEST_WORDS = 3
"""Different frequent words of three letters or more that a language must show."""
LEAST_SHARE = 0.08
"""The share of the words of three letters or more that must be frequent. Junk from a photograph has fewer."""
SURE_LEAD = 4.0
"""Nats by which the best language must lead the next."""
MIXED_SHARE = 0.2
"""A second language must add this share of the first one's evidence, from words that the first does not explain."""
LEAST_KNOWN, LEAST_KNOWN_CJK = 0.4, 0.12
"""The share of text without spaces that frequent words must cover."""
TOLD_BY_WORDS = tuple(language for language in LANGUAGES.values() if language.code != "deu_latf")
"""The languages that words tell apart. Fraktur is German by its words, and differs only in its ink."""

_WORD = re.compile(f"(?:{LETTER}|[{MARKED_LETTERS}])+'?")


def detect_languages(words: Iterable[str], scripts: Sequence[str] = ALPHABETS) -> tuple[Language, ...]:
    """Return one language of those scripts; two if the text mixes them or fits two neighbours alike; none if unsure.

    Cyrillic and Greek letters may be spelled as their Latin twins, and polytonic Greek with a tonos for each accent.
    """
    languages = [language for language in TOLD_BY_WORDS if language.script in scripts]
    if not all(language.spaced for language in languages):
        best = likeliest_language([text := "".join(words)], scripts)
        least = LEAST_KNOWN_CJK if best.script in CJK_SCRIPTS else LEAST_KNOWN
        return (best,) if _share_known(text, best) >= least else ()
    counts = Counter(
        run for word in words if not re.search(r"\d", word) for run in _WORD.findall(word.replace("’", "'"))
    )
    if not counts:
        return ()
    evidence = _evidence(list(counts), languages)
    long = np.array([len(word) > 2 for word in counts])
    # A word that is repeated, as down a table's column, is little more proof than the word once.
    weight = np.array([SHORT_WORD_WEIGHT.get(len(word), 1) * count**0.5 for word, count in counts.items()])

    totals = np.append(evidence @ weight, [-np.inf] * 2)  # A script may have only one language.
    best, second, third = np.argsort(-totals, kind="stable")[:3]
    known = long & (evidence[best] > 0)
    if known.sum() < FEWEST_WORDS or weight[known].sum() < LEAST_SHARE * weight[long].sum():
        return ()

    added = np.where(evidence[best] <= 0, evidence, 0).clip(min=0)
    other = np.argmax(added @ weight)
    enough = np.count_nonzero(added[other, long]) >= 2 * FEWEST_WORDS
    if enough and added[other] @ weight >= MIXED_SHARE * (evidence[best].clip(min=0) @ weight):
        return languages[best], languages[other]
    if totals[best] - totals[second] >= SURE_LEAD:
        return (languages[best],)
    return (languages[best], languages[second]) if totals[best] - totals[third] >= SURE_LEAD else ()


def likeliest_language(words: Iterable[str], scripts: Sequence[str]) -> Language:
    """Return the likeliest language of those scripts, however little speaks for it."""
    languages = [language for language in TOLD_BY_WORDS if language.script in scripts]
    if not all(language.spaced for language in languages):
        frequent, text = _frequent_words(), "".join(words)
        return max(languages, key=lambda language: sum(map({*frequent[language.code]}.__contains__, text)))
    return languages[_evidence(sorted({*_WORD.findall(" ".join(words))}) or [""], languages).sum(axis=1).argmax()]


def _share_known(text: str, language: Language) -> float:
    """Return the share of a text without spaces that is in frequent words. Noise spells the shortest ones too."""
    shortest = 2 if language.script in CJK_SCRIPTS else 3
    listed = sorted((word for word in _frequent_words()[language.code].split() if word[shortest - 1 :]), key=len)
    known = set(re.findall("|".join(reversed(listed)), text))
    covered = sum(len(word) * text.count(word) for word in known) if len(known) >= FEWEST_WORDS else 0
    return covered / max(len(re.findall(f"[{CJK_LETTERS}{THAI}]", text)), 1)


def _evidence(words: list[str], languages: Sequence[Language]) -> NDArray[np.float64]:
    """Return the nats by which each word is likelier than an unlisted one, in each language."""
    frequent = _frequent_words()
    scripts = {language.script for language in languages}
    spellings = {script: fold(as_script(" ".join(words), script)).split(" ") for script in scripts}
    rows = []
    for language in languages:
        listed, spelled = frequent[language.code], spellings[language.script]
        if language.code == "grc":
            listed, spelled = _with_tonos(listed), _with_tonos(" ".join(spelled)).split(" ")
        letters = set(language.letters + "'")
        if language.script == "Arab":
            listed = listed.translate(ARABIC_LOOKALIKES)
            spelled = [word.translate(ARABIC_LOOKALIKES) for word in spelled]
            letters = set(language.letters.translate(ARABIC_LOOKALIKES))
        rank = {word: number for number, word in reversed(list(enumerate(listed.split(), 1)))}
        ranks = np.array([rank.get(word, UNLISTED_RANK) for word in spelled])
        foreign = np.array([not letters.issuperset(word) for word in spelled])
        rows.append(np.log(UNLISTED_RANK / ranks) - FOREIGN_LETTER_COST * foreign)
    return np.array(rows)


def _with_tonos(text: str) -> str:
    """Spell polytonic Greek as a reader of today's Greek sees it. `καί` and `τό` still differ from `και` and `το`."""
    apart = unicodedata.normalize("NFD", text).replace("\N{COMBINING GREEK YPOGEGRAMMENI}", "")
    return unicodedata.normalize("NFC", GREEK_ACCENTS.sub("\N{COMBINING ACUTE ACCENT}", apart))


def _frequent_words() -> dict[str, str]:
    try:
        stored = json.loads(FREQUENT_WORDS_PATH.read_bytes())
        if stored["version"] != VERSION:
            raise ValueError("it belongs to another release")
        return {language.code: stored["words"][language.code] for language in TOLD_BY_WORDS}
    except (OSError, ValueError, KeyError) as error:
        raise TrainedFileError(f"{FREQUENT_WORDS_PATH} cannot be read ({error}). Install Scanwright again.") from error
