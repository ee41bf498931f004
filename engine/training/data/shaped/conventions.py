"""How each script is written, as far as training lines need to know."""

from typing import NamedTuple


class Conventions(NamedTuple):
    probe: str
    height: float
    """A letter, and the ascents that it rises as the line detector measures them."""
    digits: str
    """The script's own digits, if it has any."""
    own_digits: float
    """The share of lines that use them."""
    stops: tuple[str, ...]
    """What may follow a word, as often as it is listed. A space is part of it."""
    signs: tuple[str, ...] = ()
    """Words that no list has. In CJK, what may follow a number."""
    marks: str = ""
    """Vowel marks, which only some print has."""
    slanted: float = 0.03
    """The share of lines that are slanted."""
    loose: float = 1.5
    """Master pixels by which old type may part its letters."""
    forms: tuple[str, ...] = ()
    """Languages that fonts have special letters for, where print in any of them may use those."""
    hanging: float = 0.0
    """The share of lines whose subscripts are sorts of their own, set after their letters as in metal type."""
    pairs: str = "() () () «» «» «» \"\" “” ‘’ '' []"
    """Brackets and quotation marks."""


def _listed(entries: str) -> tuple[str, ...]:
    return tuple(entry.replace("~", " ") for entry in entries.split())


_WESTERN_STOPS = _listed(", , , , , . . . . ; ~; : ~: ? ~? ! ~! - — ~–")
_CHINESE_STOPS = _listed("， ， ， ， ， ， 。 。 。 、 、 、 ： ： ： ； ？ ！ …… —— ／ / · ～ , : . -")
_CHINESE_UNITS = _listed("年 年 月 月 日 日 元 人 名 分 % ℃ . 、")
_CHINESE_DIGITS = ("〇一二三四五六七八九", 0.1)
CONVENTIONS = {
    "Arab": Conventions(
        "ا",
        0.88,
        "٠١٢٣٤٥٦٧٨٩",
        0.8,
        _listed("، ، ، ، ، ~، ~، ~، . . . . ~. ~. : : ~: ؛ ~؛ ؟ ~؟ ! ... .. ~- ~– ،"),
        _listed("ﷺ ﷺ ﷺ ﷺ، هـ ص ج م د. و الله الله الله لله ٪ * / ="),
        "\u064e\u064e\u064e\u064e\u064f\u064f\u0650\u0650\u0652\u0652\u0651\u0651\u064b\u064c\u064d",
    ),
    "Hebr": Conventions(
        "ה",
        0.85,
        "",
        0,
        _listed(", , , , , . . . . : : ; ? ! ... ~- ~– '"),
        _listed('₪ ש"ח בע"מ ע"י מס\' ת.ד. ד"ר עמ\''),
        "\u05b0\u05b0\u05b2\u05b4\u05b4\u05b5\u05b6\u05b7\u05b7\u05b8\u05b8\u05b9\u05bb\u05bc",
    ),
    "Deva": Conventions(
        "क",
        0.77,
        "०१२३४५६७८९",
        0.7,
        _listed(", , , , . . . । । ~। ~। ~। ~॥ ॥ ; ~; ~: ? ~? ! - — ~–"),
        _listed("ॐ ₹ रु. डॉ. = + ×"),
        forms=("hi", "hi", "mr", "mr", "sa"),
    ),
    "Taml": Conventions("க", 0.68, "", 0, _WESTERN_STOPS, _listed("₹ ரூ. கி.பி. = +"), slanted=0.3, loose=6),
    "Knda": Conventions(
        "ಕ", 0.95, "೦೧೨೩೪೫೬೭೮೯", 0.55, (*_WESTERN_STOPS, " ॥", " ।"), _listed("₹ ರೂ. ಡಾ. = +"), loose=2.5, hanging=0.45
    ),
    "Telu": Conventions("క", 0.93, "", 0, _WESTERN_STOPS, _listed("₹ రూ. డా. = +"), hanging=0.2),
    "Beng": Conventions("ক", 0.82, "০১২৩৪৫৬৭৮৯", 0.8, _listed(", , , । । । ~। ॥ ; ? ! - — ~–"), _listed("৳ ₹ ড. = +")),
    "Thai": Conventions(
        "ป", 0.95, "๐๑๒๓๔๕๖๗๘๙", 0.55, _listed(". , : ~ๆ ~- ?"), _listed("฿ พ.ศ. กม. น. ต. อ. จ. ม. ฯลฯ = +")
    ),
    "Hans": Conventions(
        "永", 0.86, *_CHINESE_DIGITS, _CHINESE_STOPS, _CHINESE_UNITS, pairs="“” “” “” （） （） 《》 【】 ‘’ 〔〕"
    ),
    "Hant": Conventions(
        "永", 0.86, *_CHINESE_DIGITS, _CHINESE_STOPS, _CHINESE_UNITS, pairs="「」 「」 （） （） 《》 『』 【】 〈〉"
    ),
    "Jpan": Conventions(
        "永",
        0.86,
        *_CHINESE_DIGITS,
        _listed("、 、 、 、 、 、 。 。 。 。 ・ ・ ， ． ： ？ ！ … ／ 　 ― ～ ＝"),
        _listed("年 月 日 円 円 時 分 人 個 件 号 番 歳 万 ％ ℃"),
        pairs="「」 「」 「」 （） （） 『』 【】 〈〉 ［］",
    ),
    "Kore": Conventions(
        "한",
        0.86,
        "",
        0,
        _WESTERN_STOPS,
        _listed("년 월 일 원 원 시 분 명 개 호 % ℃"),
        pairs="() () “” ‘’ [] 「」 〈〉",
    ),
}
