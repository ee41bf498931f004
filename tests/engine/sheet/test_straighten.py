import numpy as np
import pytest

from scanwright.engine.sheet.straighten import straightened
from tests.documents import worded
from tests.pages import PROSE


@pytest.mark.parametrize(
    ("text", "degrees", "skew", "straight"),
    [
        (PROSE, 2, 2, True),
        (PROSE, -91, -1, True),
        (PROSE, 0.1, 0.1, False),
        (PROSE, 0, 2, False),
        ("PAID", 9, 9, False),
    ],
    ids=["skewed", "sideways", "nearly level", "level lines", "a slanted stamp alone"],
)
def test_a_page_is_straightened_only_when_its_lines_ask_for_it(text, degrees, skew, straight):
    page = worded(text, degrees=degrees, skew=skew)
    result = straightened(page, np.full((page.height, page.width), 255, np.uint8))
    assert result.straight == straight and result.blocks == page.blocks
