"""How each language writes a date: its months and the order of the parts, from Unicode's CLDR through Babel."""

import unicodedata
from functools import cache
from typing import NamedTuple

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.folding import ANY_DIGITS

_STAND_INS = {"grc": "el"}  # for languages that CLDR lacks
_WIDESPREAD = (
    "january januar janner janvier enero gennaio januari janeiro stycznia",
    "february februar fevrier febrero febbraio februari fevereiro lutego",
    "march marz maerz mars marzo maart marco marts marca mrz",
    "april avril abril aprile kwietnia",
    "may mai mayo maggio mei maio maj maja",
    "june juni juin junio giugno junho czerwca",
    "july juli juillet julio luglio julho lipca",
    "august aout agosto augustus augusti sierpnia",
    "september septembre septiembre settembre setembro wrzesnia",
    "october oktober octobre octubre ottobre outubro pazdziernika",
    "november novembre noviembre novembro listopada",
    "december dezember decembre diciembre dicembre dezembro desember grudnia",
)
"""Known on a page of any language, since letters come from abroad."""
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_SHORTEST_MONTH = 3  # letters


class _Calendar(NamedTuple):
    months: dict[str, int]
    year_first: str
    """The mark between the parts of its short dates, if these begin with the year."""


def plain(text: str) -> str:
    """Return the text in small letters without accents, and with Western digits."""
    apart = unicodedata.normalize("NFKD", text.casefold().translate(ANY_DIGITS))
    return unicodedata.normalize("NFC", "".join(sign for sign in apart if not unicodedata.combining(sign)))


@cache
def _calendar(code: str) -> _Calendar:
    from babel import Locale, UnknownLocaleError

    try:
        locale = Locale.parse(_STAND_INS.get(code) or LANGUAGES[code].bcp47, sep="-")
    except (KeyError, UnknownLocaleError):
        return _Calendar({}, "")
    months = {
        plain(name).replace("’", " ").split()[-1].rstrip(".:॰׳"): number  # Catalan's begin with "de" or "d’"
        for use in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in locale.months[use][width].items()
    }
    short = locale.date_formats["short"].pattern
    return _Calendar(months, short.lstrip("y")[0] if short.startswith("y") else "")


def puts_year_first(language: str, mark: str) -> bool:
    return _calendar(language).year_first == mark


def month_of(word: str, languages: tuple[str, ...]) -> int:
    """0 for a plain word that is no month, nor the start of just one. The page's own languages come first."""
    if word in _ROMAN:
        return _ROMAN.index(word) + 1
    widespread = {name: number for number, names in enumerate(_WIDESPREAD, 1) for name in names.split()}
    for months in (*(_calendar(code).months for code in languages), widespread):
        fitting = {number for name, number in months.items() if len(word) >= _SHORTEST_MONTH and name.startswith(word)}
        if word in months or len(fitting) == 1:
            return months.get(word) or fitting.pop()
    return 0
