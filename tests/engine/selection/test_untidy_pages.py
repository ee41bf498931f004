"""Untidy pages, on which the blobs alone lose text or invent it."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from scanwright.engine import Reader
from tests.pages import PROSE, Sheet, bands, bilevel, render, scanned, skewed

WORDS = PROSE.split()


def streaked():
    pixels = render()
    pixels[:, 431:433], pixels[:, 800:803] = 60, 110
    return scanned(pixels)


def curled():
    pixels = np.pad(render(), ((40, 40), (0, 0)), constant_values=255)
    for x in range(pixels.shape[1]):
        pixels[:, x] = np.roll(pixels[:, x], round(40 * np.exp(-x / 170) + 9 * np.sin(x / 150)))
    return scanned(pixels)


def showing_through(strength):
    return scanned(255 - ((255 - render()[:, ::-1]) * strength).astype(np.uint8), blur=1.3, noise=2)


def test_a_clean_page_keeps_the_lines_of_its_blobs(reader):
    stages = reader.stages(scanned(render()), (300, 300))
    assert [line.detector_score for line in stages.layout.lines] == [0] * 8
    assert stages.page.unread == ()


@pytest.mark.parametrize("page", [streaked, curled, lambda: scanned(skewed(render(), 27))])
def test_lines_are_read_whole_and_once_through_streaks_bends_and_steep_angles(reader, page):
    assert reader.read(page()).text.split() == WORDS


def test_a_steep_page_has_its_true_skew(reader):
    assert reader.read(scanned(skewed(render(), -27))).skew == pytest.approx(-27, abs=0.5)


@pytest.mark.parametrize("strength", [0.15, 0.3])
def test_show_through_on_a_blank_back_is_neither_read_nor_reported(reader, strength):
    page = reader.read(showing_through(strength))
    assert (page.text, page.unread) == ("", ())


def test_faint_print_that_is_not_mirrored_is_read(reader):
    assert reader.read(showing_through(0.15)[:, ::-1]).text.split() == WORDS


@pytest.mark.parametrize("turns", [1, 2, 3])
def test_a_slip_that_lies_otherwise_than_its_page_keeps_its_amounts(reader, turns):
    rows = [("CORNER SHOP", ""), ("Bread", "3.18"), ("Butter", "6.09"), ("Coffee", "9.50"), ("TOTAL", "18.77")]
    slip = Sheet(520, 330)
    for row, (item, price) in enumerate(rows):
        slip.text(20, 60 + 58 * row, item, font="mono").text(500, 60 + 58 * row, price, font="mono", align="right")
    sheet = Sheet(1300, 1150).text(60, 100, PROSE).paste(300, 580, np.rot90(slip.pixels, turns))
    page = reader.read(scanned(sheet.pixels))
    assert page.text.split() == WORDS + " ".join(map(" ".join, rows)).split()
    total = page.words[-1].box
    assert np.count_nonzero(sheet.pixels[total.top : total.bottom, total.left : total.right] < 128) > 500


def test_text_on_dither_is_read(reader):
    ground = np.asarray(Image.new("L", (1300, 300), 205).convert("1")).astype(np.uint8) * 255
    text = Sheet(1300, 300).text(60, 120, "Keep this letter with your policy\nuntil 14 March 2031", size=56).pixels
    assert reader.read(np.minimum(ground, bilevel(text))).text.split()[-3:] == ["14", "March", "2031"]


def test_words_that_blur_has_wiped_out_are_reported(reader):
    pixels = scanned(render())
    pixels[172:226, 300:760] = scanned(render(), blur=5.5)[172:226, 300:760]
    page = reader.read(pixels)
    assert "written" not in page.text
    assert any(box.left < 420 < box.right and box.top < 200 < box.bottom for box in page.unread)
    assert all(box.top > 165 and box.bottom < 235 for box in page.unread)


def test_bullets_are_not_reported_as_unread(reader):
    sheet = Sheet(900, 300)
    for row, item in enumerate(["Rope for the boats", "Oil for the lamp", "Paint for the step"]):
        sheet.fill(60, 68 + 70 * row, 76, 84 + 70 * row).text(160, 90 + 70 * row, item)
    assert reader.read(scanned(sheet.pixels)).unread == ()


def test_an_untidy_page_is_the_same_streamed_and_whole(reader, monkeypatch):
    monkeypatch.setattr("scanwright.engine.reading.prefetch.IDLE_SHARE", 0)
    parts = [part[:, :1200] for part in (streaked(), curled(), showing_through(0.3), streaked()[::-1, ::-1])]
    pixels, stream = np.vstack(parts), reader.start_page()
    for band in bands(pixels, 100):
        stream.feed(band)
    streamed = stream.finish()
    reader.new_document()
    assert streamed == reader.read(pixels)
    assert streamed.text.split() == 3 * WORDS


def test_the_classic_engine_opens_no_network(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    assert Reader(engine="classic", compression=None).read(scanned(render())).text.split() == WORDS


def test_a_line_of_blobs_that_reads_as_nothing_does_not_displace_the_amount():
    reader = Reader(compression=None)
    find = reader.document.alphabetic.find_lines

    def faulty(ink):
        *lines, last = (found := find(ink)).lines
        return found._replace(lines=[*lines, replace(last, scan=np.full_like(ink.grey, 255))])

    reader.document.alphabetic.find_lines = faulty
    assert reader.read(scanned(render(PROSE + "\n$1.50 OFF"))).text.split() == [*WORDS, "$1.50", "OFF"]
