"""Gives tones their colours, which the compressor holds only as cells, at the resolution of their brightness.

Within a stroke and its ground, hue goes with brightness. So where print is vivid, each pixel's hue is worked out from
its brightness, by the slope that the cells around it show, as a guided filter does. Elsewhere the cells' own will do.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image

from scanwright.engine.compress.atlas import Scan
from scanwright.engine.compress.jpeg import image_of
from scanwright.engine.compress.separation import BLOCK
from scanwright.engine.records import Bytes, Floats

VIVID_STEP, VIVID_SHARE = 14, 0.01
"""Levels of chroma between neighbouring cells, and the share of a print's cells with such a step if it is vivid."""
FLAT = 30.0
"""The variance of brightness below which cells show no slope."""


class Hues(NamedTuple):
    planes: list[Image.Image]
    """Cb and Cr; none for a grey scan."""
    are_sharp: bool
    """True if they have detail that a JPEG must keep at full resolution."""


def hues_of(scan: Scan, luma: Image.Image, reduction: int, printed: Bytes) -> Hues:
    """Return the hues at the size of `luma`, the scan's reduced brightness. `printed` is 1 for blocks with print."""
    if scan.cells.shape[2] == 1:
        return Hues([], are_sharp=False)
    guide, *chroma = image_of(scan.cells).convert("YCbCr").split()
    across, down = (length * reduction / scan.step for length in luma.size)
    box, are_sharp = (0, 0, min(across, guide.width), min(down, guide.height)), _is_vivid(chroma, printed)
    if not are_sharp or reduction >= scan.step:
        return Hues([hue.resize(luma.size, Image.Resampling.NEAREST, box) for hue in chroma], are_sharp)
    brightness, planes = np.asarray(guide, np.float32), []
    mean = _around(brightness)
    variance = _around(brightness**2) - mean**2
    for hue in (np.asarray(hue, np.float32) for hue in chroma):
        slope = (_around(brightness * hue) - mean * _around(hue)) / (variance + FLAT)
        parts = (Image.fromarray(part) for part in (slope, hue - slope * brightness))
        slope, offset = (np.asarray(part.resize(luma.size, Image.Resampling.BILINEAR, box)) for part in parts)
        planes.append(Image.fromarray((slope * np.asarray(luma) + offset + 0.5).clip(0, 255).astype(np.uint8)))
    return Hues(planes, are_sharp)


def _is_vivid(chroma: list[Image.Image], printed: Bytes) -> bool:
    steps = np.maximum(*(np.abs(np.diff(np.asarray(hue)[::2].astype(np.int16))) for hue in chroma))
    within = printed.repeat(BLOCK // 2, axis=0).repeat(BLOCK, axis=1)[: len(steps), : steps.shape[1]]
    return bool(np.count_nonzero((steps > VIVID_STEP) & (within > 0)) > VIVID_SHARE * np.count_nonzero(within))


def _around(cells: Floats) -> Floats:
    """Return the mean of each three by three cells."""
    padded = np.pad(cells, 1, "edge")
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / np.float32(9)
