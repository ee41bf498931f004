"""Guesses a document's title and date from its first page, for its file name. When unsure, it gives none.

The title is the tallest well-read line in the upper part of the page. The date is the first that can be read in only
one way; month names are known in the larger European languages.
"""

import contextlib
import re
import unicodedata
from collections.abc import Iterator
from datetime import date

from scanwright.engine.records import Line, Page

LEAST_CONFIDENCE = 0.6
LEAST_LETTERS = 4
TITLE_LINES = 15  # a title is among the first lines, after a letterhead and an address at most
TALLER = 1.15  # lines that differ by less are of one size, and the first of them wins
TITLE_CHARACTERS = 60
YEARS = range(1900, 2100)

_MONTHS = (
    "january januar janner janvier enero gennaio januari janeiro stycznia",
    "february februar fevrier febrero febbraio februari fevereiro lutego",
    "march marz mars marzo maart marco marts marca mrz",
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
_DATE = re.compile(
    r"(?<![\w./-])(?:(?P<y1>\d{4})[-/.](?P<m1>\d\d?)[-/.](?P<d1>\d\d?)"
    r"|(?P<d2>\d\d?)(?P<mark>[./-]) ?(?P<m2>\d\d?)(?P=mark) ?(?P<y2>\d{4})"
    r"|(?P<d3>\d\d?)(?:st|nd|rd|th|er|\.)?[ -]?(?:of |de )?(?P<m3>[a-z]{3,})[.,]?[ -](?:de )?(?P<y3>\d{4})"
    r"|(?P<m4>[a-z]{3,})\.? (?P<d4>\d\d?)(?:st|nd|rd|th)?(?:, ?| )(?P<y4>\d{4}))(?![\d/-])"
)


def title_of(page: Page) -> str:
    lines = [line for block in page.blocks for line in block.lines if _is_legible(line)][:TITLE_LINES]
    if not lines:
        return ""
    tallest = max(line.ascent for line in lines)
    text = next(line.text for line in lines if line.ascent * TALLER >= tallest)
    return text if len(text) <= TITLE_CHARACTERS else text[: TITLE_CHARACTERS + 1].rsplit(" ", 1)[0]


def _is_legible(line: Line) -> bool:
    letters = sum(map(str.isalpha, line.text))
    return letters >= LEAST_LETTERS and sum(word.confidence for word in line.words) >= LEAST_CONFIDENCE * len(
        line.words
    )


def date_in(text: str, english: bool) -> date | None:
    """In English, 3/4/2026 may be March or April, so it is passed over."""
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(sign))
    return next(_dates(plain, english), None)


def _dates(text: str, english: bool) -> Iterator[date]:
    for match in _DATE.finditer(text):
        parts = {name[0]: value for name, value in match.groupdict().items() if value and name != "mark"}
        year, month, day = int(parts["y"]), _month(parts["m"]), int(parts["d"])
        if match["mark"] in ("/", "-") and english:
            if day != month and max(day, month) <= 12:
                continue
            month, day = sorted((month, day))
        if year in YEARS:
            with contextlib.suppress(ValueError):
                yield date(year, month, day)


def _month(word: str) -> int:
    """0 for a word that is no month, nor the start of just one."""
    if word.isdigit():
        return int(word)
    fitting = [
        number for number, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())
    ]
    return fitting[0] if len(fitting) == 1 else 0
