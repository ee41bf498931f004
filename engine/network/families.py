"""The families of scripts that have a line network of their own: its classes, and how its strips are cut.

A class stands for a shape, and each language spells it in its own way: Persian's ی looks like Arabic's ي within a word,
and like its ى at the end. A class may be several characters, where they are printed as one piece. Arabic's vowel marks
and Hebrew's points have no classes, and are read past.
"""

import re
import string
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from scanwright.engine.language.catalogue import LANGUAGES, NON_JOINER, SQUARE_SCRIPTS, Language
from scanwright.engine.language.folding import UNREAD_MARKS
from scanwright.engine.language.squares import FULL_WIDTH, squares_of
from scanwright.engine.network.alphabet import BLANK, SQUARE, TICKS
from scanwright.engine.network.strip import Framing

_SHARED = " " + string.digits + string.ascii_letters + string.punctuation + "‘’“”«»–—•°×€£àâçèéêëîïôûäöüßñÉ"
"""What the pages of any script hold."""
EASTERN_DIGITS = {"ara": "٠١٢٣٤٥٦٧٨٩", "fas": "۰۱۲۳۴۵۶۷۸۹", "urd": "۰۱۲۳۴۵۶۷۸۹"}
_ARABIC = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگۀٹڈڑںھہےۓ،؛؟۔٪ﷺ" + NON_JOINER + EASTERN_DIGITS["ara"]
_HEBREW = "אבגדהוזחטיךכלםמןנסעףפץצקרשת₪"
_VIRAMA = 9
"""The combining class of the sign that takes a consonant's vowel away."""
_DEVANAGARI_SIGNS = "।॥०१२३४५६७८९ॐ₹"
SQUARE_SIGNS = "。、「」『』【】《》〈〉〔〕…·※¥℃〒○●◎△▲◆■★→±÷≤≥①②③④⑤⑥⑦⑧⑨⑩ⅠⅡⅢⅣ"
"""A full-width form of an ASCII sign has no class of its own, as only its neighbours tell it from that."""

_JOINED = f"(?=[{UNREAD_MARKS}]*[\u0622-\u063f\u0641-\u064a\u0671-\u06d3])"
_BY_PLACE = {f"ی{_JOINED}": "ي", f"ھ{_JOINED}": "ه", f"ہ(?!{_JOINED})": "ه"}
_SHAPES = str.maketrans("یکۂۃ٫٬־׳״" + EASTERN_DIGITS["fas"], "ىكۀة,,-'\"" + EASTERN_DIGITS["ara"])
_SHAPES |= str.maketrans("・―□", "·—☐") | {wide: narrow for narrow, wide in FULL_WIDTH.items()}
_NOT_URDU = {"ہ": "ه", "ھ": "ه", "۔": "."}
_NOT_ARABIC = {"ي": "ی", "ى": "ی", "ك": "ک"} | dict(zip(EASTERN_DIGITS["ara"], EASTERN_DIGITS["fas"], strict=True))
_SPELLINGS = {
    "ara": _NOT_URDU | {NON_JOINER: " ", "ۀ": "ة"},
    "fas": _NOT_URDU | _NOT_ARABIC,
    "urd": _NOT_ARABIC | {"ه": "ہھ", "ۀ": "ۂ", "ة": "ۃ", NON_JOINER: " "},
}
"""The characters that a class may be, where that is not just itself."""


@dataclass(frozen=True, eq=False)
class Family:
    name: str
    scripts: tuple[str, ...]
    own: tuple[str, ...]
    framing: Framing

    @property
    def is_square(self) -> bool:
        return self.scripts == SQUARE_SCRIPTS

    @cached_property
    def classes(self) -> tuple[str, ...]:
        squares = sorted({*"".join(map(squares_of, self.scripts))}) if self.is_square else ()
        return (BLANK, *_SHARED, *self.own, *squares)

    @cached_property
    def known(self) -> frozenset[str]:
        return frozenset(self.classes)

    @cached_property
    def one_class(self) -> re.Pattern[str]:
        """Cuts a text in `shapes` into classes."""
        return re.compile("|".join([*(name for name in self.own if len(name) > 1), f"[^{UNREAD_MARKS}]"]))


def consonants_of(letters: str) -> list[str]:
    """They have the same places in all of Unicode's blocks for India."""
    return [letter for letter in letters if "\u0900" < letter < "\u0d80" and 0x15 <= ord(letter) % 0x80 <= 0x39]


def virama_of(letters: str) -> str:
    return next(letter for letter in letters if unicodedata.combining(letter) == _VIRAMA)


def _indian(script: str, stacks: bool = False) -> tuple[str, ...]:
    """Its letters, and its consonants with the virama: after a half letter, or before one that `stacks` below."""
    languages = [language for language in LANGUAGES.values() if language.script == script]
    letters = "".join(sorted({letter for language in languages for letter in language.letters} - {NON_JOINER}))
    virama = virama_of(letters)
    return (*letters, *(virama + one if stacks else one + virama for one in consonants_of(letters)))


_DRAVIDIAN = (
    *(*_indian("Taml"), *_indian("Knda", stacks=True), *_indian("Telu", stacks=True)),
    *("ರ್", *"೦೧೨೩೪೫೬೭೮೯।॥₹", NON_JOINER),  # Kannada's r before a consonant is a sign after it
)
FAMILIES = {
    family.name: family
    for family in (
        Family("semitic", ("Arab", "Hebr"), (*_ARABIC, *_HEBREW), Framing(1, 0.14, 1.2, 0.3)),
        Family("devanagari", ("Deva",), (*_indian("Deva"), *_DEVANAGARI_SIGNS), Framing(1.15, 0.05, 1.12)),
        Family("dravidian", ("Taml", "Knda", "Telu"), _DRAVIDIAN, Framing(1.12, 0.1, 1.2)),
        Family("bengali", ("Beng",), (*_indian("Beng"), *"।॥০১২৩৪৫৬৭৮৯৳₹"), Framing(1.1, 0.05, 1.12)),
        Family("thai", ("Thai",), (*LANGUAGES["tha"].letters, *"๐๑๒๓๔๕๖๗๘๙฿"), Framing(1, 0, 1.2)),
        Family("square", SQUARE_SCRIPTS, (*SQUARE_SIGNS, *TICKS, SQUARE), Framing(1.42, -0.22, 0.9, bare=0.08)),
    )
}


def family_of(language: Language) -> Family | None:
    return next((family for family in FAMILIES.values() if language.script in family.scripts), None)


def family_in(languages: Iterable[Language]) -> Family | None:
    """That of the first language that has one."""
    return next(filter(None, map(family_of, languages)), None)


def shapes(text: str) -> str:
    """Text in reading order, with each character replaced by the one that names its shape."""
    for pattern, shape in _BY_PLACE.items():
        text = re.sub(pattern, shape, text)
    return text.translate(_SHAPES)


def spellings(name: str, language: Language) -> list[str]:
    """What a class may stand for in that language."""
    return list(_SPELLINGS.get(language.code, {}).get(name, [name]))
