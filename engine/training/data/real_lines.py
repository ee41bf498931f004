"""Real lines to train on. Each is an image and its text, and nothing is known of where its letters lie."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.network.strip import cut_along
from scanwright.engine.records import Bytes, Floats
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.sample import Sample
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS


class RealLine(NamedTuple):
    grey: Bytes
    """Dark on light, and level."""
    text: str
    baseline: float
    """Pixels from the top."""
    ascent: float


def plain_sample(line: RealLine, kind: str = "") -> Sample:
    """Cut the line's strip as it stands, for measuring."""
    width = line.grey.shape[1]
    ends, baseline = np.array([0, width], np.float32), np.full(2, line.baseline, np.float32)
    paper = np.pad(line.grey, ((0, 0), (1, 1)), constant_values=np.median(line.grey))
    return Sample(cut_along(paper, 1, width + 1, ends, baseline, line.ascent).pixels, line.text, kind)


def canvas_of(line: RealLine) -> Floats:
    """Lay the line's ink on a canvas of the typesetter's, so that it can be worn as synthetic lines are."""
    paper = float(np.percentile(line.grey[::2, ::2], 60))
    ink = (paper - line.grey.astype(np.float32)).clip(0) / max(paper - float(line.grey.min()), 1.0)
    scale = MASTER_ASCENT / line.ascent
    placing = np.array([[scale, 0, MARGIN], [0, scale, BASELINE - scale * line.baseline]])
    return cv2.warpAffine(ink, placing, (round(ink.shape[1] * scale) + 2 * MARGIN, ROWS))


def words_of(line: RealLine, gaps: Sequence[int]) -> list[RealLine]:
    """Cut the line at the columns between its words."""
    pieces = pairwise([0, *gaps, line.grey.shape[1]])
    words = zip(line.text.split(), pieces, strict=True)
    return [line._replace(grey=line.grey[:, left:right], text=word) for word, (left, right) in words if right > left]


def in_a_row(random: Random, pieces: Sequence[RealLine], widest_gap: float) -> RealLine:
    """Set pieces of one geometry side by side as words, with up to `widest_gap` ascents of paper between them."""
    greys = []
    for piece in pieces:
        gap = round(random.uniform(0.3, 1) * widest_gap * piece.ascent)
        white = piece.grey * np.float32(255 / max(float(np.percentile(piece.grey, 60)), 1.0))
        greys.append(np.pad(white.clip(0, 255).astype(np.uint8), ((0, 0), (gap, 0)), constant_values=255))
    return pieces[0]._replace(grey=np.concatenate(greys, axis=1), text=" ".join(piece.text for piece in pieces))
