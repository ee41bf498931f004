import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.ink.enhance import IDENTITY, Enhancer, ImageFilters, enhance, load_kernels
from scanwright.engine.ink.grey import to_grey
from tests.pages import bands


def random_kernels(random):
    return ImageFilters(tuple(np.array(IDENTITY.numbers) + random.normal(0, 0.2, 27)))


@pytest.mark.parametrize("shape", [(70, 50), (70, 50, 3), (1, 1)])
def test_the_identity_gives_the_plain_grey(shape):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert np.array_equal(enhance(pixels, IDENTITY), to_grey(pixels))


@given(st.integers(1, 80), st.integers(1, 40), st.integers(1, 40), st.integers(0, 999))
def test_any_cut_into_bands_gives_what_scipy_does(height, width, band_height, seed):
    random = np.random.default_rng(seed)
    pixels, kernels = random.integers(0, 256, (height, width, 3), np.uint8), random_kernels(random)
    expected = np.maximum(pixels @ kernels.mix.astype(float), 0)
    for weights in kernels.convolutions:
        expected = np.maximum(ndimage.correlate(expected, weights, mode="nearest"), 0)

    enhancer = Enhancer(kernels)
    rows = [enhancer.feed(band) for band in [pixels[:0], *bands(pixels, band_height), pixels[:0]]]
    streamed = np.concatenate([*rows, enhancer.finish()])
    assert np.array_equal(streamed, enhance(pixels, kernels))
    assert np.abs(streamed - np.minimum(expected, 255)).max() < 0.51


def test_each_convolution_has_its_symmetry_and_six_free_numbers():
    first, second, third, fourth = convolutions = random_kernels(np.random.default_rng(1)).convolutions
    assert np.array_equal(first, first[::-1])
    assert np.array_equal(second, second[:, ::-1])
    assert np.array_equal(third, third.T)
    assert np.array_equal(fourth, fourth[::-1, ::-1].T)
    assert [len(np.unique(weights)) for weights in convolutions] == [6] * 4


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_kernels_come_back_from_their_file(tmp_path, encoding):
    kernels = random_kernels(np.random.default_rng(2))
    (tmp_path / "k.json").write_text(kernels.to_json(), encoding)
    assert load_kernels(tmp_path / "k.json") == kernels


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "later release"),
        ({"mix": [1, 0]}, "3 numbers"),
        ({"mix": [5, 0, 0]}, "from -4 to 4"),
        ({"mix": [float("nan"), 0, 0]}, "from -4 to 4"),
        ({"vertical": None}, "not a file made by"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(tmp_path, change, message):
    (tmp_path / "k.json").write_text(json.dumps(json.loads(IDENTITY.to_json()) | change))
    with pytest.raises(TrainedFileError, match=message):
        load_kernels(tmp_path / "k.json")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(TrainedFileError, match=r"gone\.json cannot be read"):
        load_kernels(tmp_path / "gone.json")
