"""Print under coloured ink and on a screen of dots."""

import numpy as np
import pytest

from scanwright.engine.ink.colour import ColourStream
from tests.pages import PROSE, Sheet, render, scanned, skewed


def stamped(ink):
    print_ = scanned(render())
    stamp = Sheet(*print_.shape[::-1]).text(330, 230, "PAID IN FULL", size=120, font="sans")
    stamp.text(380, 330, "9 MAY 2031", size=90)
    cover = 1 - skewed(stamp.pixels, 8)[: print_.shape[0], : print_.shape[1], None] / 255
    return (print_[..., None] * (1 - cover * (1 - np.array(ink) / 255))).astype(np.uint8)


@pytest.mark.parametrize("ink", [(205, 35, 40), (40, 50, 170)])
def test_black_print_is_read_under_a_coloured_stamp(reader, ink):
    text = reader.read(stamped(ink)).text
    assert [line for line in PROSE.splitlines() if line not in text] == []


def test_only_rows_with_colour_are_kept_however_they_come():
    page = np.full((40, 30, 3), (240, 230, 200), np.uint8)
    page[5], page[17:19, 8:14] = 20, (200, 30, 30)
    for height in (1, 18, 40):
        stream = ColourStream()
        for top in range(0, 40, height):
            stream.feed(page[top : top + height])
        rows, grey = (np.concatenate(own) for own in zip(*stream.parts, strict=True))
        assert rows.tolist() == [17, 18] and (grey == 255).all()


def test_figures_on_a_coarse_screen_are_all_read(reader):
    amounts = ["17.9%", "29.1%", "9.6%", "10.0%", "1.8%", "8.3%", "14.0%", "23.9%"]
    sheet = Sheet(900, 540)
    for row, amount in enumerate(amounts):
        sheet.text(40, 70 + 58 * row, "Postage", size=32).text(740, 70 + 58 * row, amount, size=32, align="right")
    y, x = np.mgrid[:540, :900]
    dots = (np.cos((x + y) * 0.75) + np.cos((x - y) * 0.75) > 0.85) & (x > 520)
    text = reader.read(scanned(sheet.pixels * ~dots)).text.replace(",", ".")  # a dot of the screen may be its tail
    assert [word for word in text.split() if word != "Postage"] == amounts
