import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from tests.pages import PROSE, Sheet, bilevel, load_font, render, scanned, skewed
from tests.stages import layout_of, lines_of, word_lengths, words_by_row, words_in


def height_of(letter, font, size):
    return -load_font(font, size).getbbox(letter, anchor="ls")[1]


def baseline_at(line, x):
    return np.interp(x, line.baseline_x, line.baseline_y)


@pytest.mark.parametrize(("font", "size"), [("serif", 42), ("sans", 17), ("book", 84), ("typewriter", 50)])
def test_every_line_is_found_with_its_baseline_heights_and_spaces(font, size):
    lines = lines_of(render(font=font, size=size))
    assert words_by_row(lines) == words_in(PROSE)
    for number, line in enumerate(lines):
        assert line.baseline_y == pytest.approx(60 + size + round(number * 1.3 * size), abs=1 + size / 60)
        assert line.x_height == pytest.approx(height_of("x", font, size), abs=1 + size / 40)
        assert line.ascent == pytest.approx(height_of("h", font, size), abs=1 + size / 20)


@pytest.mark.parametrize("degrees", [-10, -3, 0.7, 6, 10])
def test_skewed_lines_are_followed(degrees):
    layout = layout_of(scanned(skewed(render(), degrees)))
    assert layout.skew == pytest.approx(degrees, abs=0.15)
    (region,) = layout.regions
    assert words_by_row(region.lines) == words_in(PROSE)
    for line in region.lines:
        fall = baseline_at(line, line.right) - baseline_at(line, line.left)
        assert fall == pytest.approx(np.tan(np.radians(degrees)) * (line.right - line.left), abs=2.5)


def test_a_line_that_curls_into_the_gutter_is_followed():
    flat = render()
    y, x = np.indices(flat.shape)
    sag = 30 * np.clip((x - 600) / 600, 0, None) ** 2
    lines = lines_of(ndimage.map_coordinates(flat, [y - sag, x], order=1, mode="nearest"))
    assert words_by_row(lines) == words_in(PROSE)
    for number, line in enumerate(lines):
        places = np.linspace(line.left, line.right - 30, 12).astype(int)
        assert baseline_at(line, places) == pytest.approx(102 + round(number * 54.6) + sag[0, places], abs=3.5)


@pytest.mark.parametrize("text", ["TOTAL DUE", "1953", "a woman sews", "Qty", "(1)", "7", "paying"])
def test_a_line_that_shows_one_height_takes_the_other_from_its_neighbours(text):
    *_, above, line = lines_of(render(PROSE + "\n" + text, font="sans"))
    assert line.baseline_y == pytest.approx(102 + round(8 * 54.6), abs=2)
    assert (line.ascent, line.x_height) == pytest.approx((above.ascent, above.x_height), abs=2.5)


def test_accents_and_punctuation_belong_to_their_line():
    page = render("Élève à Noël: “où?” ça, déjà...\nÜber Äpfel, Öl; señor’s café!", font="dejavu", leading=1.25)
    upper, lower = lines_of(page)
    assert upper.blobs.area.sum() + lower.blobs.area.sum() == pytest.approx((page < 128).sum(), rel=0.05)
    assert (len(upper.source), len(lower.source)) == (39, 35)


def test_letters_fused_across_lines_are_cut_apart():
    sheet = Sheet(1300, 600).text(60, 100, PROSE, font="sans", leading=1.05)
    for x in range(150, 1000, 170):
        sheet.fill(x, 130, x + 4, 180)
    lines = lines_of(sheet.pixels)
    assert len(lines) == 8
    assert all((line.blobs.bottom - line.blobs.top).max() < 45 for line in lines)
    assert (lines[1].source < 0).sum() >= 4
    assert (lines[2].source < 0).sum() >= 4


def test_fixed_pitch_is_told_from_proportional_text():
    assert all(line.pitch == pytest.approx(25, abs=0.3) for line in lines_of(render(font="mono")))
    assert not any(line.pitch for line in lines_of(render(font="sans")))


def test_narrow_letters_in_fixed_pitch_make_no_spaces():
    text = "Item 1.11 till 11:15 fill it, in 1,111.10\nbill is 17.1 mil. in all; it is illicit"
    lines = lines_of(render(PROSE + "\n" + text, font="mono"))
    assert [word_lengths(line) for line in lines[8:]] == [list(map(len, row.split())) for row in text.split("\n")]


def test_many_sizes_share_a_page():
    sheet = Sheet(1400, 900).text(60, 220, "Harbour Life", size=230).text(60, 340, PROSE)
    lines = lines_of(sheet.text(60, 820, "Printed on the quay in 1953", font="sans", size=15).pixels)
    assert words_by_row(lines) == [2, *words_in(PROSE), 6]


def test_a_letter_spaced_heading_keeps_its_words():
    sheet = Sheet(1400, 700).text(60, 220, PROSE).text(200, 100, "T H E    H A R B O U R    O F F I C E")
    assert word_lengths(lines_of(sheet.pixels)[0]) == [3, 7, 6]


@pytest.mark.parametrize("dot", [3, 6])
def test_dot_matrix_print_makes_whole_lines(dot):
    coarse = bilevel(render(PROSE.upper(), font="mono", size=14, margin=10, leading=1.5), 170) == 0
    cell = np.pad(np.ones((dot, dot), bool), (0, dot // 3))
    lines = lines_of(np.where(np.kron(coarse, cell), 0, 255).astype(np.uint8))
    assert len(words_by_row(lines)) == 8
    assert all(line.ascent == pytest.approx(9.5 * len(cell), rel=0.15) for line in lines)


def test_a_faint_line_among_black_ones_is_found():
    sheet = (
        Sheet(1300, 700).text(60, 100, PROSE, font="sans").text(60, 600, "Thank you for calling", font="sans", ink=226)
    )
    lines = lines_of(scanned(sheet.pixels, noise=1.5))
    assert words_by_row(lines) == [*words_in(PROSE), 4]


@pytest.mark.parametrize(("ground", "ink"), [(0, 255), (90, 255), (160, 255), (110, 0), (200, 0)])
def test_text_on_panels_is_found(ground, ink):
    sheet = Sheet(1400, 900).fill(40, 40, 1360, 110, ground).text(70, 90, "Opening hours and fees", ink=ink)
    sheet.fill(40, 200, 1360, 800, ground).text(100, 300, PROSE, font="sans", ink=ink)
    lines = lines_of(scanned(sheet.pixels, blur=0.6, noise=2))
    assert words_by_row(lines) == [4, *words_in(PROSE)]
    assert all(line.light == (ink == 255) for line in lines)


@pytest.mark.parametrize(("ground", "ink"), [(205, 0), (150, 0), (90, 255)])
def test_text_on_a_halftone_is_found(ground, ink):
    sheet = Sheet(1400, 700).fill(40, 40, 1360, 640, ground).text(100, 140, PROSE, font="bold", size=38, ink=ink)
    layout = layout_of(np.array(Image.fromarray(sheet.pixels).convert("1").convert("L")))
    assert len(words_by_row([line for region in layout.regions for line in region.lines])) == 8
    assert layout.grey[560:620, 100:1300].std() < 15


def test_print_broken_into_bars_is_kept_among_whole_print():
    page = render(PROSE.upper(), font="mono")
    page[220:335, ::4] = 255  # a thermal head's dead elements, over two lines
    page[220:335, 1::4] = 255
    assert len(words_by_row(lines_of(page))) == 8


def test_a_narrow_one_makes_no_space_in_a_number():
    text = "21.15 1112 0.11 311,100 4147"
    assert word_lengths(lines_of(render(PROSE + "\n" + text, font="sans"))[-1]) == list(map(len, text.split()))


def test_cyrillic_with_hardly_a_tall_letter_keeps_its_x_height():
    text = "Каждое утро в порту открывается контора, когда первые\nлодки возвращаются к причалу с уловом и грузом"
    for line in lines_of(render(text, font="sans")):
        assert line.x_height == pytest.approx(height_of("x", "sans", 42), abs=1.5)
        assert line.ascent == pytest.approx(height_of("H", "sans", 42), abs=4)


@pytest.mark.parametrize("rise", [18, -10])
def test_an_index_belongs_to_its_line(rise):
    sheet = Sheet(900, 300).text(60, 150, "The floor covers 40 m", size=50)
    sheet.text(62 + load_font("serif", 50).getlength("The floor covers 40 m"), 150 - rise, "2", size=32)
    assert [word_lengths(line)[-1] for line in lines_of(sheet.pixels)] == [2]


def test_a_running_head_in_small_capitals_is_taken_for_capitals():
    head, body, *_ = lines_of(Sheet().text(60, 200, PROSE).text(300, 100, "HISTORY OF THE HARBOUR", size=29).pixels)
    assert head.ascent == pytest.approx(body.x_height, abs=1.5)


def test_dust_in_a_space_does_not_close_it():
    sheet = Sheet(1700, 600).text(60, 100, PROSE, font="mono")
    for cell in (3, 11, 18):
        sheet.fill(72 + 25 * cell, 88, 74 + 25 * cell, 90)
    assert words_by_row(lines_of(sheet.pixels)) == words_in(PROSE)


@pytest.mark.parametrize("level", [128, 200])
@pytest.mark.parametrize("font", ["DejaVuSansMono-Bold.ttf", "bold"])
def test_small_bold_print_is_not_taken_for_dots(font, level):
    text = "\n".join([PROSE] * 3)
    assert len(words_by_row(lines_of(bilevel(skewed(render(text, font=font, size=19), 0.7), level)))) == 24
