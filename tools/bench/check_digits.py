"""What check digits mend and spoil, on synthetic degraded lines in fonts that training never saw.

    python -m tools.bench.check_digits [--pages 24] [--engine auto]

Every fourth line has a digit changed, so its check fails as printed, and it must be read as printed all the same.
"""

import argparse
import string
from collections import Counter
from collections.abc import Callable
from random import Random
from unittest.mock import patch

import numpy as np
from PIL import Image
from stdnum import ean, iban, luhn

from scanwright.engine import Reader
from scanwright.engine.reading import stages
from scanwright.engine.search.checked_numbers import compact, zone_digit
from tools.bench.synthetic_pages import LINES, degraded
from tools.fonts.catalogue import catalogue

SCALE = 0.7
"""The scale that gives print of 7 points. At 10, hardly a digit is misread."""


def _digits(random: Random, count: int) -> str:
    return "".join(random.choices(string.digits, [3, *[1] * 9], k=count))


def account(random: Random) -> str:
    country, bank, digits = random.choice([("DE", "", 18), ("GB", "NWBK", 14), ("FR", "", 23), ("NL", "RABO", 10)])
    rest = bank + _digits(random, digits)
    number = country + iban.calc_check_digits(f"{country}00{rest}") + rest
    return "IBAN " + random.choice([number, iban.format(number)])


def article(random: Random) -> str:
    name, start = random.choice([("EAN", "400"), ("ISBN", "978"), ("Item", "501")])
    number = start + _digits(random, 9)
    return f"{name} {number}{ean.calc_check_digit(number)}"


def card(random: Random) -> str:
    number = "4" + _digits(random, 14)
    number += luhn.calc_check_digit(number)
    return "Card " + " ".join(number[start : start + 4] for start in range(0, 16, 4))


def passport(random: Random) -> str:
    fields = random.choice("CLPX") + _digits(random, 8), _digits(random, 6), _digits(random, 6)
    number, born, expires, own = (field + zone_digit(field) for field in (*fields, _digits(random, 9) + "<<<<<"))
    return f"{number}NOR{born}F{expires}{own}{zone_digit(number + born + expires + own)}"


def _misprinted(random: Random, line: str) -> str:
    place = random.choice([place for place, character in enumerate(line) if character.isdigit()])
    return line[:place] + random.choice(string.digits.replace(line[place], "")) + line[place + 1 :]


def _read(reader: Reader, page: Image.Image, dpi: int) -> str:
    reader.new_document()
    return compact(reader.read(np.array(page), (dpi, dpi)).text)


def measure(make: Callable[[Random], str], reader: Reader, pages: int) -> Counter[str]:
    fonts = [f.path for f in catalogue() if f.held_out and not f.italic and set("<0AZaz") <= set(f.characters)]
    random, counts = Random(make.__name__), Counter[str]()
    for number in range(pages):
        lines = [make(random) if row % 4 else _misprinted(random, make(random)) for row in range(LINES)]
        page, dpi = degraded(random, "\n".join(lines), random.choice(fonts), number, SCALE)
        after = _read(reader, page, dpi)
        with patch.object(stages, "settle_by_check_digits"):
            before = _read(reader, page, dpi)
        for row, line in enumerate(lines):
            printed, kind = compact(line.split(" ", 1)[-1]), "valid" if row % 4 else "misprinted"
            was, now = printed in before, printed in after
            counts.update({kind: 1, f"{kind} wrong before": not was})
            counts.update({f"{kind} mended": now and not was, f"{kind} spoilt": was and not now})
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pages", type=int, default=24)
    parser.add_argument("--engine", choices=["auto", "classic", "network"], default="auto")
    arguments = parser.parse_args()
    reader = Reader(engine=arguments.engine, compression=None)
    for make in (account, article, card, passport):
        counts = measure(make, reader, arguments.pages)
        print(f"{make.__name__}:", ", ".join(f"{name} {count}" for name, count in sorted(counts.items())), flush=True)


if __name__ == "__main__":
    main()
