from unittest import mock

import numpy as np
import pytest

from scanwright.engine import Reader
from scanwright.engine.detector.model import DetectorNetwork
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.reading import prefetch
from tests.pages import PROSE, Sheet, bands, scanned, skewed


@pytest.fixture(scope="module")
def reader():
    return Reader(compression=None)


@pytest.fixture
def network_calls():
    with mock.patch.object(LineNetwork, "read", autospec=True, side_effect=LineNetwork.read) as read:
        yield read


def letter():
    return scanned(Sheet(1500, 1800).text(60, 120, PROSE).text(60, 700, PROSE.upper(), size=30).pixels)


def fed(reader, pixels):
    reader.new_document()
    stream = reader.start_page()
    for band in bands(pixels, 64):
        stream.feed(band)
    return stream


def test_lines_that_the_head_has_passed_need_no_network_after_the_last_scanline(reader, network_calls, monkeypatch):
    monkeypatch.setattr(prefetch, "IDLE_SHARE", 0)
    stream = fed(reader, letter())
    network_calls.reset_mock()
    assert stream.finish().text.split() == PROSE.split() + PROSE.upper().split()
    assert not network_calls.called


def test_bands_that_the_head_has_passed_need_no_finder_after_the_last_scanline(reader, monkeypatch):
    monkeypatch.setattr(prefetch, "IDLE_SHARE", 0)
    pixels = np.vstack([letter()] * 2)
    with mock.patch.object(DetectorNetwork, "run", autospec=True, side_effect=DetectorNetwork.run) as answer:
        reader.read(pixels)
        bands_of_page, stream = answer.call_count, fed(reader, pixels)
        answer.reset_mock()
        stream.finish()
    assert answer.call_count < bands_of_page - 1


@pytest.mark.parametrize("lay", [np.asarray, lambda page: skewed(page, 3), np.rot90, lambda page: np.rot90(page, 2)])
def test_prefetching_does_not_change_the_page(reader, monkeypatch, lay):
    monkeypatch.setattr(prefetch, "IDLE_SHARE", 0)
    streamed = fed(reader, lay(letter())).finish()
    reader.new_document()
    assert streamed == reader.read(lay(letter()))


def test_a_scanner_that_never_keeps_the_reader_waiting_gets_one_round(reader, monkeypatch):
    monkeypatch.setattr(prefetch, "IDLE_SHARE", 1e9)
    recogniser = reader.document.alphabetic
    with mock.patch.object(recogniser, "find_lines", side_effect=recogniser.find_lines) as layout:
        fed(reader, letter())
    assert layout.call_count == 1


def test_lines_read_before_the_language_was_known_are_read_again(monkeypatch):
    monkeypatch.setattr(prefetch, "IDLE_SHARE", 0)
    text = "Каждое утро в порту открывается контора, когда первые\nлодки возвращаются с моря. Это было очень давно."
    page = fed(Reader("auto", compression=None), scanned(Sheet(1500, 900).text(60, 120, text).pixels)).finish()
    assert page.text.split() == text.split()
