"""Which of a page's dates is its own.

A date counts if it is called the date, stands by itself or after a place's name, or has a time of day after it. One in
a sentence does not, nor one that is called a birth or a deadline, nor one of a column of them.
"""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from scanwright.daemon.station.reading.headline import labels
from scanwright.daemon.station.reading.headline.calendars import plain
from scanwright.daemon.station.reading.headline.titling import is_prose
from scanwright.daemon.station.reading.headline.written_dates import Written, written_dates
from scanwright.engine.records import Page
from scanwright.engine.structure.phrases import PROSE_WORDS, Level, Phrase, phrases_in

# What speaks for a date, in points; it needs one.
_ALONE, _OF_ORDER, _WITH_TIME, _CALLED_DATE, _CALLED_ISSUE = 3, 2, 2, 3, 3
_TERSE, _IN_COLUMN, _IN_FUTURE = -1, -3, -2
_LABEL_WORDS = 4  # before a date, that may say what it is
_COLUMN = 4  # dates that are written and placed alike, and not all the same
_NEXT_LINE = 3.0  # ascents from a label's baseline to that of the date under it, at most
_WORD = re.compile(r"[^\W\d_]{2,}")
_TIME = re.compile(r"\b[0-2]?[0-9] ?: ?[0-5][0-9]")
_AMERICAN = re.compile(
    r"\b(?:A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]|UT|V[AT]"
    r"|W[AIVY])(?:[ ,.]+[0-9]{5}\b|(?<=, ..)$)"
    r"|(?<![0-9])\(?[2-9][0-9]{2}(?:\)[ -]?|[-./])[0-9]{3}[-.] ?[0-9]{4}\b|(?i:\bsales tax\b)",
    re.MULTILINE,
)
"""A state and its ZIP code, a telephone number, the tax."""
_ELSEWHERE = re.compile(
    r"[£€₹]|\b(?:VAT|GST|ABN|IBAN|RM|Rs|GBP|EUR|AUD|NZD|SGD|INR|ZAR)(?![A-Za-z])|(?i:\b(?:ltd|plc|pty|pte|pvt|bhd)\b)"
    r"|\b[A-Z]{1,2}[0-9][0-9A-Z]? [0-9][A-Z]{2}\b|\+[2-9][0-9]|(?i:\btel\w*)\W+0[0-9]"
)
"""Currencies, taxes, kinds of company, postcodes and telephone numbers of countries that put the day first."""


class _Mention(NamedTuple):
    written: Written
    line: int
    points: int
    is_labelled: bool
    is_alone: bool
    """On its whole line."""


def date_of(page: Page, languages: tuple[str, ...], today: date) -> date | None:
    """`languages` has at least one. Nothing is dated after `today`, as a rule."""
    mentions = list(_mentions(lines := phrases_in(page), languages, today))
    body = next((number for number, line in enumerate(lines) if is_prose(line)), len(lines))
    order = _month_comes_first([one.written for one in mentions], page.text) if languages[0] == "eng" else False
    alike: dict[tuple[str, bool], list[date | None]] = {}
    for one in mentions:
        alike.setdefault((one.written.form, one.is_alone), []).append(_reading(one.written, False))
    columns = {kind for kind, days in alike.items() if len(days) >= _COLUMN and len(set(days)) > 1}
    best, most = None, 0
    for written, line, points, is_labelled, is_alone in mentions:
        if line >= body and most >= _ALONE and not labels.ISSUE.search(plain(lines[line][0].text)):
            continue  # a letter that is dated at its head goes on to speak of other days
        day = _reading(written, order)
        points += _IN_COLUMN * (not is_labelled and (written.form, is_alone) in columns)
        points += _IN_FUTURE * bool(day and day > today + timedelta(days=1))
        if points > most:
            best, most = day, points
    return best


def _reading(written: Written, month_first: bool | None) -> date | None:
    if not written.day_first or not written.month_first or written.day_first == written.month_first:
        return written.day_first or written.month_first
    return None if month_first is None else written.month_first if month_first else written.day_first


def _month_comes_first(dates: list[Written], text: str) -> bool | None:
    """Tell whether the month comes first.

    In English, 3/4/2021 may be March or April. The page's other dates tell, or else signs of its country.
    """
    lead = sum(bool(one.month_first) - bool(one.day_first) for one in dates if not one.terse or one.form == "/")
    lead = lead or len(set(_AMERICAN.findall(text))) - len(set(_ELSEWHERE.findall(text)))
    return lead > 0 if lead else None


def _mentions(lines: list[Level], languages: tuple[str, ...], today: date) -> Iterator[_Mention]:
    for number, line in enumerate(lines):
        texts = [plain(phrase.text) for phrase in line]
        text, end = " ".join(texts), 0
        for written in written_dates(text, languages, today):
            at = next(at for at in range(len(line)) if len(" ".join(texts[: at + 1])) > written.start)
            start = len(" ".join(texts[:at]))
            before, after = text[max(start, end) : written.start], text[written.end : start + len(texts[at]) + 1]
            above = _above(line[at], lines[max(number - 1, 0) : number])
            label = before
            if not _WORD.search(label):
                beside = text[max(len(" ".join(texts[: max(at - 1, 0)])), end) : written.start].strip()
                label = beside if _is_label(beside) else above if _is_label(above) or _runs_on(above, after) else ""
            has_time = bool(_TIME.search(text[max(written.start - 12, 0) : written.end + 16]))
            points, is_labelled = _points(label, before, after, above)
            points += _WITH_TIME * has_time + _TERSE * written.terse
            is_alone = not _WORD.search(text[: written.start] + text[written.end :])
            yield _Mention(written, number, points, is_labelled, is_alone)
            end = written.end


def _above(phrase: Phrase, lines: list[Level]) -> str:
    reach = _NEXT_LINE * (phrase.bottom - phrase.top)
    near = (one for line in lines for one in line if 0 < phrase.bottom - one.bottom < reach)
    return plain(" ".join(one.text for one in near if one.left < phrase.right and one.right > phrase.left))


def _is_label(text: str) -> bool:
    label = _label_in(text)
    return label == text and bool(labels.DATE.search(label) or _names_other_day(label))


def _label_in(text: str) -> str:
    """Return the last few words of the text, without those of an earlier field."""
    return " ".join(re.split(r"[0-9]{2,}\S*|: (?=\w)", text)[-1].split()[-_LABEL_WORDS:])


def _names_other_day(label: str) -> bool:
    if "/" in label and labels.ISSUE.search(label):  # "Invoice/delivery date"
        return False
    return bool(labels.OTHER.search(label) or labels.LIMIT.search(label.rstrip(" :")))


def _runs_on(above: str, after: str) -> bool:
    """Tell whether a sentence goes on from the line above."""
    return above[-1:].isalpha() and (len(_WORD.findall(above)) >= PROSE_WORDS + 2 or after.startswith((".", ",")))


def _points(label: str, before: str, after: str, above: str) -> tuple[int, bool]:
    """Also whether the date is called one."""
    if _names_other_day(label := _label_in(label)):
        return -_WITH_TIME, False
    words = len(_WORD.findall(before)), len(_WORD.findall(after))
    is_called = bool(labels.DATE.search(label)) and (sum(words) < PROSE_WORDS or label.endswith(":"))
    in_sentence = sum(words) >= PROSE_WORDS or (not words[0] and _runs_on(above, after))
    points = 0 if in_sentence and not is_called else _ALONE
    if points and labels.ORDER.search(label):
        return _OF_ORDER, is_called
    if points and labels.ISSUE.search(label):
        return points + _CALLED_DATE * is_called + _CALLED_ISSUE, is_called
    is_plain = is_called and labels.DATE.search(" ".join(_WORD.findall(label)[-1:]))  # not "Date of the accident"
    return points + _CALLED_DATE * bool(is_plain), is_called
