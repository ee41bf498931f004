"""The blobs that lie free within a detected line. They give its words tight boxes, and show whether it is condensed."""

from dataclasses import replace

import numpy as np

from scanwright.engine.ink.blobs import select, turned
from scanwright.engine.layout.boxes import overlaps, upright_boxes
from scanwright.engine.records import Ink, TextLine
from scanwright.engine.selection.tracks import tracks_of

REACH = 0.62  # ascents from the line's middle to that of a comma or an accent
TALLEST = 1.65  # ascents: a bracket. Anything taller has grown together with a rule or another line


def with_ink(lines: list[TextLine], ink: Ink) -> list[TextLine]:
    if not lines:
        return []
    height, width = ink.dark.shape
    tracks = tracks_of(lines, width, height)
    point, blob = overlaps(tracks.boxes(REACH), upright_boxes(ink.blobs).points())
    pairs = np.unique(tracks.line[point] * len(ink.blobs.left) + blob, return_index=True)[1]
    blob, starts = blob[pairs], tracks.line[point[pairs]].searchsorted(np.arange(len(lines) + 1))
    sides = ink.blobs.bottom - ink.blobs.top, ink.blobs.right - ink.blobs.left
    inked = []
    for line, own in zip(lines, np.split(blob, starts[1:-1]), strict=True):
        tall, wide = sides[line.turn % 2][own], sides[1 - line.turn % 2][own]
        within = (tall < TALLEST * line.ascent) & (wide < line.right - line.left + line.ascent)
        flat = (tall < 0.3 * line.ascent) & (wide > TALLEST * line.ascent)
        if len(own := own[within & ~flat & (ink.blobs.light[own] == line.light)]):
            blobs = turned(select(ink.blobs, own), line.turn, width, height)
            order = np.argsort(blobs.left, kind="stable")
            source, no_spaces = own[order].astype(np.int32), np.zeros(len(own), np.float32)
            line = replace(line, blobs=select(blobs, order), source=source, space_before=no_spaces)
        inked.append(line)
    return inked


def with_spaces(line: TextLine, spaces: list[float]) -> TextLine:
    """Mark the spaces at those x. A blank between blobs may hold letters that are not free, so it proves no space."""
    following, space_before = line.blobs.left.searchsorted(spaces), line.space_before.copy()
    space_before[following[(following > 0) & (following < len(line.source))]] = 1
    return replace(line, words=len(spaces) + 1, space_before=space_before)
