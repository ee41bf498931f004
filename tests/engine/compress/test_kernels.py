"""The kernels that work on packed bits and tallies agree with plain NumPy and SciPy."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft, ndimage

from scanwright.engine.compress.bitmaps import bitmaps_of
from scanwright.engine.compress.separation import BLOCK, PATCH, WHITE, separate
from scanwright.engine.compress.symbols import FEWEST_VOTERS, Matches, _vote
from scanwright.engine.compress.thinning import DEAD_ZONE, thinned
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


@given(SEEDS, st.integers(10, 30))
def test_thinning_sets_a_block_s_waves_on_the_steps_or_drops_them(seed, quantum):
    block = np.random.default_rng(seed).integers(90, 170, (BLOCK, BLOCK), np.uint8)
    steps, waves = np.full((BLOCK, BLOCK), quantum, np.float32), fft.dctn(block.astype(float), norm="ortho").ravel()

    def thinned_by(threshold):
        return thinned(block, steps, np.full((1, 1), threshold, np.float32))

    kept = fft.dctn(thinned_by(1).astype(float), norm="ortho").ravel()[1:] / quantum
    assert np.abs(kept - np.rint(kept)).max() < 0.2 and np.abs(kept - waves[1:] / quantum).max() < DEAD_ZONE + 0.2
    assert np.array_equal(thinned_by(0), block)
    assert np.abs(thinned_by(np.abs(waves[1:]).max() + 1) - block.mean()).max() <= 0.5
