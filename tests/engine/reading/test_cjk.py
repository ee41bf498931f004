"""Chinese and Japanese pages, in rows and in columns, set by Pillow and read from end to end."""

import textwrap

import numpy as np
import pytest
from PIL import ImageFont

from tests.engine.language.sentences import SHAPED_SENTENCES
from tests.engine.reading.test_other_scripts import error, lines_in, page_in, put, read
from tests.pages import Sheet, load_font, scanned

FIRST_TIER = textwrap.wrap(SHAPED_SENTENCES["jpn"], 12)[:4]
SECOND_TIER = textwrap.wrap(
    "会議は東京の本社で午後から始まります。資料は当日の朝に受付で配りますので必ずお受け取りください。", 12
)
FURIGANA = [(0, 0, "かいぎ"), (3, 0, "とうきょう"), (6, 0, "ほんしゃ"), (7, 1, "しりょう"), (3, 2, "うけつけ")]
"""Each with its character and its line."""


def mincho(size=42):
    return ImageFont.truetype(load_font("ipam.ttf").path, size, layout_engine=ImageFont.Layout.RAQM)


def in_columns(sheet, columns, top):
    for number, column in enumerate(columns):
        sheet.draw.text((420 - 80 * number, top), column, 0, mincho(), "mt", direction="ttb")
    return sheet


def test_words_are_found_where_no_spaces_part_them_and_each_has_its_place():
    words = read("chi_sim", page_in("chi_sim")).blocks[0].lines[0].words
    assert [word.text for word in words[:3]] == ["我们", "已经", "收到"]
    assert [word.joined for word in words[:3]] == [False, True, True]
    for number, word in enumerate(words[:3]):
        assert abs(word.box.left - (100 + 84 * number)) < 8 and abs(word.box.right - (184 + 84 * number)) < 8


def test_signs_are_full_width_beside_chinese_and_plain_in_amounts_and_addresses():
    lines = ["合计金额：1,250.50元（含税），请按时付款。", "电子邮件：office@example.com"]
    assert read("chi_sim", page_in("chi_sim", lines)).text.splitlines() == lines


@pytest.mark.parametrize(("language", "turns"), [("jpn", 0), ("jpn", 1), ("jpn", 2), ("auto", 0), ("auto", 3)])
def test_columns_are_read_from_the_right_and_the_page_stays_upright(language, turns):
    pixels = scanned(in_columns(Sheet(560, 700), FIRST_TIER, 90).pixels, blur=0.6)
    page = read(language, np.ascontiguousarray(np.rot90(pixels, turns)))
    assert page.languages == ("jpn",) and page.rotation == 90 * turns and error(page, FIRST_TIER) < 4


def test_a_hairline_parts_two_tiers_of_columns():
    sheet = in_columns(in_columns(Sheet(560, 1200), FIRST_TIER, 70), SECOND_TIER, 610).fill(130, 590, 470, 592)
    assert error(read("jpn", scanned(sheet.pixels, blur=0.6)), FIRST_TIER + SECOND_TIER) < 4


def test_furigana_stay_out_of_the_text():
    sheet = Sheet(800, 520)
    for number, line in enumerate(SECOND_TIER):
        sheet.draw.text((100, 120 + 90 * number), line, 0, mincho(), "ls")
    for x, row, reading in FURIGANA:
        sheet.draw.text((100 + 42 * x, 78 + 90 * row), reading, 0, mincho(21), "ls")
    page = read("jpn", scanned(sheet.pixels, blur=0.6))
    assert error(page, SECOND_TIER) < 4 and not page.unread


def test_furigana_stay_out_of_columns():
    sheet = in_columns(Sheet(560, 700), SECOND_TIER, 90)
    for y, column, reading in FURIGANA:
        sheet.draw.text((454 - 80 * column, 90 + 42 * y), reading, 0, mincho(21), "mt", direction="ttb")
    assert error(read("jpn", scanned(sheet.pixels, blur=0.6)), SECOND_TIER) < 4


@pytest.mark.parametrize("code", ["chi_sim", "kor", "tha", "ben"])
def test_a_page_that_was_to_be_english_gives_no_noise_and_names_its_language(code):
    sheet = put(Sheet(1400, 560), code, lines_in(code), 100).text(100, 480, "The harbour office opens at eight")
    page = read("eng", scanned(sheet.pixels, blur=0.6))
    assert page.text == "The harbour office opens at eight\n" and page.missing_language == code
