import numpy as np
import pytest

from scanwright.drivers.sane.padding import without_padding

DPI = 25.4  # a scanline to the millimetre


@pytest.mark.parametrize("channels", [(), (3,)])
@pytest.mark.parametrize(
    ("tone", "sheet", "last_ink", "kept"),
    [
        (244, 279, 250, 279),
        (244, 120, 100, 120),
        (244, 356, 100, 356),
        (255, 297, 100, 297),  # white paper, whose end does not show
        (255, 356, 340, 356),
        (255, 297, 0, 297),  # blank, but for the shadow of its edge
    ],
)
def test_the_sheet_is_kept_whole_and_the_white_after_it_is_not(tone, sheet, last_ink, kept, channels):
    page = np.full((356, 40, *channels), 255, np.uint8)
    page[:sheet] = tone
    page[0] = page[last_ink] = 0
    bands = without_padding(np.array_split(page, 23), DPI, lambda: None)
    assert np.array_equal(np.concatenate(list(bands)), page[:kept])
