import numpy as np
import pytest

from scanwright.engine.sheet.book import find_pages
from tests.pages import PROSE, Sheet, scanned, tinted
from tests.paper import DPI, glass, open_book


@pytest.mark.parametrize("depth", [0.8, 0.15, 0])
def test_a_book_is_cut_at_its_gutter_and_the_shadow_is_lifted(depth):
    left, right = (part.pixels for part in find_pages(open_book(depth), DPI))
    assert np.allclose([left.shape, right.shape], (620, 500), atol=8)
    for near_gutter in (left[20:-20, -100:-6], right[20:-20, 6:100]):
        assert np.abs(np.percentile(near_gutter, 85, axis=0) - 240).max() < 18


@pytest.mark.parametrize("degrees", [3, 88, 184])
def test_a_book_that_lies_askew_on_a_dark_lid_loses_the_lid(degrees):
    parts = find_pages(tinted(glass(15, (open_book(), 30, 40, degrees), size=(1150, 1150))), DPI)
    assert np.allclose([sorted(part.pixels.shape) for part in parts], [(3, 500, 620)] * 2, atol=14)
    assert all(np.percentile(part.pixels[..., 0], 25) > 200 for part in parts)


def test_a_blank_page_is_a_page():
    assert len(find_pages(open_book(second=""), DPI)) == 2


def columns(width, height):
    sheet = Sheet(width, height, 240)
    for left in (50, width // 2 + 35):
        sheet.column(left, 80, width // 2 - 85, PROSE.split() * 5, rows=height // 30, size=22)
    return sheet


def table():
    sheet = Sheet(1000, 620, 240)
    for left in (50, 220, 390, 600, 770, 900):
        sheet.text(left, 60, "\n".join(["1,234.50"] * 18), size=22)
    return sheet


@pytest.mark.parametrize(
    "page",
    [columns(900, 1270), columns(900, 1270).fill(0, 620, 900, 650, 200), table(), Sheet(900, 600), Sheet(3, 2)],
    ids=["two columns", "folded", "table", "empty", "tiny"],
)
def test_a_single_page_is_left_alone(page):
    assert find_pages(scanned(page.pixels, blur=0.5, noise=2), DPI) == []
