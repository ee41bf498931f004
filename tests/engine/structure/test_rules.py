import cmath
import math

import numpy as np
import pytest

from scanwright.engine.layout.boxes import Boxes
from scanwright.engine.structure.rules import find_rules
from tests.pages import Sheet, scanned, skewed


@pytest.mark.parametrize(("paper", "ink"), [(255, 0), (255, 190), (190, 255)])
@pytest.mark.parametrize("degrees", [0, 3])
def test_a_rule_is_followed_through_its_crossings_whatever_its_colour(paper, ink, degrees):
    sheet = Sheet(700, 500, paper).fill(50, 200, 650, 203, ink).fill(300, 60, 303, 440, ink)
    grey = scanned(skewed(sheet.pixels, degrees, paper), blur=0.5, noise=3)
    corners = Boxes(*np.array([[100, 100, 110, 110], [600, 400, 610, 410]], np.float64).T)
    rules = find_rules(grey, cmath.rect(1, math.radians(degrees)), corners, 28)
    assert rules.across.width == pytest.approx([600], abs=10)
    assert rules.down.height == pytest.approx([380], abs=10)


@pytest.mark.parametrize("degrees", [0, 1, -4])
@pytest.mark.parametrize("at", range(200, 204))
def test_a_hairline_is_found_wherever_it_lies_between_the_rows_that_are_looked_at(at, degrees):
    sheet = Sheet(700, 500).fill(50, at, 650, at + 1, 0).fill(at, 60, at + 1, 440, 0)
    corners = Boxes(*np.array([[100, 100, 110, 110], [600, 400, 610, 410]], np.float64).T)
    rules = find_rules(skewed(sheet.pixels, degrees), cmath.rect(1, math.radians(degrees)), corners, 56)
    assert rules.across.width == pytest.approx([600], abs=12)
    assert rules.down.height == pytest.approx([380], abs=12)


@pytest.mark.parametrize("shape", [(1, 1), (3, 400), (400, 3)])
def test_a_page_narrower_than_an_edge_has_no_rules(shape):
    grey = np.random.default_rng(1).integers(0, 256, shape, np.uint8)
    rules = find_rules(grey, 1 + 0j, Boxes(*np.array([[0.0], [0], [1], [1]])), 1000)
    assert len(rules.across.left) == len(rules.down.left) == 0


def test_the_edges_of_words_are_no_rules():
    grey = Sheet(700, 200).text(50, 100, "IMMENSE MILLS", font="serif", size=60).pixels
    words = Boxes(*np.array([[50, 60, 315, 100], [328, 60, 505, 100]], np.float64).T)
    rules = find_rules(grey, 1 + 0j, words, 20)
    assert not len(rules.across.left)
    assert not len(rules.down.left)
