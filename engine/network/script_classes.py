"""The classes of the networks for scripts other than Latin, Cyrillic and Greek.

A class stands for a shape, and each language spells it in its own way: Persian's ی looks like Arabic's ي within a word,
and like its ى at the end. A class may be several characters, where they are printed as one piece. Arabic's vowel marks
and Hebrew's points have no classes, and are read past.
"""

import re
import string
import unicodedata

from scanwright.engine.language.catalogue import CJK_SCRIPTS, LANGUAGES, NON_JOINER, Language
from scanwright.engine.language.cjk import FULL_WIDTH, cjk_characters
from scanwright.engine.language.folding import UNREAD_MARKS
from scanwright.engine.network.alphabet import ANY_CJK, BLANK, TICKS

_SHARED = " " + string.digits + string.ascii_letters + string.punctuation + "‘’“”«»–—•°×€£àâçèéêëîïôûäöüßñÉ"
"""What the pages of any script hold."""
EASTERN_DIGITS = {"ara": "٠١٢٣٤٥٦٧٨٩", "fas": "۰۱۲۳۴۵۶۷۸۹", "urd": "۰۱۲۳۴۵۶۷۸۹"}
_ARABIC = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگۀٹڈڑںھہےۓ،؛؟۔٪٫٬ﷺ" + NON_JOINER + EASTERN_DIGITS["ara"]
_HEBREW = "אבגדהוזחטיךכלםמןנסעףפץצקרשת₪"
_VIRAMA = 9
"""The combining class of the sign that takes a consonant's vowel away."""
_DEVANAGARI_SIGNS = "।॥०१२३४५६७८९ॐ₹"
CJK_SIGNS = "。、「」『』【】《》〈〉〔〕…·※¥℃〒○●◎△▲◆■★→±÷≤≥①②③④⑤⑥⑦⑧⑨⑩ⅠⅡⅢⅣ"
"""A full-width form of an ASCII sign has no class of its own, as only its neighbours tell it from that."""
CJK_UNITS = "㎡㎥㎏㎎㎝㎜㎞"
"""Units that are set in one square. They are read as their letters and figures."""

_JOINED = f"(?=[{UNREAD_MARKS}]*[\u0622-\u063f\u0641-\u064a\u0671-\u06d3])"
_BY_PLACE = {f"ی{_JOINED}": "ي", f"ھ{_JOINED}": "ه", f"ہ(?!{_JOINED})": "ه"}
_SHAPES: dict[int, int | str | None] = {}
_SHAPES |= str.maketrans("یکۂۃ־׳״" + EASTERN_DIGITS["fas"], "ىكۀة-'\"" + EASTERN_DIGITS["ara"])
_SHAPES |= str.maketrans("・―□", "·—☐") | {wide: narrow for narrow, wide in FULL_WIDTH.items()}
_SHAPES |= {ord(unit): unicodedata.normalize("NFKC", unit) for unit in CJK_UNITS + "²³"}
_NOT_URDU = {"ہ": "ه", "ھ": "ه", "۔": "."}
_NOT_ARABIC = {"ي": "ی", "ى": "ی", "ك": "ک"} | dict(zip(EASTERN_DIGITS["ara"], EASTERN_DIGITS["fas"], strict=True))
_SPELLINGS = {
    "ara": _NOT_URDU | {NON_JOINER: " ", "ۀ": "ة"},
    "fas": _NOT_URDU | _NOT_ARABIC,
    "urd": _NOT_ARABIC | {"ه": "ہھ", "ۀ": "ۂ", "ة": "ۃ", NON_JOINER: " "},
}
"""The characters that a class may be, where that is not just itself."""


def consonants_of(letters: str) -> list[str]:
    """Pick out the consonants, which have the same places in all of Unicode's blocks for India."""
    return [letter for letter in letters if "\u0900" < letter < "\u0d80" and 0x15 <= ord(letter) % 0x80 <= 0x39]


def virama_of(letters: str) -> str:
    return next(letter for letter in letters if unicodedata.combining(letter) == _VIRAMA)


def _indian(script: str, stacks: bool = False) -> tuple[str, ...]:
    """List a script's letters, and each consonant with the virama: after it, or before one that `stacks` below."""
    languages = [language for language in LANGUAGES.values() if language.script == script]
    letters = "".join(sorted({letter for language in languages for letter in language.letters} - {NON_JOINER}))
    virama = virama_of(letters)
    return (*letters, *(virama + one if stacks else one + virama for one in consonants_of(letters)))


_DRAVIDIAN = (
    *(*_indian("Taml"), *_indian("Knda", stacks=True), *_indian("Telu", stacks=True)),
    *("ರ್", *"೦೧೨೩೪೫೬೭೮೯।॥₹", NON_JOINER),  # Kannada's r before a consonant is a sign after it
)
SEMITIC = (BLANK, *_SHARED, *_ARABIC, *_HEBREW)
DEVANAGARI = (BLANK, *_SHARED, *_indian("Deva"), *_DEVANAGARI_SIGNS)
DRAVIDIAN = (BLANK, *_SHARED, *_DRAVIDIAN)
BENGALI = (BLANK, *_SHARED, *_indian("Beng"), *"।॥০১২৩৪৫৬৭৮৯৳₹")
THAI = (BLANK, *_SHARED, *LANGUAGES["tha"].letters, *"๐๑๒๓๔๕๖๗๘๙฿")


def cjk_classes() -> tuple[str, ...]:
    return BLANK, *_SHARED, *CJK_SIGNS, *TICKS, ANY_CJK, *sorted({*"".join(map(cjk_characters, CJK_SCRIPTS))})


def shapes(text: str) -> str:
    """Replace each character of a text in reading order by the one that names its shape."""
    for pattern, shape in _BY_PLACE.items():
        text = re.sub(pattern, shape, text)
    return text.translate(_SHAPES)


def spellings(name: str, language: Language) -> list[str]:
    """List what a class may stand for in that language."""
    return list(_SPELLINGS.get(language.code, {}).get(name, [name]))
