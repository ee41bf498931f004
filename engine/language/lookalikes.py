"""Spells a word in one script.

Ink cannot tell a Latin `o` from a Cyrillic or a Greek one, and a word that mixes them looks right but is never found
by a search. Each run of letters is spelled by itself, so `IT-компания` keeps both its scripts. A letter with no
look-alike in the word's script, like the one in `kΩ`, stays as it is.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.folding import LETTER, OTHER_SCRIPT
from scanwright.engine.language.lexicon import Lexicon

LATIN = "Latn"
AS_CYRILLIC = dict(zip("aeopcyxiïëjABEKMHOPCTXIÏËJ", "аеорсухіїёјАВЕКМНОРСТХІЇЁЈ", strict=True))
"""What a shared shape means in a Cyrillic word."""
AS_GREEK = dict(zip("oóòкABEZHIKMNOPTYXÏŸГПФ", "οόὸκΑΒΕΖΗΙΚΜΝΟΡΤΥΧΪΫΓΠΦ", strict=True))
"""What a shared shape means in a Greek word."""
_SHARED = {ord(letter): shared for script in (AS_CYRILLIC, AS_GREEK) for shared, letter in script.items()}
_TWINS = {LATIN: {}, "Cyrl": str.maketrans(AS_CYRILLIC), "Grek": str.maketrans(AS_GREEK)}
_NEAR_TWINS = {
    LATIN: str.maketrans("кмтпигьшνυαιρτηχ", "kmmnurbwvuaiptnx"),
    "Cyrl": str.maketrans("kmunrbwYNRαρτπφχδ", "ктипгьшУИЯартпфхб"),
    "Grek": str.maketrans("kvuaiptnxwyáíúпфб", "κνυαιρτηχωγάίύπφδ"),
}
"""Letters that a reader may mistake for one of the script, though they differ in most fonts."""
_LETTERS = re.compile(f"{LETTER}+(?:['’]{LETTER}+)*")
_MICRO_UNIT = re.compile("μ(?:[glmsAFHJLMSTUVW]|mol|Pa|Sv|Gy|Ci|IU)")


def fold(text: str) -> str:
    """Return the text with each letter replaced by its Latin twin, or else its Cyrillic one."""
    return text.translate(_SHARED)


def as_script(text: str, script: str) -> str:
    """Return the text with every letter that has a twin in the script replaced by it."""
    return fold(text).translate(_TWINS.get(script, {}))


def in_one_script(word: str, languages: Sequence[Language], lexicon: Lexicon | None = None) -> str:
    """Return the word in the script that can spell the most of it.

    Where several can (`сор`, `cop`), the lexicon decides, and then the order of `languages`. Latin comes last if no
    language uses it, since names, addresses and Roman numerals bring it onto any page.
    """
    if OTHER_SCRIPT.search(word):
        return word
    alphabets = _alphabets(tuple(languages))
    if word.isascii() and len(alphabets) == 1:
        return word
    return _LETTERS.sub(lambda run: _respelled(run[0], alphabets, lexicon), word)


def by_script_of(line: str, languages: Sequence[Language]) -> list[Language]:
    """Sort first the languages whose script spells the most of the line. Serbian `je` follows its neighbours."""
    alphabets = _alphabets(tuple(languages))
    letters = "".join(_LETTERS.findall(line))
    strangers = {script: _strangers(letters, script, alphabet) for script, alphabet in alphabets.items()}
    return sorted(languages, key=lambda language: strangers[language.script])


def _strangers(letters: str, script: str, alphabet: str) -> int:
    return sum(not _belongs(letter, script, alphabet) for letter in as_script(letters, script))


def _respelled(letters: str, alphabets: dict[str, str], lexicon: Lexicon | None) -> str:
    def misfit(script: str) -> tuple[int, float]:
        cost = lexicon.cost_of(as_script(letters, script)) if lexicon else 0
        return _strangers(letters, script, alphabets[script]), cost

    if _MICRO_UNIT.fullmatch(fold(letters)):
        return fold(letters)
    script = min(alphabets, key=misfit)
    # One odd letter is a misreading. Several, or a letter alone, are a quotation or a formula in another script.
    if _strangers(letters, script, alphabets[script]) >= min(2, len(letters)):
        for other, alphabet in _alphabets(tuple(LANGUAGES.values())).items():
            if not _strangers(letters, other, alphabet):
                return as_script(letters, other)
    return as_script(letters, script).translate(_NEAR_TWINS.get(script, {}))


@cache
def _alphabets(languages: tuple[Language, ...]) -> dict[str, str]:
    alphabets: dict[str, str] = {}
    for language in languages:
        alphabets[language.script] = alphabets.get(language.script, "") + language.letters
    return alphabets | {LATIN: ""}


def _belongs(letter: str, script: str, alphabet: str) -> bool:
    if letter in "'’":
        return True
    return unicodedata.name(letter, "").startswith("LATIN") if script == LATIN else letter.lower() in alphabet
