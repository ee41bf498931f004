"""Whole pages, read in the order in which a person would read them."""

import random

import numpy as np
import pytest
from PIL import Image
from rapidfuzz.distance import LCSseq

from tests.pages import PROSE, Sheet, skewed


def prose(seed, count=2000):
    return random.Random(seed).choices(PROSE.replace(",", "").replace(".", "").replace(":", "").split(), k=count)


def in_order(page, words):
    return LCSseq.similarity(page.text.split(), words) / len(words)


def newspaper(seed, columns, gutter, justified, width=400):
    words, sheet = prose(seed), Sheet(columns * (width + gutter) + 160, 1000)
    sheet.text(80, 110, "Harbour office opens again", font="bold", size=64)
    expected = ["Harbour", "office", "opens", "again"]
    for column in range(columns):
        expected += sheet.column(80 + column * (width + gutter), 190, width, words, rows=20, justified=justified)
    return sheet.pixels, expected


@pytest.mark.parametrize(
    ("columns", "gutter", "justified", "degrees"), [(2, 20, True, 0), (3, 26, True, 1.5), (4, 40, False, -2)]
)
def test_columns_are_read_one_by_one_however_narrow_their_gutters(read, columns, gutter, justified, degrees):
    pixels, expected = newspaper(columns, columns, gutter, justified)
    assert in_order(read(skewed(pixels, degrees)), expected) > 0.98


def test_a_margin_note_and_a_caption_do_not_break_into_the_text(read):
    sheet, words = Sheet(1400, 1000), prose(1)
    body = sheet.column(330, 100, 900, words, rows=9)
    beside = sheet.column(330, 424, 480, words, rows=11) + sheet.column(330, 820, 900, words, rows=3)
    sheet.paste(860, 410, np.random.default_rng(1).integers(0, 120, (9, 12), np.uint8).repeat(30, 0).repeat(30, 1))
    note, caption = "Written in\nthe margin by\nthe clerk", "The quay in winter, seen\nfrom the old building"
    sheet.text(60, 172, note, font="italic", size=24).text(860, 715, caption, font="italic", size=24)
    text = " ".join(read(sheet.pixels).text.split())
    for part in (note.split(), caption.split(), body, beside):
        assert " ".join(part) in text


def test_facing_pages_are_read_one_after_the_other_though_they_lie_askew(read):
    words, halves, expected = prose(2), [], []
    for degrees in (1.5, -1.2):
        sheet = Sheet(760, 700)
        expected += sheet.column(70, 90, 620, words, rows=15)
        halves.append(skewed(sheet.pixels, degrees)[:700, :760])
    assert in_order(read(np.hstack(halves)), expected) > 0.98


FORM = [
    ("Name of the applicant:", "Ann Weaver"),
    ("Street and number:", "4 Quay Road"),
    ("Date of birth:", "03.02.1961"),
]
FORM += [("Number of boats in use:", "3"), ("Dues paid in the last year:", "1,204.50")]


@pytest.mark.parametrize("sunk", [0, -7])
def test_a_forms_values_follow_their_labels_though_they_were_typed_off_the_line(read, sunk):
    sheet = Sheet(1300, 520)
    for row, (label, value) in enumerate(FORM):
        sheet.text(60, 90 + 80 * row, label, font="sans", size=32).fill(600, 98 + 80 * row, 1200, 100 + 80 * row)
        sheet.text(640, 90 + 80 * row + sunk, value, font="mono", size=34)
    assert read(sheet.pixels).text.split() == " ".join(" ".join(pair) for pair in FORM).split()


ITEMS = [("Rope of hemp for the boats", "12.40"), ("Oil for the lamp at the window", "3.95")]
ITEMS += [("Crates for the winter months", "118.00"), ("Paint for the second step", "7.25"), ("A large book", "21.10")]


def slip(title, items):
    sheet = Sheet(760, 420).text(20, 50, title, font="mono", size=28)
    for row, (item, price) in enumerate(items, 1):
        sheet.text(20, 50 + 44 * row, item, font="mono", size=28)
        sheet.text(720, 50 + 44 * row, price, font="mono", size=28, align="right")
    return sheet.pixels, [title, *map(" ".join, items)]


def rows_of(page):
    return [row for row in page.text.splitlines() if row]


@pytest.mark.parametrize("angles", [(-4, 6, -3), (0, 12, -20)])
def test_slips_on_one_glass_are_read_one_by_one_each_at_its_angle(read, angles):
    glass, expected = Sheet(2750, 800), []
    for number, degrees in enumerate(angles):
        pixels, rows = slip(f"SHOP NUMBER {number + 1}", ITEMS[number:] + ITEMS[:number])
        glass.paste(20 + 900 * number, 60, skewed(pixels, degrees))
        expected += rows
    assert [*map(str.lower, rows_of(read(glass.pixels)))] == [*map(str.lower, expected)]


def test_prices_stay_with_their_items_on_a_sheet_seen_in_perspective(read):
    pixels, expected = slip("SHOP NUMBER 1", ITEMS)
    tilted = Image.fromarray(pixels).transform(
        (900, 480),
        Image.Transform.PERSPECTIVE,
        (0.8, 0, -5, -0.06, 0.9, -10, -0.00028, 0),
        Image.BICUBIC,
        fillcolor=255,
    )
    assert rows_of(read(np.asarray(tilted))) == expected


def test_a_row_holds_together_beside_a_cell_of_two_lines(read):
    sheet = Sheet(1200, 420)
    for row, cells in enumerate([("Rope", "12", "paid"), ("Oil", "7", ""), ("Paint", "30", "paid")]):
        for column, cell in enumerate(cells):
            sheet.text(60 + 400 * column, 90 + 110 * row, cell, font="sans", size=32)
    sheet.text(860, 181, "still to\nbe paid", font="sans", size=32, leading=1.2)
    assert rows_of(read(sheet.pixels)) == ["Rope 12 paid", "Oil 7 still to", "be paid", "Paint 30 paid"]
