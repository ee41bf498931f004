"""Codes parts of the scan with their tones, as a JPEG that is as fine as their print or picture needs.

Its steps are the same for all frequencies, since a letter's form lies in the high ones. They follow the contrast of the
palest print, and each block drops the waves that its own contrast hides.
"""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.compress.atlas import Atlas, Scan, pack
from scanwright.engine.compress.coded import Raster, Tones
from scanwright.engine.compress.hues import hues_of
from scanwright.engine.compress.jpeg import NO_WAVES, Plane, jpeg_raster
from scanwright.engine.compress.patch_maps import by_block
from scanwright.engine.compress.print_quality import PrintQuality
from scanwright.engine.compress.separation import BLOCK
from scanwright.engine.ink.cells import dilate, erode, measure_cells
from scanwright.engine.records import Bytes, Floats

QUANTUM_PER_CONTRAST, FINEST, COARSEST = 0.22, 6, 30
"""The JPEG step for each grey level of the print's contrast, and its bounds. The coarsest still holds a pencil line."""
WAVE_PER_CONTRAST, WAVE_PER_GRAIN, HIDDEN_STEPS = 0.35, 1.2, 1.05
"""The weakest wave that a block keeps: for each grey level of its own range, and of a blank block's; and at most."""
STRONGEST_LOST = 40
"""No stronger wave is dropped anywhere, so that edges stay clean."""
SHARP_EDGE = 1.6
"""Pixels over which an edge rises in a scan that is in focus."""
TINY_PRINT = 10
"""Pixels of ascent, below which the step shrinks with the print."""
DOUBTFUL, DOUBTFUL_CARE = 0.25, 0.55
"""The share of words that are likely misread, as in handwriting, from which the step is multiplied by the second."""
UNKNOWN = 18
"""The step where there is no word to measure."""
LEAST_WAVE, LEAST_WAVE_OF_PAPER, BARE_WAVE_PER_CONTRAST = 6, 22, 0.45
"""The weakest wave that is kept in print, and away from it; and there, for each grey level of the block's range."""
PICTURE = Plane(quantum=7, rise=0.12, mean_quantum=6, least_waves=0)
PICTURE_HUES = Plane(quantum=8, rise=0.12, mean_quantum=6, least_waves=0)
"""About as fine as a JPEG of quality 85."""
PRINT_HUES = Plane(quantum=12, rise=0.1, mean_quantum=8, least_waves=14)
MEAN_QUANTUM = 10
SHARPENING = 60
"""Per cent, which gives a reduced picture back what a viewer blurs as it enlarges it."""


def print_tones(scan: Scan, area: Bytes, quality: PrintQuality | None) -> Tones:
    """Return the blocks of the residual that are 1 in `area`, coded for print of that quality."""
    atlas, reduction = pack(scan, area), least_reduction(scan)
    luma = _luma(atlas.scan, reduction)
    quantum = _quantum(quality, 1)
    brightness = Plane(quantum, 0, MEAN_QUANTUM, _least_waves(_ranges(luma), quantum))
    return Tones(_coded(atlas, luma, reduction, brightness, PRINT_HUES), atlas.windows)


def picture_tones(scan: Scan, area: Bytes) -> Tones:
    """Return the blocks of the residual that are 1 in `area`, coded as a good photograph of about 300 dpi."""
    atlas, reduction = pack(scan, area), least_reduction(scan)
    luma = _luma(atlas.scan, reduction)
    return Tones(_coded(atlas, luma, reduction, PICTURE, PICTURE_HUES), atlas.windows)


def least_reduction(scan: Scan) -> int:
    """Return how many pixels of the scan, each way, make one of about 300 dpi."""
    return max(scan.step // 2, 1)


def page_tones(scan: Scan, printed: Bytes, hidden: Bytes, quality: PrintQuality | None, reduction: int) -> Raster:
    """Return the whole page. `printed` is 1 for the residual's blocks with print, and `hidden` for covered ones."""
    quantum, side = _quantum(quality, reduction), BLOCK * scan.step / reduction
    ranges = _ranges(luma := _luma(scan, reduction))
    grain = min(WAVE_PER_GRAIN * float(np.percentile(ranges, 25)), COARSEST)
    waves = np.maximum(_least_waves(ranges, quantum), grain)
    bare = _reaching(printed, side, luma.size, BLOCK) == 0
    waves[bare] = np.maximum(BARE_WAVE_PER_CONTRAST * ranges[bare], max(grain, min(2 * quantum, LEAST_WAVE_OF_PAPER)))
    waves = np.minimum(waves, STRONGEST_LOST)
    waves[_reaching(1 - erode(hidden, 1, 1), side, luma.size, BLOCK) == 0] = NO_WAVES
    return _coded(Atlas(scan, printed, ()), luma, reduction, Plane(quantum, 0, MEAN_QUANTUM, waves), PRINT_HUES)


def _quantum(quality: PrintQuality | None, reduction: int) -> float:
    """Return the JPEG's step. Blur leaves the form of a letter in weaker waves, and reducing weakens them all."""
    if quality is None:
        return UNKNOWN
    care = min(quality.ascent / reduction / TINY_PRINT, DOUBTFUL_CARE if quality.doubt > DOUBTFUL else 1)
    weakening = max(reduction, quality.edge / SHARP_EDGE)
    return max(min(QUANTUM_PER_CONTRAST * quality.contrast / weakening, COARSEST) * care, FINEST)


def _least_waves(ranges: Floats, quantum: float) -> Floats:
    """Return the weakest wave that each block of print keeps. Strong print hides what is less than a step or so."""
    return np.clip(WAVE_PER_CONTRAST * ranges, LEAST_WAVE, max(HIDDEN_STEPS * quantum, LEAST_WAVE))


def _ranges(luma: Image.Image) -> Floats:
    """Return the grey levels from each block's darkest pixel to its lightest."""
    cells = measure_cells(np.array(luma))
    return (by_block(cells.lightest, np.maximum) - by_block(cells.darkest, np.minimum)).astype(np.float32)


def _luma(scan: Scan, reduction: int) -> Image.Image:
    image = Image.fromarray(scan.grey)
    if reduction == 1:
        return image
    return image.reduce(reduction).filter(ImageFilter.UnsharpMask(0.8, SHARPENING, 0))


def _coded(atlas: Atlas, luma: Image.Image, reduction: int, brightness: Plane, colours: Plane) -> Raster:
    """Return the atlas as a JPEG. If it has windows, what none of them shows is left flat."""
    hues, side = hues_of(atlas.scan, luma, reduction, atlas.area), BLOCK * atlas.scan.step / reduction
    planes = [luma, *hues.planes]
    if atlas.windows and not atlas.area.all():
        squares = [BLOCK, *[BLOCK if hues.are_sharp else 2 * BLOCK] * len(hues.planes)]
        planes = [_blanked(plane, atlas.area, side, square) for plane, square in zip(planes, squares, strict=True)]
    image = Image.merge("YCbCr" if hues.planes else "L", planes)
    return jpeg_raster(image, brightness, colours, halve_hues=not hues.are_sharp, step=reduction)


def _reaching(area: Bytes, side: float, size: tuple[int, int], square: int) -> Bytes:
    """Return 1 for each square of an image of that size that reaches into the area, whose own have `side` pixels."""
    for axis, length in enumerate(size[::-1]):
        starts, sums = np.arange(0, length, square), np.cumsum(np.insert(area, 0, 0, axis), axis, np.int32)
        first, last = ((at // side).astype(int).clip(0, area.shape[axis] - 1) for at in (starts, starts + square - 1))
        area = (sums.take(last + 1, axis) > sums.take(first, axis)).view(np.uint8)
    return area


def _blanked(plane: Image.Image, area: Bytes, side: float, square: int) -> Image.Image:
    """Return the plane with its squares flat, unless they reach into the area. Those beside it keep their mean."""
    shown, means = _reaching(area, side, plane.size, square), np.asarray(plane.reduce(square))
    beside = dilate(shown, 1, 1) > 0
    levels = np.where(beside, means, np.uint8(np.median(means[beside])))
    box = (0, 0, plane.width / square, plane.height / square)
    flat, where = (
        Image.fromarray(one).resize(plane.size, Image.Resampling.NEAREST, box) for one in (levels, shown * 255)
    )
    flat.paste(plane, mask=where)
    return flat
