import numpy as np
import pytest

from scanwright.engine.sheet.paper import paper_box
from tests.pages import PROSE, Sheet, scanned, skewed, tinted

DPI = (150, 150)


def slip(paper=245, ink=20):
    return Sheet(700, 500, paper).text(60, 90, PROSE, size=21, ink=ink).pixels


def glass(lid):
    return Sheet(1000, 1100, lid)


def assert_close(box, expected, within=10):
    """Never inside the paper, and at most `within` pixels outside it."""
    assert box is not None
    spare = (np.array(box) - expected) * (-1, -1, 1, 1)
    assert spare.min() >= 0 and spare.max() <= within, box


@pytest.mark.parametrize(("lid", "paper"), [(15, 245), (120, 245), (215, 245), (252, 232), (250, 190)])
@pytest.mark.parametrize(("left", "top"), [(0, 0), (150, 203), (300, 0)])
def test_paper_is_found_on_any_lid_that_differs_from_it(lid, paper, left, top):
    scan = scanned(glass(lid).paste(left, top, slip(paper)).pixels)
    assert_close(paper_box(scan, DPI), (left, top, left + 700, top + 500))


def test_white_paper_on_a_white_lid_is_found_by_its_shadow():
    scan = scanned(glass(245).fill(0, 0, 703, 503, 205).paste(0, 0, slip()).pixels)
    assert_close(paper_box(scan, DPI), (0, 0, 700, 500), within=14)


@pytest.mark.parametrize("lid", [20, 215])
def test_a_skewed_sheet_keeps_its_corners(lid):
    sheet = skewed(slip(), 4, paper=lid)
    box = paper_box(scanned(glass(lid).paste(100, 200, sheet).pixels), DPI)
    assert_close(box, (103, 203, 97 + sheet.shape[1], 197 + sheet.shape[0]), within=14)


def test_dust_on_the_lid_is_cut_away_but_a_second_slip_is_not():
    scan = glass(20).paste(0, 0, slip()).fill(900, 1000, 903, 1003, 200)
    assert_close(paper_box(scanned(scan.pixels), DPI), (0, 0, 700, 500))
    assert_close(paper_box(scanned(scan.fill(100, 700, 400, 900, 240).pixels), DPI), (0, 0, 700, 900))


def test_the_box_is_in_the_scans_own_pixels():
    scan = tinted(scanned(glass(20).paste(100, 200, slip()).pixels)).repeat(2, 1)
    assert_close(paper_box(scan, (300, 150)), (200, 200, 1600, 700), within=20)


@pytest.mark.parametrize(
    "page",
    [
        glass(245).paste(100, 200, slip()),
        glass(245).paste(100, 200, slip(ink=190)),
        glass(245).fill(100, 100, 900, 1000).fill(103, 103, 897, 997, 245).paste(150, 200, slip()),
        glass(245).fill(100, 100, 900, 102, 200).paste(150, 200, slip()),
        glass(245).fill(100, 100, 900, 200, 220).paste(150, 400, slip()),
        glass(245).fill(200, 200, 800, 700, 60),
        glass(10).text(100, 200, PROSE, size=28, ink=250),
        glass(245),
        Sheet(3, 2),
    ],
    ids=["text", "pale text", "frame", "pale rule", "tinted heading", "photograph", "negative", "empty", "tiny"],
)
def test_a_page_that_fills_the_glass_is_left_alone(page):
    assert paper_box(scanned(page.pixels), DPI) is None
