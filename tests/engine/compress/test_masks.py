"""Masks come out of other people's JBIG2 decoders bit for bit."""

import pickle
from dataclasses import replace

import numpy as np
import pikepdf
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import ndimage

from scanwright.engine.compress.masks import symbol_mask
from scanwright.engine.formats.pdf_masks import GROUP_PAGES
from tests.documents import pictured, written
from tests.pages import PROSE, bilevel, render, scanned, skewed
from tests.viewers import jbig2dec_masks, mupdf_pages, pdfbox_pages, pdfium_pages, poppler_masks


def assert_decoded_everywhere(pdf, bitmaps):
    decoded = {
        "jbig2dec": jbig2dec_masks(pdf),
        "poppler": poppler_masks(pdf),
        "MuPDF": [page < 128 for page in mupdf_pages(pdf)],
        "PDFium": [page < 128 for page in pdfium_pages(pdf)],
    }
    for decoder, masks in decoded.items():
        for mask, bitmap in zip(masks, bitmaps, strict=True):
            assert np.array_equal(mask, bitmap), decoder


def pixels_of(bitmap):
    return np.where(bitmap, 0, 255).astype(np.uint8)


def as_symbols(bitmap):
    """A page whose mask is coded with symbols, even where generic coding would be smaller."""
    page, ink = pictured(pixels_of(bitmap), "no-symbols")
    mask = symbol_mask(ink, ink.dark, np.empty(0, np.int32), None)
    return replace(page, picture=replace(page.picture, mask=mask)) if mask else page


def printed(seed, text=PROSE, size=42):
    return bilevel(scanned(skewed(render(text, size=size), 0.4), noise=9, seed=seed))


def stamped(random, width, height, largest, wear):
    """Worn copies of a few blots, which overlap each other and the page's edges."""
    page = np.zeros((height + 2 * largest, width + 2 * largest), bool)
    blots = [ndimage.gaussian_filter(random.normal(size=random.integers(1, largest, 2)), 6) for _ in range(4)]
    for _ in range(2 + page.size // largest**2):
        blot = blots[random.integers(4)]
        y, x = random.integers(0, np.subtract(page.shape, largest))
        worn = blot + wear * blot.std() * random.normal(size=blot.shape)
        page[y : y + blot.shape[0], x : x + blot.shape[1]] |= worn >= np.quantile(blot, 0.3)
    page[largest, largest] = True
    return page[largest:-largest, largest:-largest]


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.integers(13, 300), st.integers(13, 400), st.sampled_from([0.001, 0.1, 0.5, 0.99]))
def test_noise_is_coded_generically_without_loss(tmp_path, seed, width, height, density):
    bitmap = np.random.default_rng(seed).random((height, width)) < density
    bitmap[0, 0] = True
    page, _ = pictured(pixels_of(bitmap), "no-symbols", band=37)
    assert page.picture.mask.glyphs is None
    assert_decoded_everywhere(written(tmp_path / "noise.pdf", page), [bitmap])


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.integers(13, 700), st.sampled_from([4, 20, 70, 150]), st.sampled_from([0, 0.03, 0.3]))
@example(1, 700, 150, 0.03)
def test_shapes_of_any_size_and_place_survive_as_symbols(tmp_path, seed, width, largest, wear):
    first = stamped(np.random.default_rng(seed), width, 500, largest, wear)
    bitmaps = [first, np.roll(first, (7, 3), (0, 1)), first[::-1]]
    assert_decoded_everywhere(written(tmp_path / "blots.pdf", *map(as_symbols, bitmaps)), bitmaps)
    assert_decoded_everywhere(written(tmp_path / "blots.pdf", as_symbols(first)), [first])


def test_pdfbox_decodes_shapes_that_reach_far_beside_their_symbols(tmp_path):
    random = np.random.default_rng(0)
    bitmaps = [stamped(random, 400, 300, largest, wear) for largest in (9, 20, 40, 70, 150) for wear in (0, 0.03, 0.3)]
    whiskered = printed(0) == 0
    whiskered[::17] |= ndimage.binary_dilation(whiskered, [[1] * 5 + [0] * 4])[::17]
    bitmaps += [whiskered, whiskered[:, 75:-200], random.random((90, 77)) < 0.3]
    for mask, bitmap in zip(pdfbox_pages(written(tmp_path / "a.pdf", *map(as_symbols, bitmaps))), bitmaps, strict=True):
        assert np.array_equal(mask < 128, bitmap)


def test_a_single_dot_and_shapes_far_apart_survive_as_symbols(tmp_path):
    dot, far = np.zeros((20, 20), bool), np.zeros((30, 12000), bool)
    dot[19, 19] = far[3:9, 2:7] = far[3:9, 11000:11005] = far[20:29, 5:9] = True
    for bitmap in dot, far:
        assert_decoded_everywhere(written(tmp_path / "sparse.pdf", as_symbols(bitmap)), [bitmap])


@pytest.mark.parametrize("size", [42, 130])
def test_print_is_exact_and_smaller_as_symbols(tmp_path, size):
    pixels = printed(0, size=size)
    faithful, generic = (pictured(pixels, mode)[0] for mode in ("faithful", "no-symbols"))
    assert len(faithful.picture.mask.segments) < 0.9 * len(generic.picture.mask.segments)
    assert_decoded_everywhere(written(tmp_path / "print.pdf", faithful), [pixels == 0])


def test_a_halftone_stays_generic():
    pixels = pixels_of(np.random.default_rng(0).random((300, 300)) < 0.2)
    faithful, generic = (pictured(pixels, mode)[0].picture.mask for mode in ("faithful", "no-symbols"))
    assert faithful.segments == generic.segments


def test_pickled_pages_share_symbols_in_bounded_groups(tmp_path):
    scans = [printed(seed, PROSE[:190]) for seed in range(GROUP_PAGES + 3)]
    pages = [pickle.loads(pickle.dumps(pictured(scan)[0])) for scan in scans]
    pdf = written(tmp_path / "book.pdf", *pages)
    assert pdf.stat().st_size < sum(len(page.picture.mask.segments) for page in pages) + 400 * len(pages)
    with pikepdf.open(pdf) as document:
        dictionaries = [page.Resources.XObject.I.DecodeParms.JBIG2Globals.objgen for page in document.pages]
    assert dictionaries == dictionaries[:1] * GROUP_PAGES + dictionaries[-1:] * 3
    assert dictionaries[0] != dictionaries[-1]
    assert_decoded_everywhere(pdf, [scan == 0 for scan in scans])
