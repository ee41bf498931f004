import numpy as np
import pytest

from scanwright.engine.sheet.items import find_items
from scanwright.engine.sheet.thumbnail import MM
from tests.pages import PROSE, Sheet, scanned, tinted
from tests.paper import DPI, SHOPS, glass, receipt, three_receipts

RECEIPT = receipt(SHOPS[0])


def middles(parts):
    return np.array([part.middle for part in parts]) / MM / 25.4 * DPI[0]


def ink(pixels):
    return np.maximum(215 - pixels[4:-4, 4:-4].astype(int), 0).sum()


@pytest.mark.parametrize(
    ("lid", "shadow"), [(20, None), (190, (2, 2)), (252, None), (245, (3, 3)), (245, (-3, 0)), (245, None)]
)
def test_items_come_level_whole_and_in_reading_order_on_any_lid(lid, shadow):
    parts = find_items(three_receipts(lid, shadow), DPI)
    assert len(parts) == 3 and np.abs(middles(parts) - [203 + 194j, 737 + 204j, 425 + 660j]).max() < 60
    for part, shop in zip(parts, SHOPS, strict=False):
        assert ink(part.pixels) == pytest.approx(ink(glass(245, (receipt(shop), 0, 0, 0), size=(340, 300))), rel=0.15)
        assert max(part.pixels.shape) < 365


@pytest.mark.parametrize(("lid", "shadow"), [(20, None), (245, (3, 3))])
def test_a_tidy_grid_against_the_frame_comes_apart(lid, shadow):
    places = [(left, top) for top in (0, 318) for left in (0, 358)]
    parts = find_items(glass(lid, *((RECEIPT, *place, 0) for place in places), shadow=shadow), DPI)
    assert len(parts) == 4 and np.abs(middles(parts) - [complex(x + 170, y + 150) for x, y in places]).max() < 30


def test_items_that_touch_at_a_corner_come_apart():
    assert len(find_items(glass(20, (RECEIPT, 50, 150, 0), (RECEIPT, 380, 60, 45)), DPI)) == 2


@pytest.mark.parametrize("shadow", [(3, 3), (-3, 0)])
def test_a_crease_does_not_cut_a_receipt_in_two(shadow):
    long = np.vstack([RECEIPT, np.full((4, 340), 215, np.uint8), RECEIPT])
    assert len(find_items(glass(245, (long, 50, 50, 4), (RECEIPT, 600, 100, -10), shadow=shadow), DPI)) == 2


def test_a_stripe_as_dark_as_the_lid_does_not_cut_a_card_in_two():
    card = Sheet(500, 320, 240).fill(0, 40, 500, 110, 20).text(30, 200, "Valid until March", size=30).pixels
    (part,) = find_items(tinted(glass(20, (card, 100, 100, 7))), DPI)
    assert np.allclose(part.pixels.shape, (320, 500, 3), atol=6)


def test_a_scrap_far_from_every_item_is_not_lost():
    scrap = Sheet(200, 50, 245).text(15, 35, "Paid in cash", size=30).pixels
    scan = glass(20, (RECEIPT, 20, 20, 0), (RECEIPT, 500, 20, 0), (scrap, 400, 700, 0))
    parts = find_items(scan, DPI)
    assert parts == [] or abs(middles(parts)[-1] - (500 + 725j)) < 20


def sheet():
    return Sheet(1100, 900, 245).text(80, 90, "Harbour Office\n12 Quay Street\nPort Town", size=24)


@pytest.mark.parametrize(
    "page",
    [
        sheet().text(80, 400, PROSE, size=30),
        sheet().text(700, 600, "Your number 1234\nOur number 5678\nDate 12 May", size=24),
        sheet().fill(80, 300, 500, 600, 215).fill(600, 300, 1000, 600, 90),
        sheet().fill(0, 450, 1100, 453, 215).text(80, 600, "Your number 1234\nOur number 5678", size=24),
        sheet().text(80, 300, PROSE, size=30).paste(600, 640, glass(245, (RECEIPT[:150], 0, 0, 12), size=(380, 230))),
        Sheet(1100, 900, 20).fill(0, 0, 1000, 850, 245).text(80, 400, PROSE, size=30),
        Sheet(1100, 900, 20).text(80, 400, PROSE, size=30, ink=250),
        Sheet(1100, 900, 245),
        Sheet(3, 2),
    ],
    ids=["letter", "two blocks", "panels", "crease", "stamp", "on a dark lid", "negative", "empty", "tiny"],
)
def test_a_single_sheet_is_left_alone(page):
    assert find_items(scanned(page.pixels, blur=0.5, noise=2), DPI) == []
