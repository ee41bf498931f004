import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from scanwright.engine.ink.blobs import concatenate, paint
from scanwright.engine.ink.outlines import trace_blobs
from scanwright.engine.ink.stream import SLAB, InkStream
from scanwright.engine.ink.threshold import CONTEXT
from scanwright.engine.records import Box
from tests.pages import PROSE, Sheet, bands, render, scanned
from tests.stages import ink_of


@st.composite
def blotchy_pages(draw):
    """Smoothed noise, several slabs high at times, so that blobs wind across their edges."""
    height, width = draw(st.integers(1, 3 * SLAB)), draw(st.integers(1, 90))
    noise = np.random.default_rng(draw(st.integers(0, 1000))).normal(size=(height, width))
    field = ndimage.gaussian_filter(noise, draw(st.sampled_from([0, 1, 3])))
    return np.clip(draw(st.integers(60, 250)) + 90 * field / (field.std() + 1e-9), 0, 255).astype(np.uint8)


@given(blotchy_pages(), st.lists(st.integers(0, 3 * SLAB), max_size=12))
def test_the_cut_into_bands_changes_nothing(page, cuts):
    whole, stream = ink_of(page), InkStream(page.shape[1])
    batches = [stream.feed(band) for band in np.split(page, sorted(cuts))] + [stream.finish()]
    assert np.array_equal(stream.grey, page)
    assert np.array_equal(np.concatenate([batch.dark for batch in batches]), whole.dark)
    for blobs in (stream.blobs, concatenate([batch.blobs for batch in batches])):
        assert all(np.array_equal(ours, theirs) for ours, theirs in zip(blobs, whole.blobs, strict=True))


@given(blotchy_pages())
def test_dark_blobs_are_the_components_that_scipy_finds(page):
    ink = ink_of(page)
    labels, count = ndimage.label(ink.dark, np.ones((3, 3)))
    blobs, places = ink.blobs, ndimage.find_objects(labels)
    dark = np.flatnonzero(~blobs.light)
    label_of = labels[blobs.run_y[blobs.first_run[dark]], blobs.run_left[blobs.first_run[dark]]]
    assert sorted(label_of) == list(range(1, count + 1))
    for blob, label in list(zip(dark, label_of, strict=True))[:: count // 50 + 1]:
        rows, columns = places[label - 1]
        box = Box(columns.start, rows.start, columns.stop, rows.stop)
        assert box == (blobs.left[blob], blobs.top[blob], blobs.right[blob], blobs.bottom[blob])
        assert np.array_equal(paint(blobs, [blob], box), labels[rows, columns] == label)
    assert np.array_equal(blobs.area[dark], np.bincount(labels.ravel())[label_of])


def test_a_blob_comes_out_soon_after_its_last_row():
    page = render("\n".join([PROSE] * 3))
    stream = InkStream(page.shape[1])
    fed = early = 0
    for band in bands(page, 10):
        fed += len(band)
        batch = stream.feed(band)
        assert (fed - batch.blobs.bottom <= SLAB + CONTEXT + 10).all()
        assert len(trace_blobs(batch.blobs).first_outline) == len(batch.blobs.left) + 1
        early += len(batch.blobs.left)
    assert early > 3 * len(stream.finish().blobs.left)


def test_white_letters_on_black_are_light_blobs_with_their_counters_open():
    black = render("Harbour 1953", font="sans", margin=30)
    dark, light = ink_of(black).blobs, ink_of(255 - black).blobs
    assert not dark.light.any()
    assert light.light.sum() == len(dark.left) == 11
    assert light.area[light.light].sum() == pytest.approx(dark.area.sum(), rel=0.15)


def test_the_cells_of_a_table_are_not_light_ink():
    sheet = Sheet(700, 400)
    for step in range(6):
        sheet.fill(50, 50 + 50 * step, 653, 53 + 50 * step).fill(50 + 120 * step, 50, 53 + 120 * step, 303)
    assert ink_of(scanned(sheet.pixels)).blobs.light.tolist() == [False]
