"""Where a glyph stands on its line and how wide it is: all that tells o from O, or a comma from an apostrophe.

Heights are 0 at the baseline, 1 at the mean line and 1.4 at the ascender line, whatever the font's proportions.
Each class has two usual statures, since figures are lining or old-style, and an italic f descends.
"""

import math

import numpy as np

from scanwright.engine.kernels.decorators import inlined, kernel

ASCENDER = 1.4
MODES = 2
STATURE = np.dtype(
    [
        ("top", np.float32),
        ("bottom", np.float32),
        ("log_width", np.float32),  # of the width in x-heights
        ("top_spread", np.float32),
        ("bottom_spread", np.float32),
        ("width_spread", np.float32),
        ("rarity", np.float32),  # nats; 0 for a class's only stature
    ]
)


@kernel
def line_height(above_baseline: float, x_height: float, ascent: float) -> float:
    """Return a height in pixels as a height on the line."""
    if above_baseline <= x_height:
        return above_baseline / x_height
    if above_baseline >= ascent:
        return ASCENDER + (above_baseline - ascent) / x_height
    return 1 + (ASCENDER - 1) * (above_baseline - x_height) / (ascent - x_height)


@inlined
def _surprise(deviations: float) -> float:
    """Return half the square near zero, but less far out, since a speck or a break moves an edge a long way."""
    return 3.0 * math.log(1.0 + deviations * deviations / 6.0)


@inlined
def stature_cost(usual: np.record, top: float, bottom: float, log_width: float, width_weight: float) -> float:
    """Return how surprising a glyph's extent is for one usual stature, in nats."""
    return (
        usual.rarity
        + _surprise((top - usual.top) / usual.top_spread)
        + _surprise((bottom - usual.bottom) / usual.bottom_spread)
        + width_weight * _surprise((log_width - usual.log_width) / usual.width_spread)
    )
