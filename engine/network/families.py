"""The families of scripts that have a line network of their own: its classes, and how its strips are cut.

A class stands for a shape, and each language spells it in its own way: Persian's ی looks like Arabic's ي within a word,
and like its ى at the end. A class may be several characters, where they are printed as one piece. Arabic's vowel marks
and Hebrew's points have no classes, and are read past.
"""

import re
import string
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from scanwright.engine.language.catalogue import LANGUAGES, NON_JOINER, Language
from scanwright.engine.language.folding import UNREAD_MARKS
from scanwright.engine.network.alphabet import BLANK
from scanwright.engine.network.strip import Framing

_SHARED = " " + string.digits + string.ascii_letters + string.punctuation + "‘’“”«»–—•°×€£àâçèéêëîïôûäöüßñÉ"
"""What the pages of any script hold."""
EASTERN_DIGITS = {"ara": "٠١٢٣٤٥٦٧٨٩", "fas": "۰۱۲۳۴۵۶۷۸۹", "urd": "۰۱۲۳۴۵۶۷۸۹"}
_ARABIC = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگۀٹڈڑںھہےۓ،؛؟۔٪ﷺ" + NON_JOINER + EASTERN_DIGITS["ara"]
_HEBREW = "אבגדהוזחטיךכלםמןנסעףפץצקרשת₪"
_CONSONANTS = "कखगघङचछजझञटठडढणतथदधनपफबभमयरऱलळवशषसह"
_DEVANAGARI = "ँंःअआइईउऊऋॠऌएऐऑॲओऔ़ऽािीुूृॄॅेैॉोौ्।॥०१२३४५६७८९ॐ₹" + _CONSONANTS

_JOINED = f"(?=[{UNREAD_MARKS}]*[\u0622-\u063f\u0641-\u064a\u0671-\u06d3])"
_BY_PLACE = {f"ی{_JOINED}": "ي", f"ھ{_JOINED}": "ه", f"ہ(?!{_JOINED})": "ه"}
_SHAPES = str.maketrans("یکۂۃ٫٬־׳״" + EASTERN_DIGITS["fas"], "ىكۀة,,-'\"" + EASTERN_DIGITS["ara"])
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

    @cached_property
    def classes(self) -> tuple[str, ...]:
        return (BLANK, *_SHARED, *self.own)

    @cached_property
    def one_class(self) -> re.Pattern[str]:
        """Cuts a text in `shapes` into classes."""
        return re.compile("|".join([*(name for name in self.own if len(name) > 1), f"[^{UNREAD_MARKS}]"]))


FAMILIES = {
    family.name: family
    for family in (
        Family("semitic", ("Arab", "Hebr"), (*_ARABIC, *_HEBREW), Framing(1, 0.14, 1.2)),
        Family(
            "devanagari", ("Deva",), (*_DEVANAGARI, *(half + "्" for half in _CONSONANTS)), Framing(1.15, 0.05, 1.12)
        ),
    )
}
SHIPPED_FAMILIES = [one for one in FAMILIES.values() if any(row.script in one.scripts for row in LANGUAGES.values())]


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
