import textwrap

import numpy as np
import pytest
from scipy import ndimage

from tests.pages import PROSE, Sheet, load_font, render, scanned, skewed
from tests.stages import ink_of, layout_of, lines_of, word_lengths, words_by_row, words_in

NARROW = textwrap.fill(PROSE, 34)
TABLE = [
    ["Item", "Qty", "Price", "Note"],
    ["Herring crate", "7", "12.50", "A"],
    ["Rope", "1", "3.10", "-"],
    ["Lamp oil", "12", "0.95", "B"],
    ["Net", "4", "110.00", "C"],
]


def table(ruled, row_height=60):
    sheet = Sheet(1500, 500)
    for row, cells in enumerate(TABLE):
        for column, cell in enumerate(cells):
            sheet.text(104 + 320 * column, 100 + row_height * row, cell, font="sans")
    if ruled:
        for step in range(6):
            sheet.fill(100, 102 + row_height * (step - 1), 1383, 105 + row_height * (step - 1))
        for step in range(5):
            sheet.fill(100 + 320 * step, 102 - row_height, 103 + 320 * step, 105 + 4 * row_height)
    return sheet.pixels


@pytest.mark.parametrize("degrees", [0, 4])
def test_columns_are_read_one_after_the_other_between_heading_and_footer(degrees):
    sheet = Sheet(2050, 1250).text(1000, 110, "News from the harbour and the quay", size=90, align="centre")
    for left in (60, 720, 1380):
        sheet.text(left, 220, NARROW)
    sheet.text(60, 1180, PROSE.replace("\n", " ")[:104])
    lines = lines_of(skewed(sheet.pixels, degrees))
    assert words_by_row(lines) == [7, *words_in(NARROW) * 3, 19]
    assert (np.diff([line.left for line in lines[1 : -1 : len(words_in(NARROW))]]) > 600).all()


@pytest.mark.parametrize(("ruled", "degrees"), [(False, 0), (True, 0), (True, 3), (False, -5)])
def test_a_table_is_read_row_by_row_and_loses_no_cell(ruled, degrees):
    (region,) = layout_of(scanned(skewed(table(ruled), degrees), blur=0.5)).regions
    assert [line.continues_row for line in region.lines] == [False, True, True, True] * 5
    assert [len(word_lengths(line)) for line in region.lines] == [len(cell.split()) for row in TABLE for cell in row]


def test_prices_stay_in_the_rows_of_their_items_past_leader_dots():
    sheet = Sheet(1700, 600).text(60, 100, NARROW[: NARROW.index("nobody")].rsplit("\n", 1)[0])
    rows = len(words_by_row(lines_of(sheet.pixels)))
    sheet.text(760, 100, "\n".join([". " * 30] * rows)).text(1600, 100, "\n".join(["12.50"] * rows), align="right")
    assert [line.continues_row for line in lines_of(sheet.pixels)] == [False, True] * rows


def test_an_underline_is_taken_off_and_descenders_stay_whole():
    plain = Sheet(1300, 600).text(60, 100, PROSE, font="sans")
    before = lines_of(plain.pixels)[1]
    after = lines_of(plain.fill(60, 155, 1200, 158).pixels)[1]
    assert word_lengths(after) == word_lengths(before)
    assert after.blobs.area.sum() == pytest.approx(before.blobs.area.sum(), rel=0.04)
    assert after.blobs.bottom.max() == before.blobs.bottom.max()


def test_paragraphs_begin_at_indents_and_gaps():
    rows = PROSE.split("\n")
    sheet = Sheet(1300, 700).text(60, 100, "\n".join([*rows[:2], "end.", "      " + rows[3], rows[4]]))
    lines = lines_of(sheet.text(60, 410, "\n".join(rows[5:])).pixels)
    assert [number for number, line in enumerate(lines) if line.starts_paragraph] == [0, 3, 5]


def test_a_drop_cap_comes_before_its_first_line():
    rows = PROSE[1:].split("\n")
    sheet = Sheet(1400, 600).text(55, 209, "T", size=210).text(195, 100, "\n".join(rows[:3]))
    lines = lines_of(sheet.text(60, 264, "\n".join(rows[3:])).pixels)
    assert [line.drop_cap for line in lines] == [True] + [False] * 8
    assert [line.continues_row for line in lines] == [False, True] + [False] * 7


@pytest.mark.parametrize("turn", range(4))
@pytest.mark.parametrize("text", [PROSE, PROSE.upper()], ids=["mixed", "capitals"])
def test_a_turned_page_is_set_upright(turn, text):
    layout = layout_of(np.ascontiguousarray(np.rot90(render(text), turn)))
    assert layout.turn == turn
    assert words_by_row(layout.regions[0].lines) == words_in(text)


def test_a_page_that_reads_alike_both_ways_is_left_alone():
    assert layout_of(render("SOS NOON 808\nOHIO HIS 1001", font="sans")[::-1, ::-1].copy()).turn == 0


@pytest.mark.parametrize("turn", [1, 3])
def test_a_sideways_note_is_read_in_its_own_frame(turn):
    note = np.rot90(render("Received by the harbour master", margin=10), turn)
    lines = lines_of(Sheet(1500, 700).text(60, 100, PROSE).paste(1350, 60, note).pixels)
    assert [line.turn for line in lines] == [0] * 8 + [turn]
    assert words_by_row(lines) == [*words_in(PROSE), 5]


def test_a_photograph_a_border_punch_holes_and_a_barcode_make_no_lines():
    random = np.random.default_rng(1)
    field = sum(ndimage.gaussian_filter(random.normal(size=(500, 700)), scale) * scale for scale in (2, 6, 30))
    sheet = Sheet(1600, 1400).text(250, 150, PROSE).paste(300, 650, np.clip(110 + 150 * field, 0, 255).astype(np.uint8))
    sheet.fill(0, 0, 40, 1400, 20).fill(0, 1370, 1600, 1400, 20)
    for top in (300, 1000):
        sheet.draw.ellipse((90, top, 160, top + 70), 10)
    for left in np.cumsum(random.integers(7, 14, 35)):
        sheet.fill(1100 + left, 900, 1102 + left + random.integers(4), 1000)
    layout = layout_of(scanned(sheet.pixels))
    assert words_by_row([line for region in layout.regions for line in region.lines]) == words_in(PROSE)
    (picture,) = (region for region in layout.regions if not region.lines)
    assert picture.box == pytest.approx((300, 650, 1000, 1150), abs=30)


def test_a_lone_page_number_is_kept():
    assert words_by_row(lines_of(Sheet(1300, 900).text(60, 100, PROSE).text(640, 830, "1").pixels))[8:] == [1]


def test_lines_name_the_blobs_that_they_took_from_the_page():
    page = render()
    blobs = ink_of(page).blobs
    for line in lines_of(page):
        assert np.array_equal(blobs.area[line.source], line.blobs.area)
        assert (np.diff(line.blobs.left) >= 0).all()


NOISE = np.random.default_rng(0).integers(0, 256, (700, 600), np.uint8)
DEGENERATE = {
    "black": np.zeros((700, 600), np.uint8),
    "white": np.full((700, 600), 255, np.uint8),
    "one black pixel": np.zeros((1, 1), np.uint8),
    "one white pixel": np.full((1, 1), 255, np.uint8),
    "one row": NOISE[:1],
    "one column": NOISE[:, :1],
    "grey noise": NOISE,
    **{f"{level} parts in 256 black": np.where(level > NOISE, 0, 255).astype(np.uint8) for level in (10, 60, 128, 200)},
}


@pytest.mark.parametrize("name", DEGENERATE)
def test_a_page_without_text_has_no_lines(name):
    layout = layout_of(DEGENERATE[name])
    assert layout.turn == 0
    assert not any(region.lines for region in layout.regions)


def test_a_table_on_a_dark_desk_is_no_picture():
    layout = layout_of(scanned(Sheet(2000, 1300, 25).paste(250, 400, table(ruled=False)).pixels))
    assert [len(region.lines) for region in layout.regions] == [20]


def test_an_amount_beside_a_cell_of_two_lines_joins_the_first():
    sheet, cell = Sheet(1700, 600), "Maintenance of the harbour crane and its\ncables, including all parts and labour"
    for top in range(80, 440, 90):
        sheet.text(95, top, cell, font="sans", size=28).text(1400, top + 18, "1,211.00", font="sans", size=28)
    assert words_by_row(lines_of(sheet.pixels)) == [8, 6] * 4


def test_a_long_table_of_short_cells_loses_none():
    sheet = Sheet(1500, 2100)
    for column in range(6):
        sheet.text(100 + 230 * column, 80, "\n".join(str((row * 7 + column) % 30) for row in range(36)), font="book")
    assert words_by_row(lines_of(sheet.pixels)) == [6] * 36


def test_a_word_space_in_line_with_the_edge_of_a_runaround_does_not_split_its_line():
    sheet, narrow = Sheet(1500, 1100), "the harbour office opens at"
    edge = 60 + round(load_font().getlength(narrow))
    for row in range(3):
        sheet.text(60, 100 + 52 * row, "the first boats return with their catch of fish")
    sheet.text(60, 256, narrow).text(edge + 22, 256, "eight in the morning")
    for row in range(4, 16):
        sheet.text(60, 100 + 52 * row, narrow).text(960, 100 + 52 * row, "every crate is weighed here")
    rows = words_by_row(lines_of(sheet.pixels))
    assert rows[:5] == [9, 9, 9, 9, 5]


@pytest.mark.parametrize("font", ["mono", "typewriter"])
@pytest.mark.parametrize("mark", ".,:-")
def test_a_column_of_numbers_is_not_parted_at_the_mark_inside_them(font, mark):
    numbers = "\n".join(f"{7 * row % 9}{mark}{11 * row % 90 + 10}" for row in range(14))
    sheet = Sheet(900, 950).text(200, 100, numbers, font=font, size=46).text(600, 100, numbers, font=font, size=46)
    assert len(lines_of(sheet.pixels)) == 28
