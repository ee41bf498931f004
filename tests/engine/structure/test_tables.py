"""Drawn pages, read whole: which have tables, and with what cells."""

import random
from collections import Counter

import numpy as np
import pytest

from tests.pages import PROSE, Sheet, skewed
from tools.bench.table_pages import STYLES, draw_table
from tools.bench.tables import found_in, relations


def tables(page):
    return [{(one.row, one.column): one.text for one in block.cells} for block in page.blocks if block.kind == "table"]


def numbered(rows):
    return {(y, x): text for y, row in enumerate(rows) for x, text in enumerate(row) if text}


def set_rows(sheet, rows, lefts, top, step=56):
    for (row, column), text in numbered(rows).items():
        sheet.text(lefts[column], top + step * row, text, font="sans", size=34, leading=1.15)
    return sheet


CATCH = [("Boat", "Crates", "Weight"), ("Marie", "12", "340.5"), ("North Star", "–", "–"), ("Gull", "31", "-18.0")]


@pytest.mark.parametrize("degrees", [0, 2.5, 88, 181])
def test_a_table_without_rules_is_parted_from_the_prose_around_it_however_the_page_lay(read, degrees):
    lines = PROSE.split("\n")
    sheet = Sheet(1200, 700).text(60, 70, "\n".join(lines[:3]), size=36).text(60, 560, "\n".join(lines[3:5]), size=36)
    page = read(skewed(set_rows(sheet, CATCH, (100, 480, 800), 270).pixels, degrees))
    assert tables(page) == [numbered(CATCH)]
    assert [block.kind for block in page.blocks] == ["text", "table", "text"]
    assert "North Star – –\n" in page.text


def test_rules_give_the_spans_of_headings_and_keep_a_wrapped_cell_whole(read):
    sheet = Sheet(1200, 520)
    for y, left in ((40, 40), (110, 500), (180, 40), (300, 40), (370, 40), (440, 40)):
        sheet.fill(left, y, 1142, y + 2, 120)
    for x, top in ((40, 40), (500, 40), (820, 110), (1140, 40)):
        sheet.fill(x, top, x + 2, 440, 120)
    for x, y, text in [
        (60, 122, "Goods"),
        (740, 88, "Harbour dues"),
        (520, 158, "Summer"),
        (840, 158, "Winter"),
        (60, 228, "Rope and oil for the\nNorth Star"),
        (520, 250, "12.40"),
        (840, 250, "14.10"),
        (60, 348, "Paint"),
        (840, 348, "7.25"),
        (60, 418, "Crates"),
        (520, 418, "118.00"),
    ]:
        sheet.text(x, y, text, font="sans", size=34)
    (table,) = read(sheet.pixels).blocks
    assert [(one.row, one.column, one.row_span, one.column_span, one.text) for one in table.cells] == [
        (0, 0, 2, 1, "Goods"),
        (0, 1, 1, 2, "Harbour dues"),
        (1, 1, 1, 1, "Summer"),
        (1, 2, 1, 1, "Winter"),
        (2, 0, 1, 1, "Rope and oil for the North Star"),
        (2, 1, 1, 1, "12.40"),
        (2, 2, 1, 1, "14.10"),
        (3, 0, 1, 1, "Paint"),
        (3, 2, 1, 1, "7.25"),
        (4, 0, 1, 1, "Crates"),
        (4, 1, 1, 1, "118.00"),
    ]
    assert np.allclose(table.cells[8].box, (840, 324, 905, 349), atol=5)


def test_rules_under_headings_and_subtotals_leave_the_other_rows_apart(read):
    rows = [("", "2020", "2021"), ("Income:", "", ""), ("Dues", "1,204", "998"), ("Rent", "(33)", "12")]
    rows += [("Total", "1,171", "1,010"), ("Costs:", "", ""), ("Wages", "400", "380")]
    sheet = set_rows(Sheet(1100, 500), rows, (60, 600, 850), 70)
    for left in (590, 840):
        sheet.fill(left, 84, left + 130, 86).fill(left, 254, left + 130, 256)
    assert tables(read(sheet.pixels)) == [numbered(rows)]


@pytest.mark.parametrize("style", STYLES)
def test_tables_of_every_ruling_give_their_cells_and_lose_no_word(read, style):
    image, rows = draw_table(random.Random(style), style)
    page = read(np.asarray(image))
    truth, found = relations((*at, text) for at, text in numbered(rows).items()), found_in(page)
    assert 2 * (truth & found).total() / (truth.total() + found.total()) > 0.9
    for block in (block for block in page.blocks if block.cells):
        in_cells = Counter(word for cell in block.cells for line in cell.lines for word in line.words)
        assert in_cells == Counter(word for line in block.lines for word in line.words)


ITEMS = ["Weigh every crate", "Write it in the book", "Check each figure twice", "Put out the lamp"]


@pytest.mark.parametrize(
    ("rows", "lefts"),
    [
        ([(f"{number}.", item) for number, item in enumerate(ITEMS, 1)], (60, 180)),
        ([(str(number), line) for number, line in enumerate(PROSE.split("\n")[:4], 11)], (60, 180)),
        (list(zip(ITEMS, ["11", "27", "58", "104"], strict=True)), (60, 900)),
    ],
    ids=["a list", "numbered lines", "contents"],
)
def test_what_only_looks_like_a_table_is_text(read, rows, lefts):
    page = read(set_rows(Sheet(1300, 320), rows, lefts, 70).pixels)
    assert page.text.splitlines() == [" ".join(row) for row in rows]
    assert not tables(page)


def test_columns_of_justified_prose_are_no_table(read):
    sheet, words = Sheet(1000, 560), PROSE.split() * 2
    for left in (50, 360, 670):
        sheet.column(left, 90, 270, words, rows=12)
    page = read(sheet.fill(50, 40, 940, 43).fill(50, 520, 940, 523).pixels)
    assert len(page.words) > 100
    assert not tables(page)


def test_bullets_a_tab_away_are_kept_but_a_lone_speck_is_none(read):
    sheet = set_rows(Sheet(800, 420), [("•", item) for item in ITEMS[:3]], (80, 150), 70)
    sheet.text(260, 330, ITEMS[3], font="sans", size=34).fill(205, 315, 214, 324)
    assert [*filter(None, read(sheet.pixels).text.splitlines())] == [*(f"• {item}" for item in ITEMS[:3]), ITEMS[3]]
