"""A page's title: a letter's subject if it names one, or else the tallest well-read phrase near the top.

Running text is passed over, and addresses, dates and greetings count for little. So the title is mostly a heading or
the sender's name.
"""

import re
from collections.abc import Iterator

from scanwright.daemon.station.reading.headline import labels
from scanwright.daemon.station.reading.headline.calendars import plain
from scanwright.engine.language.cjk import count_in, length_of
from scanwright.engine.language.folding import is_letter
from scanwright.engine.records import Page
from scanwright.engine.structure.phrases import Level, Phrase, phrases_in

LEAST_CONFIDENCE = 0.6
LEAST_LETTERS = 3
TITLE_LINES = 15  # a title is among the first lines, after a letterhead and an address at most
SUBJECT_LINES = 30
TALLER = 1.3  # lines that differ by less are of one size, and the first of them wins
TITLE_CHARACTERS = 60
_LONGEST = 8  # words, most in small letters: more are a sentence
_APART = 2.0  # ascents between two words of a title, at most
_UNLIKELY = 0.6  # what the size counts for of a phrase that is seldom a title
_NUMBER = re.compile(r" ?\([^)]*[0-9]{3}[^)]*\)$")  # a company's, after its name
_NO_NAME = re.compile(r"[0-9]{4}|^[0-9]+(?:,| [A-Z][a-z]+ )|@|www\.|://|[,:;，：]$")
"""A postcode, a year or a telephone number; a house's number; an address on the net; a greeting or a label."""


def title_of(page: Page) -> str:
    lines = sorted(phrases_in(page), key=lambda line: line[0].top)
    text = next(_subjects(lines[:SUBJECT_LINES]), "") or _tallest(lines)
    text = text if len(text) <= TITLE_CHARACTERS else text[: TITLE_CHARACTERS + 1].rsplit(" ", 1)[0]
    return text.strip(" ,;:-–|•*")


def _subjects(lines: list[Level]) -> Iterator[str]:
    for line in lines:
        label, *subject = re.split("[:：]", " ".join(phrase.text for phrase in line), maxsplit=1)
        if subject and labels.SUBJECT.fullmatch(plain(label).strip(" .")) and count_in(subject[0], is_letter) > 3:
            yield subject[0].strip()


def _tallest(lines: list[Level]) -> str:
    # A row with an amount is an item or a total.
    lines = [line for line in lines if not any(phrase.is_figure for phrase in line[1:]) or line is lines[0]]
    lines = [line for line in lines if not is_prose(line)] or lines
    legible = [found for line in lines if (found := [phrase for phrase in line if _is_legible(phrase)])][:TITLE_LINES]
    if not (names := [phrase for line in legible for phrase in line]):
        return ""
    worth = [_size(phrase) * (_UNLIKELY if _NO_NAME.search(_NUMBER.sub("", phrase.text)) else 1) for phrase in names]
    title = [next(phrase for phrase, own in zip(names, worth, strict=True) if own * TALLER >= max(worth))]
    for phrase in names[names.index(title[0]) + 1 :]:
        if _carries_on(title, phrase):
            title.append(phrase)
    return _NUMBER.sub("", " ".join(phrase.text for phrase in title))


def _carries_on(title: list[Phrase], phrase: Phrase) -> bool:
    """Large words stand far apart, and a name of one word is often only the first line of a logo."""
    last, size = title[-1], _size(title[0])
    if abs(phrase.bottom - last.bottom) < size / 2:
        return 0 < phrase.left - last.right < _APART * size and _size(phrase) * TALLER > size
    under = phrase.top - last.bottom < size and phrase.left < last.right and phrase.right > last.left
    return under and len(title) == len(last.words) == 1 and _size(phrase) * TALLER > size


def _size(phrase: Phrase) -> float:
    return phrase.bottom - phrase.top


def _is_legible(phrase: Phrase) -> bool:
    text, confidences = _NUMBER.sub("", phrase.text), [one.word.confidence for one in phrase.words]
    sure = sum(confidences) >= LEAST_CONFIDENCE * len(confidences)
    return sure and count_in(text, is_letter) >= max(LEAST_LETTERS, length_of(text) / 2)


def is_prose(line: Level) -> bool:
    words = [one.word.text for phrase in line for one in phrase.words]
    long = len(words) > (2 if words[0].islower() else _LONGEST)
    small = (word.islower() or (word[0].isalpha() and word.upper() == word.lower()) for word in words)  # or caseless
    return long and 2 * sum(small) > len(words)
