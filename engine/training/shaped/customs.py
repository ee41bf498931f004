"""How each script is written, as far as training lines need to know."""

from typing import NamedTuple


class Customs(NamedTuple):
    probe: str
    height: float
    """A letter, and the ascents that it rises as the learned line finder measures them."""
    digits: str
    """Its own, if it has any."""
    own_digits: float
    """The share of lines that use them."""
    stops: tuple[str, ...]
    """What may follow a word, as often as it is listed. A space is part of it."""
    signs: tuple[str, ...] = ()
    """Words that no list has."""
    marks: str = ""
    """Vowel marks, which only some print has."""
    slanted: float = 0.03
    """The share of lines."""
    loose: float = 1.5
    """Master pixels by which old type may part its letters."""
    forms: tuple[str, ...] = ()
    """Languages that fonts have special letters for, where print in any of them may use those."""


def _listed(entries: str) -> tuple[str, ...]:
    return tuple(entry.replace("~", " ") for entry in entries.split())


_WESTERN_STOPS = _listed(", , , , , . . . . ; ~; : ~: ? ~? ! ~! - — ~–")
CUSTOMS = {
    "Arab": Customs(
        "ا",
        0.88,
        "٠١٢٣٤٥٦٧٨٩",
        0.8,
        _listed("، ، ، ، ، ~، ~، ~، . . . . ~. ~. : : ~: ؛ ~؛ ؟ ~؟ ! ... .. ~- ~– ،"),
        _listed("ﷺ ﷺ ﷺ ﷺ، هـ ص ج م د. و الله الله الله لله ٪ * / ="),
        "\u064e\u064e\u064e\u064e\u064f\u064f\u0650\u0650\u0652\u0652\u0651\u0651\u064b\u064c\u064d",
    ),
    "Hebr": Customs(
        "ה",
        0.85,
        "",
        0,
        _listed(", , , , , . . . . : : ; ? ! ... ~- ~– '"),
        _listed('₪ ש"ח בע"מ ע"י מס\' ת.ד. ד"ר עמ\''),
        "\u05b0\u05b0\u05b2\u05b4\u05b4\u05b5\u05b6\u05b7\u05b7\u05b8\u05b8\u05b9\u05bb\u05bc",
    ),
    "Deva": Customs(
        "क",
        0.77,
        "०१२३४५६७८९",
        0.7,
        _listed(", , , , . . . । । ~। ~। ~। ~॥ ॥ ; ~; ~: ? ~? ! - — ~–"),
        _listed("ॐ ₹ रु. डॉ. = + ×"),
        forms=("hi", "hi", "mr", "mr", "sa"),
    ),
    "Taml": Customs("க", 0.68, "", 0, _WESTERN_STOPS, _listed("₹ ரூ. கி.பி. = +"), slanted=0.3, loose=6),
    "Knda": Customs("ಕ", 0.95, "೦೧೨೩೪೫೬೭೮೯", 0.55, (*_WESTERN_STOPS, " ॥", " ।"), _listed("₹ ರೂ. ಡಾ. = +")),
    "Telu": Customs("క", 0.93, "", 0, _WESTERN_STOPS, _listed("₹ రూ. డా. = +")),
    "Beng": Customs("ক", 0.82, "০১২৩৪৫৬৭৮৯", 0.8, _listed(", , , । । । ~। ॥ ; ? ! - — ~–"), _listed("৳ ₹ ড. = +")),
    "Thai": Customs("ป", 0.95, "๐๑๒๓๔๕๖๗๘๙", 0.55, _listed(". , : ~ๆ ~- ?"), _listed("฿ พ.ศ. กม. น. ต. อ. จ. ม. ฯลฯ = +")),
}
