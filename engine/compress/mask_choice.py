"""Chooses the masks that are worth trying on a page's print, and how much distortion it bears in each."""

import math
from typing import NamedTuple

from scanwright.engine.compress.print_quality import PrintQuality
from scanwright.engine.compress.proofreading import HARMFUL

BLURRED, FADED = 3.0, 100
"""Pixels of an edge at 300 dpi, and grey levels of contrast. A mask makes blobs of such print, or breaks it."""
SOFT, PALE, IN_WEAK_PRINT = 2.2, 145, 0.045
"""The same for print on which the eye sees a mask's distortion early, and the distortion from which it does."""
SHORT_PAGE, SMALL_PAGE, ON_SHORT_PAGE = 100, 3_000_000, 0.025
"""Words and pixels, as of a receipt. Its mask saves so few bytes that it is worth no more than that distortion."""
DOUBTFUL, IN_DOUBTFUL_PRINT = 0.12, 0.015
"""The share of words likely misread from which print has nothing to spare, and the distortion that it still bears."""
SMALLEST_FINE, THREEFOLD, SMALL_PRINT, LARGEST_FINE = 12, 15, 18, 24
"""Pixels of ascent. Below the first, print is ragged in any mask. Up to the second a finer mask has three times the
scan's resolution, and up to the third it is often needed. Above the last it is not resolution that a mask lacks."""
LARGEST_MASK = 40_000_000
"""Pixels of a finer mask, as of A4 at 600 dpi, which viewers still show without delay."""
IN_SMALL_PRINT = 0.065
"""The distortion from which small print looks ragged."""


class Trial(NamedTuple):
    factor: int
    """The mask's resolution in that of the scan."""
    bearable: float
    """The mean distortion up to which the page may keep it."""


def masks_to_try(quality: PrintQuality, step: int, words: int, pixels: int) -> list[Trial]:
    """Return the trials for a page, the cheapest mask first. `step` is that of its residual."""
    edge, bearable = quality.edge / max(step / 2, 1), HARMFUL
    if edge > BLURRED or quality.contrast < FADED:
        return []
    if quality.doubt > DOUBTFUL:
        bearable = IN_DOUBTFUL_PRINT
    elif words <= SHORT_PAGE and pixels <= SMALL_PAGE:
        bearable = ON_SHORT_PAGE
    elif edge > SOFT or quality.contrast < PALE:
        bearable = IN_WEAK_PRINT
    in_small_print = min(bearable, IN_SMALL_PRINT)
    trials = [Trial(1, in_small_print if quality.ascent <= SMALL_PRINT else bearable)]
    if SMALLEST_FINE <= quality.ascent <= LARGEST_FINE:
        factor = min(3 if quality.ascent <= THREEFOLD else 2, math.isqrt(LARGEST_MASK // pixels))
        if factor > 1:
            trials.append(Trial(factor, in_small_print))
    return trials
