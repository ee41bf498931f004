"""Tells whether print runs on to the end of a scan, as it does where a feeder has cut a long sheet short.

Print has sharp steps both down and across in one place. A sheet's end, a streak and a backing have them one way only.
"""

import numpy as np

from scanwright.engine.records import Dpi, Pixels
from scanwright.engine.sheet.overview import overview

_LAG = 2  # pixels of the overview over which a sharp edge rises
_STEP = 40  # grey levels: faded thermal print has more, grain less
_FEWEST_CORNERS = 60  # pixels with both steps: a short word has them, dust and the corners of a sheet do not


def ends_in_print(pixels: Pixels, dpi: Dpi, within_mm: float) -> bool:
    end = overview(pixels[-round(within_mm / 25.4 * dpi[1]) :], dpi).astype(np.int16)
    down, across = (np.abs(end[_LAG:, _LAG:] - other) > _STEP for other in (end[:-_LAG, _LAG:], end[_LAG:, :-_LAG]))
    return bool(np.count_nonzero(down & across) >= _FEWEST_CORNERS)
