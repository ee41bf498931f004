"""Measures the contrast, sharpness, size and legibility of print."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.page_text import PageText
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Box, Bytes, Floats, Ints

SAMPLE = 48
"""Words whose pixels are measured."""
SMALLEST_BOX = 3
"""Pixels each way."""
WEAKEST = 0.2
"""The quantile that stands for the print: its palest and sharpest words set what it needs."""


class PrintQuality(NamedTuple):
    contrast: float
    """Grey levels from paper to ink."""
    edge: float
    """Pixels over which an edge rises at its steepest slope: under 2 in a sharp scan, 3 or more in a blurred one."""
    ascent: float = math.inf
    doubt: float = 0.0
    """The share of its words that are likely misread."""


def page_quality(scan: Bytes, text: PageText) -> PrintQuality | None:
    """Return the quality of all the page's print, or None if it has none."""
    quality = print_quality(scan, text.boxes or text.unread)
    if quality is None or not text.lines:
        return quality
    ascents = np.repeat([line.ascent for line in text.lines], [len(line.words) for line in text.lines])
    confidence = sum(sum(line.confidences) for line in text.lines) / len(ascents)
    return quality._replace(ascent=float(np.sort(ascents)[len(ascents) // 2]), doubt=1 - confidence)


def print_quality(scan: Bytes, words: Sequence[Box]) -> PrintQuality | None:
    """Return the contrast and the edge of these words, or None if there is none to measure."""
    boxes = np.array(words[:: len(words) // SAMPLE + 1], np.int32).reshape(-1, 4).clip(0, scan.shape[::-1] * 2)
    boxes = boxes[(boxes[:, 2:] - boxes[:, :2]).min(axis=1) >= SMALLEST_BOX].astype(np.int32)
    if not len(boxes):
        return None
    _measure(scan, boxes, *(measures := np.empty((2, len(boxes)), np.float32)))
    contrasts, edges = np.sort(measures)[:, round(WEAKEST * (len(boxes) - 1))].tolist()
    return PrintQuality(contrasts, edges)


@kernel
def _measure(scan: Bytes, boxes: Ints, contrasts: Floats, edges: Floats) -> None:
    levels, slopes = np.empty(256, np.int32), np.empty(362, np.int32)  # the steepest slope is 255 both ways
    for word in range(len(boxes)):
        left, top, right, bottom = boxes[word, 0], boxes[word, 1], boxes[word, 2], boxes[word, 3]
        levels[:], slopes[:] = 0, 0
        for y in range(top + 1, bottom, 2):
            for x in range(left + 1, right):
                level = np.int32(scan[y, x])
                across, down = level - np.int32(scan[y, x - 1]), level - np.int32(scan[y - 1, x])
                levels[level] += 1
                slopes[int(np.sqrt(across * across + down * down) + 0.5)] += 1
        contrasts[word] = _quantile(levels, 0.95) - _quantile(levels, 0.02)
        edges[word] = contrasts[word] / max(_quantile(slopes, 0.98), 1)


@inlined
def _quantile(histogram: Ints, share: float) -> int:
    left, value = share * histogram.sum() - histogram[0], 0
    while left > 0:
        value += 1
        left -= histogram[value]
    return value
