"""`compact` replaces a glyph only by a close one that was read as the same letters, and never a digit."""

import numpy as np
import pytest
from scipy import ndimage

from scanwright.engine.ink.blobs import paint
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Box
from tests.documents import pictured, written
from tests.pages import PROSE, Sheet, bilevel, scanned
from tests.viewers import jbig2dec_masks

TABLE_TOP = 520
PAIRS = ["68", "38", "17", "0O"]


def worn_page(seed):
    """Prose over tables of look-alike characters, worn until some can hardly be told apart."""
    random, sheet = np.random.default_rng(seed), Sheet(1400, 1100).text(60, 80, PROSE)
    for row in range(12):
        for column, pair in enumerate(PAIRS):
            sheet.text(80 + 320 * column, TABLE_TOP + 50 + 44 * row, "".join(random.choice(list(pair), 8)), size=30)
    pixels = sheet.pixels
    pixels[:TABLE_TOP] = scanned(pixels[:TABLE_TOP], noise=10, seed=seed)
    pixels[TABLE_TOP:] = scanned(pixels[TABLE_TOP:], blur=1.2, noise=14, seed=seed)
    return bilevel(pixels, 160)


def grown(bitmap):
    return ndimage.binary_dilation(bitmap, np.ones((3, 3)))


def test_worn_tables_keep_every_pixel_while_prose_is_replaced(tmp_path):
    scans, reader = [worn_page(seed) for seed in range(2)], Reader(compression="compact")
    pages = [reader.read(scan) for scan in scans]
    for count in 1, 2:
        masks = jbig2dec_masks(written(tmp_path / "tables.pdf", *pages[:count]))
        for mask, scan in zip(masks, scans[:count], strict=True):
            assert np.array_equal(mask[TABLE_TOP:], scan[TABLE_TOP:] == 0)
            assert np.any(mask[:TABLE_TOP] != (scan[:TABLE_TOP] == 0))


def test_a_stand_in_stays_within_a_pixel_even_when_the_readers_are_wrong(tmp_path):
    scan = worn_page(0)
    page, ink = pictured(scan, "compact", agreed=lambda blobs: np.ones(len(blobs.left), np.int32))
    (mask,) = jbig2dec_masks(written(tmp_path / "wrong.pdf", page))
    assert np.any(mask != ink.dark)
    assert not np.any(mask & ~grown(ink.dark)) and not np.any(ink.dark & ~grown(mask))


def test_only_agreed_blobs_change(tmp_path):
    page, ink = pictured(worn_page(1), "compact", agreed=lambda blobs: np.arange(len(blobs.left), dtype=np.int32) % 2)
    (mask,) = jbig2dec_masks(written(tmp_path / "half.pdf", page))
    agreed = paint(ink.blobs, np.arange(1, len(ink.cluster), 2), Box(0, 0, page.width, page.height))
    changed = mask != ink.dark
    assert changed.any() and not np.any(changed & ~grown(agreed))


@pytest.mark.parametrize("rare_label", [0, 2])
def test_a_shape_never_takes_the_pixels_of_another_label(tmp_path, rare_label):
    """Two shapes a notch apart, well within reach of each other; the rare one was read as something else."""
    bitmap = np.zeros((200, 900), bool)
    for place in range(20):
        bitmap[50:90, 20 + 40 * place : 45 + 40 * place] = True
    bitmap[60:64, 20] = bitmap[60:64, 60] = False
    pixels = np.where(bitmap, 0, 255).astype(np.uint8)

    def decoded(rare):
        page, _ = pictured(pixels, "compact", agreed=lambda blobs: np.where(blobs.left < 99, rare, 1).astype(np.int32))
        return jbig2dec_masks(written(tmp_path / "notch.pdf", page, page))[1]

    assert np.array_equal(decoded(rare_label), bitmap)
    assert not np.array_equal(decoded(1), bitmap)


def test_faithful_ignores_what_the_readers_agree_on(tmp_path):
    page, ink = pictured(worn_page(0), "faithful", agreed=lambda blobs: np.ones(len(blobs.left), np.int32))
    assert np.array_equal(jbig2dec_masks(written(tmp_path / "faithful.pdf", page))[0], ink.dark)
