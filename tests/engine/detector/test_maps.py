import numpy as np
import pytest
from PIL import Image

from scanwright.engine.detector import maps as maps_module
from scanwright.engine.detector.maps import BAND, GRID, HALO, PageMapper, maps_of
from scanwright.engine.detector.model import CELL, CORE, ZERO, DetectorNetwork
from scanwright.engine.errors import TrainedFileError
from scanwright.engine.network.models import LATIN
from tests.pages import render, scanned


class Mirror:
    """Answers with the pixels that it is shown, and notes how many rows those were."""

    def __init__(self):
        self.rows = []

    def run(self, cells):
        self.rows.append((len(cells) - 2) * CELL)
        return cells[1:-1, 1:-1]


def scaled_page(grey, shrink):
    cells = maps_of(Mirror().run, grey, shrink).outputs
    return cells.reshape(len(cells), -1, CELL, CELL).swapaxes(1, 2).reshape(len(cells) * CELL, -1)


@pytest.fixture(scope="module")
def network():
    return DetectorNetwork()


@pytest.fixture(scope="module")
def tall_page():
    return scanned(np.tile(render(size=21, margin=10)[:, :250], (8, 1))[:1500])


@pytest.mark.parametrize(("shrink", "method"), [(1, "BOX"), (3, "BOX"), (0.5, "BILINEAR")])
def test_the_page_is_scaled_as_pillow_scales_it(shrink, method):
    grey = np.random.default_rng(0).integers(0, 256, (1440, 48), np.uint8)
    wanted = Image.fromarray(grey).resize((int(48 / shrink), int(1440 / shrink)), Image.Resampling[method])
    assert abs(scaled_page(grey, shrink).astype(int) - wanted).max() <= 1


@pytest.mark.parametrize("shrink", [0.7, 1, 1.37, 3.1])
@pytest.mark.parametrize("step", [1, 333])
def test_a_page_that_arrives_in_pieces_gets_the_maps_of_the_whole(network, tall_page, shrink, step):
    mapper = PageMapper(network.run, shrink)
    for rows in [*range(0, len(tall_page), step), len(tall_page)]:
        mapper.advance(tall_page[:rows])
    assert np.array_equal(mapper.finish(tall_page).outputs, maps_of(network.run, tall_page, shrink).outputs)


def test_bands_are_small_and_little_is_left_for_the_end():
    mirror, grey = Mirror(), np.zeros((10 * BAND + 100, 20), np.uint8)
    mapper = PageMapper(mirror.run, 1)
    mapper.advance(grey)
    assert len(mirror.rows) == 10
    mapper.finish(grey)
    assert len(mirror.rows) == 11
    assert max(mirror.rows) == BAND + 2 * HALO


def test_the_seams_between_bands_do_not_show(network, tall_page, monkeypatch):
    banded = maps_of(network.run, tall_page, 1.4).outputs[..., CORE] > ZERO
    monkeypatch.setattr(maps_module, "BAND", 100 * GRID)
    whole = maps_of(network.run, tall_page, 1.4).outputs[..., CORE] > ZERO
    assert (banded != whole).sum() < 0.005 * whole.sum()


def test_another_network_is_refused():
    with pytest.raises(TrainedFileError, match="not a line finder"):
        DetectorNetwork(LATIN.path)
