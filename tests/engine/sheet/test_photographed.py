import cv2
import numpy as np
import pytest

from scanwright.engine.sheet.flattening import WHITE, flattened
from scanwright.engine.sheet.photographed import find_sheet
from scanwright.engine.sheet.refocusing import refocused
from tests.pages import Sheet, render, scanned
from tests.paper import glass, letter, photograph


def test_a_sheet_is_found_made_a4_and_lit_evenly_but_its_picture_stays_dark():
    photo = photograph(letter().fill(200, 700, 600, 1000, 100).pixels)
    sheet = find_sheet(photo)
    assert np.abs(sheet.corners - [190 + 150j, 900 + 190j, 1000 + 1250j, 70 + 1220j]).max() < 12
    flat, dpi = flattened(photo, (72, 72), sheet)
    assert len(flat) / dpi[1] == pytest.approx(11.69)
    flat = cv2.resize(flat, (840, 1188))
    assert np.abs(flat[100:250, 30:-30].astype(int) - WHITE).max() < 8
    assert np.abs(flat[730:970, 230:570].astype(int) - 100).max() < 10


def test_a_sheet_that_runs_out_of_the_picture_keeps_all_that_is_in_it():
    sheet = find_sheet(photograph(letter().pixels, ((190, 150), (900, 190), (1000, 1600), (70, 1560))))
    assert not sheet.whole and sheet.corners[2:].imag.min() >= 1399


@pytest.mark.parametrize(
    "picture",
    [
        lambda: glass(20, (letter().pixels, 60, 60, 3), size=(1080, 1400)),
        lambda: glass(20, (letter().pixels, 0, 0, 0), size=(1080, 1400)),
        lambda: letter().pixels,
        lambda: photograph(letter().pixels, table=(250, 238, 212))[200:1200, 200:900],
        lambda: Sheet(3, 2).pixels,
    ],
    ids=["scan", "scan in a corner", "page", "no edges", "tiny"],
)
def test_what_is_no_photograph_of_a_sheet_is_left_alone(picture):
    assert find_sheet(picture()) is None


def test_a_dark_band_across_the_sheet_is_not_cut_off():
    sheet = find_sheet(photograph(letter().fill(0, 0, 840, 200, 30).pixels))
    assert sheet is None or sheet.corners[:2].imag.max() < 200


def test_print_that_is_out_of_focus_is_sharpened_in_its_place_and_sharp_print_is_not_touched():
    sharp = scanned(render(size=30, ink=30, paper=WHITE, margin=30)[:190, :380], blur=0.4, noise=1)
    disc = cv2.circle(np.zeros((11, 11), np.float32), (5, 5), 4, 1, -1)
    soft = scanned(cv2.filter2D(sharp, -1, disc / disc.sum()), blur=0, noise=1)
    before, after = (np.corrcoef(each.ravel(), sharp.ravel())[0, 1] for each in (soft, refocused(soft)))
    assert 1 - after < (1 - before) / 2
    assert refocused(sharp) is None
