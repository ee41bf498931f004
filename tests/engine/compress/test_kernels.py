"""The kernels that work on packed bits and tallies agree with plain NumPy, SciPy and Pillow."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

from scanwright.engine.compress.bitmaps import bitmaps_of
from scanwright.engine.compress.residual import _smoothed
from scanwright.engine.compress.separation import PATCH, WHITE, separate
from scanwright.engine.compress.symbols import FEWEST_VOTERS, Matches, _vote
from scanwright.engine.ink.blobs import blobs_of, box_of, paint

SEEDS, SIDES, CHANNELS = st.integers(0, 1000), st.integers(1, 40), st.sampled_from([1, 3])


def unpacked(bitmaps, index):
    width, height = bitmaps.width[index], bitmaps.height[index]
    strips = bitmaps.words[bitmaps.first[index] :][: (width + 63) // 64 * height].reshape(-1, height)
    return np.unpackbits(np.ascontiguousarray(strips.T, ">u8").view(np.uint8), axis=1, count=width)


@given(SEEDS, st.integers(FEWEST_VOTERS, 20), st.integers(20, 150))
def test_a_symbol_is_the_majority_of_its_shapes(seed, voters, width):
    random = np.random.default_rng(seed)
    prints = random.random((voters, 12, width)) < 0.6
    prints[:, -2:] = False  # to keep them apart
    blobs = blobs_of(prints.reshape(-1, width))
    chosen = np.argsort(-blobs.area)[:voters].astype(np.int32)
    x, y = random.integers(0, 3, (2, voters), np.int32)
    votes = np.zeros((14, width + 2), int)
    for blob, left, top in zip(chosen, x, y, strict=True):
        shape = paint(blobs, [blob], box_of(blobs, blob))
        votes[top : top + shape.shape[0], left : left + shape.shape[1]] += shape
    majority = (2 * votes >= voters).astype(np.uint8)
    (box,) = ndimage.find_objects(majority)

    symbols, moved = _vote(bitmaps_of(blobs, chosen), Matches(np.zeros_like(x), x, y), np.ones(voters, bool))
    assert np.array_equal(unpacked(symbols, 0), majority[box])
    assert np.array_equal((moved.y, moved.x), (y - box[0].start, x - box[1].start))
    assert np.allclose((symbols.centre_y[0], symbols.centre_x[0]), ndimage.center_of_mass(majority[box]))


@given(SEEDS, SIDES, SIDES, CHANNELS, st.integers(1, 4))
def test_cells_hold_their_clear_paper_and_patches_count_their_ink(seed, height, width, channels, step):
    random = np.random.default_rng(seed)
    pixels = random.integers(0, 256, (height, width, channels), np.uint8)
    dark = random.random((height + 2, width)) < 0.05
    clear = ~ndimage.binary_dilation(dark, np.ones((3, 3)))[1:-1]
    layers, _ = separate(pixels, dark.view(np.uint8), step, WHITE)
    for row, column in np.ndindex(height // step, width // step):
        cell = np.s_[row * step : (row + 1) * step, column * step : (column + 1) * step]
        if clear[cell].any():
            assert np.abs(layers.paper[row, column] - pixels[cell][clear[cell]].mean(axis=0)).max() < 0.51
    counts = np.zeros(layers.patch_sums.shape[:2], int)
    np.add.at(counts, tuple(place // (PATCH * step) for place in np.nonzero(dark[1:-1])), 1)
    assert np.array_equal(layers.patch_sums[..., 0], counts)


@given(SEEDS, SIDES, SIDES, CHANNELS)
def test_smooth_paper_is_enlarged_as_pillow_does_it(seed, rows, columns, channels):
    random, patches = np.random.default_rng(seed), (-(-rows // PATCH), -(-columns // PATCH))
    cells, means = (random.integers(0, 256, (*shape, channels), np.uint8) for shape in ((rows, columns), patches))
    kept = random.integers(0, 2, patches, np.uint8)
    paper, where = _smoothed(cells, means, kept), kept.repeat(PATCH, 0).repeat(PATCH, 1)[:rows, :columns]
    for channel in range(channels):
        box = (0, 0, columns / PATCH, rows / PATCH)
        smooth = Image.fromarray(means[..., channel]).resize((columns, rows), Image.Resampling.BILINEAR, box)
        assert np.array_equal(paper[..., channel], np.where(where, cells[..., channel], smooth))
