"""The characters that the line network tells apart.

Letters that look the same in Latin, Cyrillic and Greek share one class, named by the Latin letter (or else the Cyrillic
one): ink cannot tell them apart, so the decoder picks the script of each word. A trained file lists its own classes, so
a later network may have more.
"""

import re
import string
import unicodedata
from collections.abc import Sequence

from scanwright.engine.language.lookalikes import fold

BLANK = ""
"""Class 0: nothing new in this frame."""
ANY_CJK = "〓"
"""Any Chinese, Japanese or Korean character. The classes that follow it are those, and a second output picks one."""

_PUNCTUATION = "‘’“”„«»‹›–—¡¿§¶†‡•·°©®™€£¥¢₫₴₺₽±×÷½¼¾№ªº■"
_SIGNS = "≤≥≠≈‰₹₩₪฿→⅓⅔⅛⅜⅝⅞"
SUPERSCRIPTS = dict(zip("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))
SUBSCRIPTS = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
TICKS = "☐☒✓✗"
"""A box that is ticked in any way is ☒."""
_LATIN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿœăąćčďđęěğłńňőřśşšșťțůűźżžāēīōūģķļņėįųĺľŕ"
_VIETNAMESE = "ơưĩũạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỵỷỹ"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґђјљњћџѝ"
_GREEK = "αβγδεζηθικλμνξοπρστυφχψωάέήίόύώϊϋ"
_CASED = _LATIN + _VIETNAMESE + _CYRILLIC + _GREEK

_ASCII = " " + string.digits + string.ascii_letters + string.punctuation
_SMALL = "".join([*SUPERSCRIPTS.values(), *SUBSCRIPTS.values()])
CHARACTERS = _ASCII + _PUNCTUATION + _CASED + _CASED.upper() + "ßıİςΐ" + _SIGNS + _SMALL + TICKS
"""Every character that can be read."""

CLASSES = (BLANK, *dict.fromkeys(fold(CHARACTERS)))

LONG_S = "ſ"
"""A class of its own, by which old print is known. It is delivered as s, so that a search finds the word."""
_POLYTONIC = "".join(
    letter
    for letter in map(chr, range(0x1F00, 0x2000))
    if unicodedata.category(letter) in ("Ll", "Lu")
    and unicodedata.is_normalized("NFC", letter)
    and not re.search("MACRON|VRACHY", unicodedata.name(letter))
)
OLD_CHARACTERS = CHARACTERS + LONG_S + _POLYTONIC + "ΰ"
"""The characters of the network for old print."""
OLD_CLASSES = (BLANK, *dict.fromkeys(fold(OLD_CHARACTERS)))

HAND_CHARACTERS = _ASCII + "«»§°€£×½" + _LATIN + _LATIN.upper() + "ßıİ"
"""The characters of the network for handwriting. A pen has one kind of quotation mark and one kind of dash."""
HAND_CLASSES = (BLANK, *dict.fromkeys(fold(HAND_CHARACTERS)))


def parts(character: str) -> list[str]:
    """Return the base letter and its accents. Classes share these, so rare letters learn from common ones."""
    base, *accents = list(unicodedata.normalize("NFD", character)) or [BLANK]
    return [fold(base), *accents]


def first_classes(classes: Sequence[str]) -> Sequence[str]:
    """Return the classes among which every frame chooses: all, or those up to `ANY_CJK`."""
    return classes[: classes.index(ANY_CJK) + 1] if ANY_CJK in classes else classes
