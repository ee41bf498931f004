import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanwright.engine.network.strip import ASCENT, BASELINE, FRAME, HEIGHT, MOST_WIDENING, cut_along, widening_for

XS = np.array([100, 500], np.float32)
LEVEL = np.array([120, 120], np.float32)


def bars(ascent=34, paper=230, ink=30, baseline=lambda x: 120):
    """Strokes as tall as capitals, 8 pixels wide, from x = 100 to 500."""
    page = np.full((260, 600), paper, np.uint8)
    for x in range(100, 500, 28):
        bottom = round(baseline(x + 4))
        page[bottom - ascent : bottom, x : x + 8] = ink
    return page


def inked_rows(strip):
    return np.flatnonzero(strip.pixels.max(axis=1) > 160).tolist()


@pytest.mark.parametrize("ascent", [9, 17, 34, 75])
def test_print_of_any_size_stands_between_the_same_rows(ascent):
    strip = cut_along(bars(ascent), 100, 500, XS, LEVEL, ascent)
    assert inked_rows(strip) == list(range(BASELINE - ASCENT, BASELINE))


def test_a_curved_baseline_is_followed():
    def curve(x):
        return 120 + ((x - 300) / 40) ** 2

    xs = np.linspace(100, 500, 30, dtype=np.float32)
    strip = cut_along(bars(baseline=curve), 100, 500, xs, curve(xs), 34)
    assert inked_rows(strip) == list(range(BASELINE - ASCENT, BASELINE))


@pytest.mark.parametrize("widening", [1, 1.5])
def test_frames_map_back_to_the_page(widening):
    page = np.full((260, 600), 255, np.uint8)
    page[86:120, 333:339] = 0
    strip = cut_along(page, 100, 500, XS, LEVEL, 34, widening)
    middle = np.average(np.arange(strip.pixels.shape[1]) + 0.5, weights=strip.pixels.sum(axis=0))
    assert strip.x_of(middle / FRAME - 0.5) == pytest.approx(336, abs=0.3)


def test_faint_print_and_light_print_give_the_strip_of_black_print():
    black = cut_along(bars(), 100, 500, XS, LEVEL, 34).pixels.astype(int)
    faint = cut_along(bars(paper=180, ink=140), 100, 500, XS, LEVEL, 34).pixels
    light = cut_along(bars(paper=20, ink=220), 100, 500, XS, LEVEL, 34, light=True).pixels
    assert black.max() == 255
    assert np.abs(black - faint).max() < 10
    assert np.abs(black - light).max() < 10


def test_the_grain_of_bare_paper_is_not_raised_to_ink():
    paper = np.random.default_rng(0).normal(200, 2, (260, 600)).astype(np.uint8)
    assert cut_along(paper, 100, 500, XS, LEVEL, 34).pixels.max() < 100


def test_a_hairline_survives_shrinking_wherever_it_falls():
    for x in range(300, 304):
        page = np.full((260, 600), 255, np.uint8)
        page[52:120, x] = 0
        assert cut_along(page, 100, 500, XS, LEVEL, 68).pixels.max() > 200


def test_only_condensed_print_is_widened():
    assert widening_for(np.array([22, 8, 24, 21]), 34) == 1
    assert 1.3 < widening_for(np.array([14, 14, 13, 14]), 34) < 1.6
    assert widening_for(np.array([2]), 34) == MOST_WIDENING
    assert widening_for(np.array([]), 34) == 1


@given(st.integers(-50, 90), st.integers(0, 90), st.integers(-80, 140), st.integers(-30, 30), st.floats(0, 90))
def test_a_line_may_leave_the_page(left, width, y, fall, ascent):
    xs, ys = np.array([left, left + width], np.float32), np.array([y, y + fall], np.float32)
    strip = cut_along(np.rot90(np.full((70, 50), 200, np.uint8)), left, left + width, xs, ys, ascent)
    assert strip.pixels.shape[0] == HEIGHT
    assert strip.pixels.shape[1] % FRAME == 0
    assert strip.pixels.max() < 30
