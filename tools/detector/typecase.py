"""A font's characters, drawn once and then set at any size by a kernel, which is far cheaper than FreeType.

There is no kerning. In scripts that need shaping, each sort of the case is a whole word, shaped by HarfBuzz, and a
private character stands for it.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageFont

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes, Floats, Ints
from scanwright.engine.training.data.texts import RAISED

MASTER_ASCENT = 40
"""The ascent in pixels. Halved copies serve small print."""
SMALL_CAPITAL, SUPERSCRIPT = 0.75, 0.625
"""The sizes of small capitals and superscripts, in ascents."""
_GRID = 4
"""Pixels to which the sorts are aligned, so that two halvings keep them apart."""


class Setting(NamedTuple):
    """Sorts in a row. Lengths are in ascents, from the pen's start."""

    sorts: Ints
    left: Floats
    """Where each sort's ink begins."""
    right: Floats
    size: Floats
    """Each sort's size: 1, or that of a small capital or a superscript."""


class Typecase:
    def __init__(self, font: ImageFont.FreeTypeFont, sorts: Mapping[str, str], ascent: float, drop: float = 0) -> None:
        """`sorts` gives the text that each character stands for. The baseline lies `drop` pixels below the font's."""
        zoom = MASTER_ASCENT / ascent
        self._numbers: dict[str, int] = {" ": 0}
        pictures, measures = [np.zeros((_GRID, _GRID), np.uint8)], [(0.0, 0.0, 0.0, font.getlength(" ") / ascent)]
        for character, text in sorts.items():
            mask, (left, top) = font.getmask2(text, "L", anchor="ls")
            box = mask.getbbox()
            if box is None:
                continue
            picture = np.asarray(Image.Image()._new(mask.crop(box)))
            if abs(zoom - 1) > 0.05:
                size = (max(round(picture.shape[1] * zoom), 1), max(round(picture.shape[0] * zoom), 1))
                picture = cv2.resize(picture, size, interpolation=cv2.INTER_NEAREST if zoom > 1.5 else cv2.INTER_AREA)
            self._numbers[character] = len(pictures)
            pictures.append(picture)
            lengths = (left + box[0], box[2] - box[0], top + box[1] - drop, font.getlength(text))
            measures.append(tuple(length / ascent for length in lengths))  # type: ignore[arg-type]
        self._unit = MASTER_ASCENT if abs(zoom - 1) > 0.05 else ascent
        self._bearing, self._width, self._top, self._advance = np.array(measures, np.float32).T.copy()
        self._advance[0] = max(self._advance[0], 0.3)
        self._rows = np.array([len(picture) + 2 * _GRID for picture in pictures], np.int32)
        self._starts = np.cumsum([0] + [(p.shape[1] // _GRID + 3) * _GRID for p in pictures]).astype(np.int32)
        atlas = np.zeros(((self._rows.max() // _GRID + 1) * _GRID, self._starts[-1]), np.uint8)
        for start, picture in zip(self._starts, pictures, strict=False):
            atlas[_GRID : _GRID + len(picture), start + _GRID : start + _GRID + picture.shape[1]] = picture
        self._atlases = [atlas] + [cv2.resize(atlas, None, None, f, f, cv2.INTER_AREA) for f in (0.5, 0.25)]

    def set(
        self,
        text: str,
        tracking: float = 0,
        spacing: float = 1,
        wide: float = 1,
        pitch: float = 0,
        small_capitals: bool = False,
    ) -> Setting:
        """Set a text, less the characters that the case lacks. With a `pitch`, each is centred in a box that wide."""
        numbers = self._numbers
        if small_capitals or RAISED in text:
            sized = [
                (numbers[shape], SUPERSCRIPT if before == RAISED else 1 if shape == c else SMALL_CAPITAL)
                for before, c in pairwise(" " + text)
                if (shape := c.upper() if small_capitals else c) in numbers
            ]
            sorts, size = np.array([n for n, _ in sized], np.int32), np.array([s for _, s in sized], np.float32)
        else:
            sorts = np.array([numbers[c] for c in text if c in numbers], np.int32)
            size = np.ones(len(sorts), np.float32)
        inked, wides = sorts > 0, size * wide
        width = self._width[sorts] * wides
        if pitch:
            left = (np.arange(len(sorts)) + 0.5) * pitch - width / 2
        else:
            advance = (self._advance[sorts] * wides + tracking) * np.where(inked, 1, spacing)
            left = advance.cumsum() - advance + self._bearing[sorts] * wides
        return Setting(sorts[inked], left[inked], (left + width)[inked], size[inked])

    def print(self, ink: Bytes, sorts: Ints, x: Floats, y: Floats, ascent: float, wide: float, gain: Floats) -> None:
        """Put each sort with the left of its ink at `x` and its baseline at `y`."""
        level = 0 if ascent > 0.62 * MASTER_ASCENT else 1 if ascent > 0.31 * MASTER_ASCENT else 2
        zoom = ascent / self._unit
        left, top = x - _GRID * zoom * wide, y + self._top[sorts] * ascent - _GRID * zoom
        left, top, gain = (one.astype(np.float32) for one in (left, top, gain))
        boxes = (self._starts[sorts] >> level, self._starts[sorts + 1] >> level, self._rows[sorts] >> level)
        zoom *= 1 << level
        _print(ink, self._atlases[level], *boxes, left, top, gain, zoom * wide, zoom)


@kernel
def _print(
    ink: Bytes,
    atlas: Bytes,
    first: Ints,
    last: Ints,
    rows: Ints,
    x: Floats,
    y: Floats,
    gain: Floats,
    wide: float,
    tall: float,
) -> None:
    for one in range(len(x)):
        left = max(int(np.ceil(x[one] + 0.5 * wide)), 0)
        right = min(int(x[one] + (last[one] - first[one] - 1) * wide), ink.shape[1])
        top = max(int(np.ceil(y[one] + 0.5 * tall)), 0)
        origin, step = np.float32(first[one] + (0.5 - x[one]) / wide - 0.5), np.float32(1 / wide)
        for row in range(top, min(int(y[one] + (rows[one] - 1) * tall), len(ink))):
            v = (row + 0.5 - y[one]) / tall - 0.5
            upper, lower, target = atlas[int(v)], atlas[int(v) + 1], ink[row]
            down = np.float32(v - int(v)) * gain[one]
            up = gain[one] - down
            for column in range(left, right):
                u = origin + np.float32(column) * step
                k = np.uint32(u)
                before = upper[k] * up + lower[k] * down
                after = upper[k + np.uint32(1)] * up + lower[k + np.uint32(1)] * down
                value = np.uint8(before + (u - np.float32(k)) * (after - before))
                target[np.uint32(column)] = max(target[np.uint32(column)], value)
