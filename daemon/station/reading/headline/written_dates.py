"""The dates in a stretch of text, in figures or with the month's name, in any of our languages."""

import contextlib
import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from scanwright.daemon.station.reading.headline.calendars import month_of, puts_year_first
from scanwright.engine.language.folding import MARKED_LETTERS

YEARS = range(1900, 2100)
_BUDDHIST_ERA = 543
"""Years by which Thailand counts ahead."""
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}
"""The year before the first of each."""
_SQUARE_FORM = re.compile(
    rf"(?:(?P<era>{'|'.join(_ERAS)}) ?(?P<count>[0-9]{{1,3}}|元)|(?<![0-9])(?P<y>[0-9]{{4}})) ?[年년]"
    r" ?(?P<m>[01]?[0-9]) ?[月월] ?(?P<d>[0-3]?[0-9]) ?[日일号]"
)

_DAY = r"(?P<d>[0-3]?[0-9])"
_ORDINAL = r"(?:st|nd|rd|th|er|ste?|de|o|°|-?го|ησ?|:e|:a)?"
_MONTH = rf"(?P<name>[ก-๎]{{1,3}}\.[ก-๎]|(?:[^\W\d_]|[{MARKED_LETTERS}])+)"  # Thai's short ones have a point inside
_YEAR = r"(?P<y>[0-9]{4})"
_START, _END = r"(?<![0-9])(?<![0-9][.,/-])", r"(?![0-9]|[.,/:-][0-9])"
_PART, _TIME_FOLLOWS = "[0-9]{4}|[0-9][0-9]?", "(?=[/-]?[0-9][0-9]:[0-9][0-9])"
_FORMS = tuple(
    re.compile(form)
    for form in (
        # After a slash only with points, as in "No./date 5512/14.08.2024".
        rf"(?:{_START}|(?<=/)(?=[0-9]+\.))(?<![a-z]-)"
        rf"(?P<a>{_PART}) ?(?P<mark>[./-]) ?(?P<b>[0-9][0-9]?) ?(?P=mark) ?(?P<c>{_PART})(?:{_END}|{_TIME_FOLLOWS})",
        rf"{_START}{_DAY}[»\"”]?{_ORDINAL}[ ./-]{{0,2}}(?:day of |of |de |d['’]|ב)?"
        rf"{_MONTH}[.,/:،॰׳'-]? ?(?:del? |, |[พค]\.ศ\. ?)?{_YEAR}{_END}",
        rf"\b{_MONTH}\.?[ -]{{0,2}}{_DAY}{_ORDINAL}(?: ?[,.] ?|[ -]){_YEAR}{_END}",
        rf"{_START}{_YEAR}\.? ?(?:m\. ?)?{_MONTH}\.? ?(?:men\. )?{_DAY}(?![0-9]|[,:][0-9])",
        rf"{_START}{_YEAR}\. ?gada {_DAY}\. ?{_MONTH}",
        rf"{_START}{_DAY},? (?:thang|thg) (?P<m>[01]?[0-9]),? (?:nam )?{_YEAR}{_END}",
        rf"{_START}{_DAY}(?P<gap>[ ./-]?) ?{_MONTH}\.?(?:(?P=gap)| ?['’])(?P<y>[0-9][0-9]){_END}",
        rf"\b{_MONTH}\.? ?{_DAY}(?:,? ?['’]|, )(?P<y>[0-9][0-9]){_END}",
    )
)


class Written(NamedTuple):
    start: int
    end: int
    day_first: date | None
    month_first: date | None
    """The two readings of 3/4/2021. Where the order is not in question, both are the same."""
    form: str
    """Alike for dates that are written alike."""
    terse: bool
    """True for three short figures, which may as well be a code."""


def written_dates(text: str, languages: tuple[str, ...], today: date) -> list[Written]:
    """`text` is plain. A year of two figures is the latest such that is not after the next."""
    if not re.search("[0-9]", text):
        return []
    found: list[Written] = []
    for one in _matches(text, languages, today):
        if (one.day_first or one.month_first) and all(one.end <= b.start or one.start >= b.end for b in found):
            found.append(one)
    return sorted(found, key=lambda one: one.start)


def _matches(text: str, languages: tuple[str, ...], today: date) -> Iterator[Written]:
    for match in _SQUARE_FORM.finditer(text):
        year = match["y"] or str(_ERAS[match["era"]] + int(match["count"].replace("元", "1")))
        day = _date(year, match["m"], match["d"], today)
        yield Written(*match.span(), day, day, "年", terse=False)
    for number, form in enumerate(_FORMS):
        for match in form.finditer(text):
            parts = match.groupdict()
            if "mark" in parts:
                yield _in_figures(match, languages[0], today)
            elif len(parts.get("name", "")) > 2 or len(parts["y"]) == 4:  # a Roman month needs a whole year
                month = parts.get("m") or str(month_of(parts["name"], languages))
                day = _date(parts["y"], month, parts["d"], today)
                yield Written(*match.span(), day, day, str(number), terse=False)


def _in_figures(match: re.Match[str], language: str, today: date) -> Written:
    a, b, c, mark = match.group("a", "b", "c", "mark")
    terse = len(a) < 4 and len(c) < 4
    if len(a) == 4 or (terse and puts_year_first(language, mark)):
        day_first = month_first = _date(a, b, c, today)
    else:
        day_first = _date(c, b, a, today)
        month_first = day_first if mark == "." and day_first else _date(c, a, b, today)
    return Written(*match.span(), day_first, month_first, mark, terse)


def _date(year: str, month: str, day: str, today: date) -> date | None:
    whole = int(year) if len(year) != 2 else today.year + 1 - (today.year + 1 - int(year)) % 100
    whole -= _BUDDHIST_ERA * (whole - _BUDDHIST_ERA in range(YEARS.start, today.year + 2))
    with contextlib.suppress(ValueError):
        return date(whole, int(month), int(day)) if whole in YEARS else None
    return None
