"""Debian's spell checkers, asked only whether a word is right as written. None of their words is copied."""

import ctypes
from collections.abc import Callable
from pathlib import Path

Checker = Callable[[str], bool]

HUNSPELL_FOLDER = Path("/usr/share/hunspell")
HUNSPELL = {  # language: {dictionary: Debian package}
    "deu": {"de_DE_frami": "hunspell-de-de-frami"},
    "fra": {"fr": "hunspell-fr-comprehensive"},
    "spa": {"es_ES": "hunspell-es"},
    "ita": {"it_IT": "hunspell-it"},
    "por": {"pt_PT": "hunspell-pt-pt", "pt_BR": "hunspell-pt-br"},
    "nld": {"nl": "hunspell-nl"},
    "dan": {"da_DK": "hunspell-da"},
    "swe": {"sv_SE": "hunspell-sv"},
    "nor": {"nb_NO": "hunspell-no"},
    "pol": {"pl_PL": "hunspell-pl"},
    "ces": {"cs_CZ": "hunspell-cs"},
    "hun": {"hu_HU": "hunspell-hu"},
    "ron": {"ro_RO": "hunspell-ro"},
    "tur": {"tr_TR": "hunspell-tr"},
    "vie": {"vi_VN": "hunspell-vi"},
    "rus": {"ru_RU": "hunspell-ru"},
    "ukr": {"uk_UA": "hunspell-uk"},
    "ell": {"el_GR": "hunspell-el"},
    "cat": {"ca": "hunspell-ca"},
    "slk": {"sk_SK": "hunspell-sk"},
    "slv": {"sl_SI": "hunspell-sl"},
    "hrv": {"hr_HR": "hunspell-hr"},
    "srp_latn": {"sr_Latn_RS": "hunspell-sr"},
    "bul": {"bg_BG": "hunspell-bg"},
    "lav": {"lv_LV": "hunspell-lv"},
    "lit": {"lt_LT": "hunspell-lt"},
    "ind": {"id_ID": "hunspell-id"},
}


def checker(code: str) -> Checker:
    if code == "fin":
        return _voikko()
    checkers = [_hunspell(name, package) for name, package in HUNSPELL[code].items()]
    return lambda word: any(check(word) for check in checkers)


def _library(name: str, package: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(name)
    except OSError as error:
        raise SystemExit(f"{name} is missing: apt-get install {package}") from error


def _hunspell(name: str, package: str) -> Checker:
    stem = HUNSPELL_FOLDER / name
    if not stem.with_suffix(".dic").exists():
        raise SystemExit(f"{stem}.dic is missing: apt-get install {package}")
    library = _library("libhunspell-1.7.so.0", "libhunspell-1.7-0")
    library.Hunspell_create.restype = ctypes.c_void_p
    library.Hunspell_get_dic_encoding.restype = ctypes.c_char_p
    handle = ctypes.c_void_p(library.Hunspell_create(bytes(stem) + b".aff", bytes(stem) + b".dic"))
    encoding = library.Hunspell_get_dic_encoding(handle).decode().removeprefix("microsoft-")

    def check(word: str) -> bool:
        try:
            return bool(library.Hunspell_spell(handle, word.encode(encoding)))
        except UnicodeEncodeError:
            return False

    return check


def _voikko() -> Checker:
    """Return a checker for Finnish, which inflects too richly for Hunspell."""
    library = _library("libvoikko.so.1", "libvoikko1")
    library.voikkoInit.restype = ctypes.c_void_p
    handle = ctypes.c_void_p(library.voikkoInit(ctypes.byref(ctypes.c_char_p()), b"fi", None))
    if not handle:
        raise SystemExit("Voikko has no Finnish dictionary: apt-get install voikko-fi")
    return lambda word: library.voikkoSpellCstr(handle, word.encode()) == 1
