"""Finds the numbers in a line that carry a check digit: IBAN, EAN and UPC, ISBN, card numbers, and a passport's zone.

A check that holds is worth some nats: the more, the surer it is that the number is of that kind, and the less often
the check holds by chance. Twelve digits on a receipt may be anything, so there it only tips a close call.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

IBAN_WORTH = 7.0  # nats; one wrong reading in 97 passes
NAMED_WORTH = 4.5  # after ISBN, EAN and the like, or in a card's groups; one in 10 passes
BARE_WORTH = 1.5
ZONE_CHECK_WORTH = 3.0  # for each of a line's checks; most characters are under two
ZONE_FORM_WORTH = 4.0  # for letters, digits and length as the standard has them
LONGEST_FIELD = 14  # characters of a zone that have a check digit of their own
LENGTH_SLACK = 2  # characters that a reading may have lost or gained
FEWEST_DIGITS = 8

_AS_DIGIT, _AS_LETTER = str.maketrans("OIl", "011"), str.maketrans("01l", "OII")
_DIGIT = r"[\dOIlSB$§]"
"""A pattern for a digit, and for what one is often read as."""
_IBAN = re.compile(rf"(?:\b|(?<=IBAN))(?:[A-Z][A-Z01l]|l[A-Z]){_DIGIT}{{2}}(?: ?[^\W_]){{9,32}}")
_NAMED = re.compile(rf"\b(ISBN|EAN|GTIN|UPC)(?:-?(?:1[034]|8|A)\b)?[:. ]*(\d(?:[ –-]?{_DIGIT}){{6,14}}(?:[ –-]?X)?)")
_BOOK = re.compile(rf"\b97[89](?:[ –-]?{_DIGIT}){{10}}\b")
_CARD = re.compile(rf"(?<!\d[ -])\b[2-6]\d{{3}}(?:(?:[ -]{_DIGIT}{{4}}){{3}}|[ -]\d{{6}}[ -]\d{{5}})\b(?![ -]\d{{4}})")
_BARE = re.compile(r"(?<![\w.,/+-])(?:\d{12,13}|\d \d{6} \d{6}|\d \d{5} \d{5} \d|([2-6]\d{15}))(?![\w/-]|[.,]\d)")
_NAMED_LENGTHS = {"ISBN": (13, 10), "EAN": (13, 8), "GTIN": (14, 13, 12, 8), "UPC": (12,)}
_DATES = r"[\dOIl<]{7}[MFX<][\dOIl<]{7}"
_HOLDER = "c" * 9 + "naaa" + "n" * 7 + "a" + "n" * 7
_HOLDER_CHECKS = ((range(9), 9), (range(13, 19), 19), (range(21, 27), 27))


class CheckedNumber(NamedTuple):
    start: int
    stop: int
    """The number's ends in the line's text."""
    forms: tuple[str, ...]
    """A form for each length that the number may have. A place holds a digit (n), a capital (a) or either (c)."""
    worth: Callable[[str], float]
    """Nats for the checks that a reading of the right form passes."""
    most_worth: float

    def in_form(self, text: str) -> str | None:
        """Return the reading with O and 0, I and 1 as each place demands, or None if it has not the form."""
        for form in self.forms:
            if len(form) == len(text):
                spelled = "".join(map(_in_place, text, form))
                return spelled if len(spelled) == len(text) else None
        return None


def _in_place(character: str, place: str) -> str:
    character = character.translate({"n": _AS_DIGIT, "a": _AS_LETTER}.get(place, {}))
    fits = character == "<" or (character.isdigit() and place != "a") or (character.isupper() and place != "n")
    return character if fits and character.isascii() else ""


def compact(text: str) -> str:
    """Return the text without the spaces and marks that group or enclose a number."""
    return re.sub(r"[\s.,:;'\"‘’“”()/_·–—-]", "", text)


def checked_numbers(line: str, line_before: str) -> Iterator[CheckedNumber]:
    """Yield the line's numbers. The likeliest kinds come first, and may overlap later ones."""
    if zone := _zone(line, compact(line_before)):
        yield zone
    elif sum(map(str.isdigit, line)) >= FEWEST_DIGITS:
        yield from _ibans(line)
        yield from _articles_and_cards(line)


def _ibans(line: str) -> Iterator[CheckedNumber]:
    for found in _IBAN.finditer(line):
        if sum(map(str.isdigit, found[0])) < FEWEST_DIGITS:
            continue
        from stdnum import iban, numdb  # These take as long to import as a page to read.

        country = numdb.get("iban").info(found[0][:2].translate(_AS_LETTER))[0][1]
        form = "aann" + "".join(kind * int(count) for count, kind in re.findall(r"(\d+)!(.)", country.get("bban", "")))
        if country and (stop := _end_near(line, found.start(), found.end(), (len(form),))):
            worth = partial(_worth, partial(iban.is_valid, check_country=False), IBAN_WORTH)
            yield CheckedNumber(found.start(), stop, (form,), worth, IBAN_WORTH)


def _articles_and_cards(line: str) -> Iterator[CheckedNumber]:
    def number(span: tuple[int, int], is_valid: Callable[[str], bool], nats: float, *lengths: int) -> CheckedNumber:
        lengths = lengths or (len(compact(line[slice(*span)])),)
        forms = tuple("n" * 9 + "c" if length == 10 else "n" * length for length in lengths)  # An ISBN may end in X.
        return CheckedNumber(*span, forms, partial(_worth, is_valid, nats), nats)

    for found in _NAMED.finditer(line):
        if stop := _end_near(line, *found.span(2), _NAMED_LENGTHS[found[1]]):
            yield number((found.start(2), stop), _is_article, NAMED_WORTH, *_NAMED_LENGTHS[found[1]])
    for found in _BOOK.finditer(line):
        yield number(found.span(), _is_article, NAMED_WORTH)
    for found in _CARD.finditer(line):
        yield number(found.span(), _is_card, NAMED_WORTH)
    for found in _BARE.finditer(line):
        yield number(found.span(), _is_card if found[1] else _is_article, BARE_WORTH)


def _end_near(line: str, start: int, stop: int, lengths: tuple[int, ...]) -> int | None:
    """Return the end of a word, up to `stop`, at which the number comes nearest to one of its lengths."""
    ends = [start + word.end() for word in re.finditer(r"[^\W_]+", line[start:]) if start + word.end() <= stop]
    misses = [(abs(len(compact(line[start:end])) - length), -end) for end in ends for length in lengths]
    return -min(misses)[1] if misses and min(misses)[0] <= LENGTH_SLACK else None


def _worth(is_valid: Callable[[str], bool], nats: float, text: str) -> float:
    return nats if is_valid(text) else 0.0


def _is_article(text: str) -> bool:
    from stdnum import ean, isbn

    return isbn.is_valid(text) if len(text) == 10 else ean.is_valid(text)


def _is_card(text: str) -> bool:
    from stdnum import luhn

    return luhn.is_valid(text)


def _zone(line: str, before: str) -> CheckedNumber | None:
    """Return a line of a machine-readable zone, as ICAO Doc 9303 lays out its three sizes."""
    if "<" not in line and "<" not in before:
        return None
    text = compact(line)
    size = next((size for size in (30, 36, 44) if abs(len(text) - size) <= LENGTH_SLACK), 0)
    if not size or sum(map(str.islower, text)) > size // 8:
        return None
    checks: list[tuple[range | list[int], int]]
    if size > 30 and re.match(f".{{11,15}}{_DATES}", text):
        form, checks = _HOLDER.ljust(size, "c"), [*_HOLDER_CHECKS]
        if not before.startswith("V"):  # A visa's line ends in data that nothing checks.
            form = form[: 42 if size == 44 else 35].ljust(size, "n")
            if size == 44:
                checks.append((range(28, 42), 42))
            checks.append(([*range(10), *range(13, 20), *range(21, size - 1)], size - 1))
    elif size == 30 and re.match(_DATES.replace("{7}", "{6,8}"), text):
        form, checks = "n" * 7 + "a" + "n" * 7 + "aaa" + "c" * 11 + "n", [(range(6), 6), (range(8, 14), 14)]
        if len(before) == 30:  # The last digit also checks the line before, whose places count on from 30.
            checks.append(([*range(35, 60), *range(7), *range(8, 15), *range(18, 29)], 29))
    elif "<<" in text and not re.search("[2-9]", text) and not re.search("[01]{3}", text):
        form, checks = "a" * size, []
    elif size == 30 and text[0] in "IACl1":
        form, checks = "acaaa" + "c" * 9 + "n" + "c" * 15, [(range(5, 14), 14)]
    else:
        return None
    most = ZONE_FORM_WORTH + ZONE_CHECK_WORTH * len(checks)
    return CheckedNumber(0, len(line), (form,), partial(_zone_worth, checks, before), most)


def _zone_worth(checks: list[tuple[range | list[int], int]], before: str, text: str) -> float:
    both = text + before
    passed = [zone_digit(both[at] for at in places) == text[digit].replace("<", "0") for places, digit in checks]
    if checks and len(checks[-1][0]) > LONGEST_FIELD:  # It checks all the others, and means nothing while one fails.
        passed[-1] = all(passed)
    return ZONE_FORM_WORTH + ZONE_CHECK_WORTH * sum(passed)


def zone_digit(characters: Iterable[str]) -> str:
    values = (int(character, 36) if character.isascii() and character.isalnum() else 0 for character in characters)
    return str(sum(value * (7, 3, 1)[place % 3] for place, value in enumerate(values)) % 10)
