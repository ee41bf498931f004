import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

from scanwright.engine.ink.cells import blur, dilate, erode
from scanwright.engine.ink.grey import to_grey
from tests.pages import PROSE, Sheet, render, scanned
from tests.stages import ink_of

TEXT = render(font="sans")


def disagreement(page, ideal=TEXT):
    """Pixels on the wrong side, as a share of the ink."""
    return (ink_of(page).dark != (ideal < 128)).sum() / (ideal < 128).sum()


@given(st.integers(0, 1000), st.floats(0, 1), st.sampled_from([1, 3, 40, 300]))
def test_black_and_white_comes_out_bit_for_bit(seed, share, grain):
    dark = (np.random.default_rng(seed).random((600 // grain, 300 // grain)) < share).repeat(grain, 0).repeat(grain, 1)
    page = np.where(dark, 0, 255).astype(np.uint8)
    assert np.array_equal(ink_of(page).dark, dark)
    beside_grey = np.pad(page, ((0, 0), (0, 1)), constant_values=128)
    assert np.array_equal(ink_of(beside_grey).dark[:, :-1], dark)


@pytest.mark.parametrize(("ink", "paper"), [(0, 255), (30, 200), (20, 120), (190, 245)])
def test_strokes_keep_their_width_on_any_paper(ink, paper):
    assert disagreement(scanned(render(font="sans", ink=ink, paper=paper), noise=2)) < 0.15


def test_a_shadow_leaves_no_ink_and_hides_none():
    light = np.interp(np.arange(TEXT.shape[1]), [0, 500, 700], [0.35, 0.5, 1])
    assert disagreement(scanned((TEXT * light).astype(np.uint8), noise=2)) < 0.15


@pytest.mark.parametrize("noise", [1, 5, 12])
def test_blank_paper_has_no_ink(noise):
    assert ink_of(scanned(np.full((700, 700), 215, np.uint8), noise=noise)).dark.sum() <= 3


def test_show_through_is_left_out():
    behind = scanned(np.roll(TEXT[:, ::-1], 25, axis=0), blur=2, noise=0) / 255
    assert disagreement(scanned((TEXT * (0.82 + 0.18 * behind)).astype(np.uint8), noise=2)) < 0.15


@pytest.mark.parametrize("panel", [110, 170, 220])
def test_a_grey_panel_is_paper_for_the_text_on_it(panel):
    plain = Sheet(1400, 700).text(110, 150, PROSE, font="sans").pixels
    shaded = Sheet(1400, 700).fill(90, 100, 1350, 570, panel).text(110, 150, PROSE, font="sans").pixels
    assert disagreement(shaded, plain) < 0.15


def test_hairlines_hold_their_letters_together():
    sharp = render(size=34)
    assert len(ink_of(scanned(sharp, blur=0.9, noise=2)).blobs.left) < 1.05 * len(ink_of(sharp).blobs.left)


@given(st.integers(1, 30), st.integers(1, 30), st.integers(0, 9), st.integers(0, 9))
def test_morphology_agrees_with_scipy(height, width, across, down):
    values = np.random.default_rng(height).integers(0, 256, (height, width), np.uint8)
    window = (2 * down + 1, 2 * across + 1)
    assert np.array_equal(dilate(values, across, down), ndimage.maximum_filter(values, window, mode="nearest"))
    assert np.array_equal(erode(values, across, down), ndimage.minimum_filter(values, window, mode="nearest"))


@given(st.integers(1, 30), st.integers(1, 70))
def test_blur_is_the_mean_of_eight_by_eight_cells(height, width):
    values = np.random.default_rng(height).integers(0, 256, (height, width), np.uint8)
    assert np.array_equal(
        blur(values), ndimage.correlate(values.astype(int), np.ones((8, 8), int), mode="nearest") // 64
    )


def test_grey_is_the_luma_that_pillow_computes():
    colour = np.random.default_rng(0).integers(0, 256, (40, 50, 3), np.uint8)
    assert np.abs(to_grey(colour).astype(int) - np.asarray(Image.fromarray(colour).convert("L"))).max() <= 1
    assert to_grey(np.full((1, 1, 3), 255, np.uint8)) == 255
