"""Cuts a text line out of the grey page as the network sees it: straight, of one height, ink bright on black.

Training lines are cut by this same code. The size comes from the line's ascent alone, so the network is trained to bear
errors in it. Condensed print is widened, since the network can tell only one character every two frames.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from PIL import Image
from PIL.ImageFilter import GaussianBlur

from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.network.vertical import SIDE, USUAL_PITCH, pitch_of, rotate_characters
from scanwright.engine.records import Bytes, Floats, Ints, TextLine

HEIGHT = 32
ASCENT = 17
"""Strip pixels from the baseline to the top of a capital."""
BASELINE = 24
"""Strip rows above the baseline: room for two accents on a capital."""
FRAME = 4
"""Strip columns for each of the network's answers."""
MARGIN = 0.45
"""Ascents of paper kept at each end, where a faint full stop may lie."""
USUAL_WIDTH = 0.6
"""Ascents. Print whose wider letters are narrower than this is widened to it."""
MOST_WIDENING = 1.8
STEEP = 0.22
"""The slope beyond which two shears no longer pass for a turn, and the letters' proportions are put right."""
CONTRAST_BLOCK = 16
"""Strip columns that share one measure of paper and ink: about a letter and a half."""
LEAST_CONTRAST = 20.0
"""Grey levels. Anything fainter is not raised to full ink, so that bare paper stays bare."""
LEAST_CONTRAST_SHARE = 0.4
"""The least contrast as a share of the line's strongest ink, which keeps show-through in a wide gap faint."""
BARE = 0.25
"""The share of its band that even bold print leaves bare."""
DETAIL, SHARPENING = (0.6, 2.0), 1.7
"""Strip pixels: the sizes of detail between which a blurred line is strengthened, and by how much."""
SMOOTHING = 1.2
"""Strip pixels: enough to merge a screen's dots, and leave the letters open."""

Place = TypeVar("Place", float, np.ndarray)


class Strip(NamedTuple):
    pixels: Bytes
    """(HEIGHT, a multiple of FRAME); 0 is paper and 255 full ink."""
    left: float
    """Where column 0 begins, in the line's reading frame."""
    step: float
    """Page pixels for each column."""

    def x_of(self, frame: Place) -> Place:
        """The middle of a frame, in the line's reading frame."""
        return self.left + (frame + 0.5) * FRAME * self.step

    def frame_at(self, x: Place) -> Place:
        return (x - self.left) / (FRAME * self.step) - 0.5


class Framing(NamedTuple):
    """How a script lies in the strip. The defaults are those of the alphabets."""

    size: float = 1.0
    """The factor by which its print is enlarged."""
    rise: float = 0.0
    """Ascents by which its baseline stands higher, to make room for what hangs below."""
    widening: float | None = None
    """A fixed factor, for joined letters, whose width cannot be measured. None widens only condensed print."""
    overhang: float = 0.0
    """Ascents by which its tails reach past the ends that the detector gives."""
    bare: float = BARE


ALPHABETIC = Framing()


class Scale(NamedTuple):
    """How much larger than usual a strip's print is, and how much wider besides."""

    size: float
    width: float


def cut_strip(
    grey: Bytes,
    line: TextLine,
    part: tuple[float, float] | None = None,
    size: float = 1.0,
    width: float = 1.0,
    framing: Framing = ALPHABETIC,
) -> Strip:
    """`grey` is the scan. `size` and `width` enlarge the print beyond the usual: all of it, and along the line."""
    grey = grey if line.scan is None else line.scan
    blobs, grey = line.blobs, np.rot90(grey, -line.turn) if line.turn else grey
    letters = blobs.bottom - blobs.top > 0.45 * line.ascent
    own_size, rise, widening, overhang, bare = framing
    widening = widening or widening_for((blobs.right - blobs.left)[letters], line.ascent)
    beyond = overhang * line.ascent
    (left, right), ascent = part or (line.left - beyond, line.right + beyond), line.ascent / (size * own_size)
    baseline_y = line.baseline_y + np.float32(rise * ascent)
    cut = partial(cut_along, grey, left, right, line.baseline_x, baseline_y, ascent, light=line.light, bare=bare)
    strip = _cut_column(cut) if line.vertical else cut(width * widening)
    return strip._replace(pixels=_filtered(strip.pixels, line.strip_filter, bare)) if line.strip_filter else strip


def _cut_column(cut: Callable[[float], Strip]) -> Strip:
    """Newspapers flatten their characters, which are made square again."""
    pitch = pitch_of((strip := cut(1.0)).pixels)
    if pitch < 1.03 * SIDE:
        strip, pitch = cut(USUAL_PITCH / pitch), USUAL_PITCH
    return strip._replace(pixels=rotate_characters(strip.pixels, pitch))


def _filtered(pixels: Bytes, strip_filter: str, bare: float) -> Bytes:
    def blurred(width: float) -> Floats:
        return np.asarray(Image.fromarray(pixels).filter(GaussianBlur(width)), np.float32)

    if strip_filter == "smooth":
        levels = blurred(SMOOTHING)
    else:
        levels = (pixels + SHARPENING * (blurred(DETAIL[0]) - blurred(DETAIL[1]))).clip(0) * np.float32(0.6)
    _stretch_contrast(np.ascontiguousarray(levels.T).clip(0, 255), bare, filtered := np.empty_like(pixels))
    return filtered


def widening_for(letter_widths: Ints | Floats, ascent: float) -> float:
    if len(letter_widths) == 0:
        return 1.0
    wide = float(np.sort(letter_widths)[len(letter_widths) * 17 // 20])  # High, since broken letters measure narrow.
    return min(max(USUAL_WIDTH * ascent / max(wide, 1.0), 1.0), MOST_WIDENING)


def cut_along(
    grey: Bytes,
    left: float,
    right: float,
    baseline_x: Floats,
    baseline_y: Floats,
    ascent: float,
    widening: float = 1.0,
    light: bool = False,
    bare: float = BARE,
) -> Strip:
    """Cut the strip from `left` to `right` along a baseline. Beyond the page's edge, the edge is repeated."""
    ascent = max(float(ascent), 3.0)
    slope = float(baseline_y[-1] - baseline_y[0]) / max(float(baseline_x[-1] - baseline_x[0]), ascent)
    steepness = math.hypot(1, slope) if abs(slope) > STEEP else 1.0
    row_step = ascent * steepness / ASCENT
    step, slope = row_step / widening / steepness**2, slope / steepness**2
    start = left - MARGIN * ascent
    columns = FRAME * max(1, round((right - left + 2 * MARGIN * ascent) / step / FRAME))

    reach = int(abs(slope) * BASELINE * row_step) + 2
    first = int(np.floor(start)) - reach
    xs = np.arange(first, int(start + columns * step) + reach + 2)
    baseline = np.interp(xs + 0.5, baseline_x, baseline_y)
    # Only the line's surroundings are copied, so a turned view of the page costs no more than the page.
    top = min(max(int(baseline.min() - BASELINE * row_step) - 1, 0), grey.shape[0] - 1)
    bottom = max(int(baseline.max() + (HEIGHT - BASELINE) * row_step) + 2, top + 1)
    inside = first >= 0 and xs[-1] < grey.shape[1]
    window = grey[top:bottom, first : xs[-1] + 1] if inside else grey[top:bottom].take(xs, axis=1, mode="clip")

    rows = np.zeros((HEIGHT, len(xs)), np.float32)
    _straighten(np.array(window, order="C"), baseline - top, row_step, rows)
    levels = np.zeros((columns, HEIGHT), np.float32)
    _narrow(rows, start - first, step, slope * row_step, levels)
    pixels = np.empty((HEIGHT, columns), np.uint8)
    _stretch_contrast(levels if light else 255 - levels, bare, pixels)
    return Strip(pixels, start, step)


@kernel
def _straighten(window: Bytes, baseline: np.ndarray, row_step: float, rows: Floats) -> None:
    """Average the window down to the strip's rows, in stretches over which the baseline is as good as level."""
    span = max(row_step, 1.0)
    begin = 0
    while begin < len(baseline):
        end = begin + 1
        while end < len(baseline) and abs(baseline[end] - baseline[begin]) < 0.3 * row_step:
            end += 1
        level = (baseline[begin] + baseline[end - 1]) / 2
        for row in range(HEIGHT):
            upper = level + (row + 0.5 - BASELINE) * row_step - span / 2
            target = rows[row, begin:end]
            for y in range(int(np.floor(upper)), int(np.ceil(upper + span))):
                weight = np.float32((min(y + 1.0, upper + span) - max(float(y), upper)) / span)
                source = window[min(max(y, 0), window.shape[0] - 1), begin:end]
                for x in range(len(target)):
                    target[x] += weight * source[x]
        begin = end


@kernel
def _narrow(rows: Floats, start: float, step: float, lean: float, levels: Floats) -> None:
    """Average the rows down to the strip's columns, and stand up the letters of a skewed line."""
    width = rows.shape[1]
    upright = np.zeros((width, HEIGHT), np.float32)
    for row in range(HEIGHT):
        # Shifting by whole pixels would leave steps in the letters, and give a colon's dot a tail.
        shift = int(np.floor((BASELINE - row) * lean))
        part = np.float32((BASELINE - row) * lean - shift)
        source = rows[row, max(shift, 0) : width + min(shift, 0)]
        target = upright[max(-shift, 0) :]
        for x in range(len(source) - 1):
            target[x, row] = source[x] + part * (source[x + 1] - source[x])
    span = max(step, 1.0)
    for column in range(len(levels)):
        begin = start + (column + 0.5) * step - span / 2
        total = levels[column]
        for x in range(int(begin), min(int(np.ceil(begin + span)), width)):
            weight = np.float32((min(x + 1.0, begin + span) - max(float(x), begin)) / span)
            values = upright[x]
            for row in range(len(total)):  # a loop of fixed length would be unrolled, and not made vector code
                total[row] += weight * values[row]


@inlined
def _level_reached(levels: Bytes, count: float) -> int:
    """The lowest level that so many do not exceed. Halving is quicker than a histogram of nearly equal values."""
    level = 0
    for bit in range(7, -1, -1):
        limit, below = np.uint8(level + (1 << bit)), np.int16(0)
        for place in range(len(levels)):
            below = np.int16(below + (levels[place] < limit))
        level += 1 << bit if below < count else 0
    return level


@kernel
def _stretch_contrast(levels: Floats, bare: float, pixels: Bytes) -> None:
    """Map the nearby paper to 0 and the nearby ink to 255. In `levels`, ink is high."""
    blocks = max(len(levels) // CONTRAST_BLOCK, 1)
    block_width = len(levels) / blocks
    paper = np.zeros(blocks, np.float32)
    contrast = np.zeros(blocks, np.float32)
    band = np.empty((len(levels), ASCENT + 2), np.uint8)
    for column in range(len(levels)):
        source, target = levels[column, BASELINE - ASCENT :], band[column]
        for row in range(len(target)):
            target[row] = np.uint8(source[row])
    strongest = 0.0
    for block in range(blocks):
        seen = band[int(block * block_width) : int((block + 1) * block_width)].ravel()
        ink = seen[0]
        for pixel in range(len(seen)):
            ink = max(ink, seen[pixel])
        level = _level_reached(seen, bare * len(seen))
        paper[block], contrast[block] = level, ink - level
        strongest = max(strongest, ink - level)

    least = max(LEAST_CONTRAST, LEAST_CONTRAST_SHARE * strongest)
    ground = np.zeros(blocks, np.float32)
    gain = np.zeros(blocks, np.float32)
    for block in range(blocks):
        before, after = max(block - 1, 0), min(block + 1, blocks - 1)
        ground[block] = min(paper[block], max(paper[before], paper[after]))
        gain[block] = 255 / max(contrast[before], contrast[block], contrast[after], least)
    upright = np.empty(levels.shape, np.uint8)
    for column in range(len(levels)):
        place = min(max((column + 0.5) / block_width - 0.5, 0.0), blocks - 1.0)
        before, after, share = int(place), min(int(place) + 1, blocks - 1), place - int(place)
        zero = np.float32(ground[before] + share * (ground[after] - ground[before]))
        scale = np.float32(gain[before] + share * (gain[after] - gain[before]))
        source, target = levels[column], upright[column]
        for row in range(len(target)):
            target[row] = np.uint8(min(max((source[row] - zero) * scale, np.float32(0)), np.float32(255)))
    for row in range(HEIGHT):
        target = pixels[row]
        for column in range(len(target)):
            target[column] = upright[column, row]
