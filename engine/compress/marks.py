"""Decides how finely each block of the paper is kept.

Beside strong ink, most detail is the blur of the letters, which their contrast hides. But pencil and faint print lie
there too, on the rules of a form or between the lines. Such a *mark* shows in cells that are well clear of the ink. It
is kept finely, unless the page has so many that they must be show-through or dirt.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.compress.patch_maps import by_block
from scanwright.engine.compress.separation import BLOCK, Layers
from scanwright.engine.ink.cells import dilate, measure_cells
from scanwright.engine.records import Bytes, Floats

LEAST_WAVE, LEAST_WAVE_OF_MARK = 24, 8
"""In the unit of JPEG's steps, in which a line 10 grey levels deep is about 20. Grain stays below the first."""
HIDDEN_BY_INK, FULLY_INKED = 0.35, 0.12
"""The wave that ink hides, for each grey level of its depth; and the share of ink in a block from which that holds."""
SHALLOWEST_MARK, ABOVE_GRAIN = 10, 2.5
"""Grey levels below the paper, and times as deep as its grain: the darkest cell of an ordinary block."""
SMOOTH_PAPER, ROUGHEST_GRAIN, GRAIN_WAVE = 4, 10, 3
"""Depths of grain between which it comes to drown the faintest marks; and its waves, for each grey level of depth."""
FEW_MARKS, MANY_MARKS = 1500, 5000
"""Blocks: a form filled in pencil, and a quarter of a sheet."""
FINE, ROUGH = 10, 20
"""JPEG steps for the lowest frequencies, on smooth paper with few marks, and on any other."""


class Fineness(NamedTuple):
    quantum: int
    least_waves: Floats
    """For each block; 0 keeps all."""


def fineness(layers: Layers, step: int, photograph: Bytes) -> Fineness:
    green = layers.paper.shape[2] // 2
    cells = np.ascontiguousarray(layers.paper[..., green])
    count, total = (by_block(layers.patch_sums[..., channel], np.add) for channel in (0, 1 + green))
    depth = cells[::BLOCK, ::BLOCK] - total / np.maximum(count, 1)
    hidden = HIDDEN_BY_INK * depth * np.minimum(count / (FULLY_INKED * (BLOCK * step) ** 2), 1)
    dips, in_photograph = _dips(cells, layers.whole[..., green]), by_block(photograph, np.maximum) > 0
    grain = float(np.median(dips[::2, ::2]))
    marked = (dips > max(SHALLOWEST_MARK, ABOVE_GRAIN * grain)) & ~in_photograph
    crowding, with_photographs = np.interp(
        [marked.sum(), (marked | in_photograph).sum()], (FEW_MARKS, MANY_MARKS), (0, 1)
    )
    waves = np.maximum(max(LEAST_WAVE, GRAIN_WAVE * min(grain, ROUGHEST_GRAIN)), hidden)
    waves[marked] = LEAST_WAVE_OF_MARK + crowding * (waves[marked] - LEAST_WAVE_OF_MARK)
    waves[in_photograph] = 0
    roughness = max(with_photographs, np.interp(grain, (SMOOTH_PAPER, ROUGHEST_GRAIN), (0, 1)))
    return Fineness(round(FINE + roughness * (ROUGH - FINE)), waves.astype(np.float32))


def _dips(paper: Bytes, whole: Bytes) -> NDArray[np.int16]:
    """Return how far each block's darkest cell that is well clear of ink lies below its paper."""
    near_ink = dilate((paper != whole).view(np.uint8), 1, 1)  # a cell that ink does not touch is the same in both
    darkest = by_block(measure_cells(paper | near_ink * np.uint8(255)).darkest, np.minimum)
    return by_block(measure_cells(paper).mean, np.maximum).astype(np.int16) - darkest
