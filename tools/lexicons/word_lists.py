"""Each language's words with their frequencies, properly cased: the source of lexicons and of training text.

    python -m tools.lexicons.word_lists [CODE...]        makes the lists, and caches them

The words are wordfreq's, which are case-folded and hold the web's misspellings. A spell checker vouches for each and
gives it back its capitals and its ß; a word that none vouches for stays only if it is frequent and no likely slip.
English also gets SCOWL's rarer words, and Latin and Ancient Greek come from `ancient_words.py`.
The other scripts have `script_words.py`. engine/data/LEXICONS.md has the terms.

An elided word (French `l'`, Italian `dell'`) is an entry of its own, and joins the next word without a space.
In Greek a space follows.
"""

import itertools
import os
import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from scanwright.engine.language.catalogue import ALPHABETS, LANGUAGES, Language
from tools.lexicons import ancient_words, script_words
from tools.lexicons.older_spellings import FRAKTUR, with_older_spellings
from tools.lexicons.spell_checkers import Checker, checker

RULES_VERSION = 2
"""The number in the cache folder's name. Raise it when a rule changes, so that the lists are made again."""
MOST_WORDS = 300_000
"""Candidates for each language: what fits a megabyte of lexicon."""
UNVOUCHED_FREQUENCY = 2e-7
"""The frequency above which words that no checker knows are mostly names and loans; below it, mostly junk."""
SHORT_UNVOUCHED_FREQUENCY = 3e-6
"""The like bound for up to three letters, where nearly every string is some acronym and would excuse a misreading."""
NAME_FREQUENCY = 5e-8
"""Rarer words are not tried as names: a checker is slowest where it says no."""
SLIP_RATIO = 100
"""An unvouched word one letter away from a word this many times as frequent is taken for a misspelling of it."""
SCOWL_FREQUENCY = {"large": 8e-9, "huge": 2e-9}
"""The frequencies of English words too rare for wordfreq, whose list ends at 1e-8."""
SCOWL_FOLDER = Path("/usr/share/dict")

ELIDED = {
    "fra": "l d j m n s t c qu jusqu lorsqu puisqu quoiqu quelqu",
    "ita": "l d c m t s v un dell all dall nell sull coll quest quell anch com dov cos senz sant tutt nessun",
    "cat": "l d s m t n",
}
ELIDED_SHARE = 0.98
"""wordfreq drops the apostrophe of short elisions. Nearly all of what it counts as a French `l` is `l'`."""
ALSO_A_WORD = {"un": 0.12, "com": 0.3}
"""The elided share of those that also stand alone."""
LOAN_LETTERS = "àáâäçèéêëíîïñóôöúü"
WORDFREQ_NAMES = {"nor": "nb", "hrv": "sh", "srp_latn": "sh"}
"""wordfreq's names, where not the BCP 47 tag. Croatian and Serbian share a list, which their spell checkers part."""
IJEKAVIAN_SHARE = 0.1
"""The share of Serbian print that has `vrijeme` and `mjesto` for `vreme` and `mesto`."""
SERBIAN_LETTERS = dict(
    zip(["lj", "nj", "dž", *"abvgdđežzijklmnoprstćufhcčš"], "љњџабвгдђежзијклмнопрстћуфхцчш", strict=True)
)
_SERBIAN_LETTER = re.compile(r"lj|nj(?!ekc|unk|ug[ao])|dž(?!iv)|.", re.IGNORECASE)
"""A Serbian letter. In injekcija, konjunktura and nadživeti the two signs are two sounds."""


def load(code: str) -> list[tuple[str, float]]:
    """Return the language's words, the most frequent first, each with its share of running text."""
    path = _cache_folder() / f"{code}.tsv"
    if not path.exists():
        words = sorted(_collect(LANGUAGES[code]).items(), key=lambda entry: (-entry[1], entry[0]))
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(f".{os.getpid()}")
        unfinished.write_text("".join(f"{word}\t{frequency:.3g}\n" for word, frequency in words), encoding="utf-8")
        unfinished.replace(path)
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [(word, float(frequency)) for word, frequency in rows]


def _cache_folder() -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return home / "scanwright" / f"word-lists-{RULES_VERSION}"


def _collect(language: Language) -> dict[str, float]:
    if language.script not in ALPHABETS:
        return script_words.collect(language)
    match language.code:
        case "lat":
            return ancient_words.latin()
        case "grc":
            return ancient_words.ancient_greek()
        case "deu_latf":
            return with_older_spellings(dict(load("deu")), FRAKTUR)
        case "hrv":
            return _parted(_vouched(language), checker("hrv"), checker("srp_latn"))
        case "srp_latn":
            return _ekavian_first(_parted(_vouched(language), checker("srp_latn"), checker("hrv")))
        case "srp":
            return _in_cyrillic(dict(load("srp_latn")))
    return _vouched(language)


def _parted(words: dict[str, float], own: Checker, neighbours: Checker) -> dict[str, float]:
    """Drop the words that only the neighbouring language has. Names are in both."""
    return {word: share for word, share in words.items() if own(word) or not neighbours(word.lower())}


def _ekavian_first(words: dict[str, float]) -> dict[str, float]:
    is_croatian = checker("hrv")

    def is_ijekavian(word: str) -> bool:
        ekavian = re.sub("i?je", "e", word)
        return ekavian != word and ekavian in words and not is_croatian(ekavian)

    return {word: share * (IJEKAVIAN_SHARE if is_ijekavian(word) else 1) for word, share in words.items()}


def _in_cyrillic(words: dict[str, float]) -> dict[str, float]:
    """Spell Serbian in Cyrillic, letter for letter. English words and foreign names stay in Latin letters."""
    is_serbian, spelled = checker("srp_latn"), {}
    for word, share in words.items():
        letters = _SERBIAN_LETTER.findall(word)
        is_english = word.lower() in _scowl("large") and not is_serbian(word)
        if not is_english and all(letter.lower() in SERBIAN_LETTERS for letter in letters):
            twins = [(SERBIAN_LETTERS[letter.lower()], letter.islower()) for letter in letters]
            spelled["".join(twin if small else twin.upper() for twin, small in twins)] = share
    return spelled


def _vouched(language: Language) -> dict[str, float]:
    counted = _counted(language)
    check = _scowl("huge").__contains__ if language.code == "eng" else checker(language.code)
    words: dict[str, float] = {}
    unvouched = {}
    for folded, frequency in counted.items():
        cased = (_cased(form, frequency, language, check) for form in _unfolded(folded, language))
        if folded.endswith("'"):
            words[folded] = frequency
        elif spellings := [form for form in cased if form]:
            words.update(dict.fromkeys(spellings, frequency / len(spellings)))
        elif frequency >= (UNVOUCHED_FREQUENCY if len(folded) > 3 else SHORT_UNVOUCHED_FREQUENCY):
            unvouched[folded] = frequency
    words.update(_without_slips(unvouched, counted, language))
    if language.code == "eng":
        for size, frequency in SCOWL_FREQUENCY.items():
            for word in _scowl(size):
                if len(word) > 4 and not word.endswith("'s") and word.lower() not in counted:
                    words.setdefault(word, frequency)
    return words


def _counted(language: Language) -> dict[str, float]:
    """Return wordfreq's words that are spelled in the language's letters, with elisions taken apart."""
    import wordfreq

    letters = language.letters + (LOAN_LETTERS if language.script == "Latn" else "")
    joints = "'·" if language.code == "cat" else "'"
    shape = re.compile(f"[{letters}]+(?:[{joints}][{letters}]+)?|(?:[{letters}]{{1,2}}\\.)+[{letters}]")
    elided = ELIDED.get(language.code, "").split()
    counted: dict[str, float] = defaultdict(float)
    for token, frequency in wordfreq.get_frequency_dict(WORDFREQ_NAMES.get(language.code, language.bcp47)).items():
        word = unicodedata.normalize("NFC", token).replace("’", "'")
        if len(counted) >= MOST_WORDS:
            break
        if not shape.fullmatch(word) or len(word) > 32:
            continue
        head, apostrophe, tail = word.partition("'")
        if head in elided and apostrophe:
            counted[head + "'"] += frequency
            word = tail
        elif head in elided and len(head) <= 3:
            share = ALSO_A_WORD.get(head, ELIDED_SHARE)
            counted[head + "'"] += frequency * share
            frequency *= 1 - share
        counted[word] += frequency
    return counted


def _unfolded(word: str, language: Language) -> Iterator[str]:
    """Yield the spellings that case folding turns into this one."""
    if language.code == "deu" and "ss" in word:
        pieces = [("ss", "ß") if piece == "ss" else (piece,) for piece in re.split("(ss)(?!s)", word)]
        yield from ("".join(choice) for choice in itertools.product(*pieces))
    else:
        yield re.sub("(?<=.)σ$", "ς", word)


def _cased(word: str, frequency: float, language: Language, check: Checker) -> str | None:
    """Return the word with as few capitals as the checker accepts, and an abbreviation's full stop."""
    if word == "i" or word.startswith("i'"):
        return word.capitalize() if language.code == "eng" else word
    forms = [word]
    if frequency >= NAME_FREQUENCY or language.code in ("eng", "deu"):
        forms.append(language.capitalise(word))
    if len(word) <= 5 and frequency >= UNVOUCHED_FREQUENCY:
        forms += [word + ".", forms[1] + ".", word.upper()]
    if word.startswith(("mc", "o'")):
        forms.append(word[:2].capitalize() + word[2:].capitalize())
    return next((form for form in forms if check(form)), None)


def _without_slips(unvouched: dict[str, float], counted: dict[str, float], language: Language) -> dict[str, float]:
    """Drop words typed without their accents, stretched or mistyped; guess the case of the rest."""
    nearby: dict[str, float] = defaultdict(float)
    accented: dict[str, float] = defaultdict(float)
    for word, frequency in counted.items():
        if frequency >= UNVOUCHED_FREQUENCY and word not in unvouched:
            accented[_bare(word)] = max(accented[_bare(word)], frequency)
        if frequency >= UNVOUCHED_FREQUENCY * SLIP_RATIO:
            for key in _shortened(word):
                nearby[key] = max(nearby[key], frequency)

    kept = {}
    for word, frequency in unvouched.items():
        slip = len(word) > 3 and max(nearby[key] for key in _shortened(word)) > frequency * SLIP_RATIO
        if slip or accented[_bare(word)] > frequency or re.search(r"(.)\1\1", word):
            continue
        spelling = next(_unfolded(word, language))
        if "." in word:
            spelling += "."
        elif word not in _scowl("large") and frequency < 1e-4:
            spelling = language.upper(spelling) if len(word) <= 3 else language.capitalise(spelling)
        kept[spelling] = frequency
    return kept


def _shortened(word: str) -> list[str]:
    """Return the word, whole and less each letter. Two words one edit apart share one of these."""
    return [word] + [word[:place] + word[place + 1 :] for place in range(len(word))]


def _bare(word: str) -> str:
    decomposed = unicodedata.normalize("NFD", word.translate(str.maketrans("ıłđø", "ildo", "'")))
    return "".join(character for character in decomposed if not unicodedata.combining(character))


@cache
def _scowl(size: str) -> frozenset[str]:
    paths = [SCOWL_FOLDER / f"{country}-english-{size}" for country in ("american", "british")]
    if not all(path.exists() for path in paths):
        raise SystemExit(f"SCOWL is missing: apt-get install wamerican-{size} wbritish-{size}")
    return frozenset(word for path in paths for word in path.read_text(encoding="utf-8").split())


if __name__ == "__main__":
    for name in sys.argv[1:] or LANGUAGES:
        listed = load(name)
        print(f"{name}: {len(listed):,} words, {sum(share for _, share in listed):.1%} of running text", flush=True)
