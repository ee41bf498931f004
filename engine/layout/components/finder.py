"""A page's lines from its blobs, stage by stage."""

import math

import numpy as np

from scanwright.engine.ink.blobs import select, turned
from scanwright.engine.layout.boxes import upright_boxes
from scanwright.engine.layout.components.dot_matrix import join_dots
from scanwright.engine.layout.components.doubts import Misfit
from scanwright.engine.layout.components.glyphs import letter_size
from scanwright.engine.layout.components.lines import Frame, find_lines
from scanwright.engine.layout.components.orientation import Directions, find_sideways, find_turn
from scanwright.engine.layout.components.panels import light_text, line_boxes, under_light_text
from scanwright.engine.layout.components.screens import descreen
from scanwright.engine.layout.components.skew import find_slope
from scanwright.engine.layout.components.sourced import Sourced
from scanwright.engine.layout.frames import box_to_scan, frame_size
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.records import Box, Bytes, Ink

_SLOPE_STEP = 0.002
"""The step to which slopes are rounded, so that the top of a page alone mostly gives the lines that the whole does."""


def find_by_components(ink: Ink, misfit: Misfit) -> FoundLines:
    height, width = ink.dark.shape
    page, grey = descreen(ink)
    page = join_dots(page)
    directions = Directions(page.blobs)
    turn = find_turn(page.blobs, directions, misfit)
    sideways = find_sideways(page.blobs, directions, turn, misfit)
    upright = page.only(~np.any(list(sideways.values()), axis=0)) if sideways else page
    blobs = turned(ink.blobs, turn, width, height)
    if turn:  # only the blobs that were made here are still to be turned
        own, made = upright.source[upright.source >= 0], upright.only(upright.source < 0).blobs
        upright = Sourced(select(blobs, own), own).adding([turned(made, turn, width, height)])
    found = _framed(upright, turn, ink.grey if grey is None else grey, misfit)._replace(blobs=blobs)
    for other, chosen in sideways.items():
        block = Sourced(turned(select(page.blobs, chosen), other, width, height), page.source[chosen])
        found.lines.extend(_framed(block, other, ink.grey, misfit).lines)
    return found


def _framed(ink: Sourced, turn: int, grey: Bytes, misfit: Misfit) -> FoundLines:
    """Return the lines of ink that has been turned by `turn`."""
    height, width = grey.shape
    boxes = upright_boxes(ink.blobs)
    size = letter_size(boxes, ink.blobs.area.astype(np.float64))
    slope = find_slope(boxes, size)
    frame = Frame(turn, *frame_size(turn, width, height), round(slope / _SLOPE_STEP) * _SLOPE_STEP, size)
    light = []
    if ink.blobs.light.any():
        light = light_text(find_lines(ink.only(ink.blobs.light), frame, misfit).lines)
        ink = ink.only(~ink.blobs.light & ~under_light_text(ink.blobs, light))
    found = find_lines(ink, frame, misfit)
    sides = zip(*found.pictures.boxes(line_boxes(found.lines + light)), strict=True) if found.pictures.any else ()
    pictures = [box_to_scan(Box(*map(int, box)), turn, width, height) for box in sides]
    skew = math.degrees(math.atan(slope))
    return FoundLines(found.lines + light, turn, skew, found.rules.across, frame.slope, pictures, grey, ink.blobs)
