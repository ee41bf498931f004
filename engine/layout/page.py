"""A page's layout, stage by stage."""

import math

import numpy as np

from scanwright.engine.ink.blobs import turned
from scanwright.engine.layout.boxes import upright_boxes
from scanwright.engine.layout.dot_matrix import join_dots
from scanwright.engine.layout.doubts import Misfit
from scanwright.engine.layout.frames import box_to_scan, frame_size
from scanwright.engine.layout.glyphs import letter_size
from scanwright.engine.layout.lines import Frame, find_lines
from scanwright.engine.layout.orientation import Directions, find_sideways, find_turn
from scanwright.engine.layout.panels import light_text, line_boxes, under_light_text
from scanwright.engine.layout.reading_order import arrange
from scanwright.engine.layout.screens import descreen
from scanwright.engine.layout.skew import find_slope
from scanwright.engine.layout.sourced import Sourced
from scanwright.engine.records import Box, Ink, Layout, Region

_SLOPE_STEP = 0.002
"""Lines are sought at a rounded slope, so that the top of a page alone mostly gives the lines that the whole does."""


def find_layout(ink: Ink, misfit: Misfit) -> Layout:
    height, width = ink.dark.shape
    page, grey = descreen(ink)
    page = join_dots(page)
    directions = Directions(page.blobs)
    turn = find_turn(page.blobs, directions, misfit)
    sideways = find_sideways(page.blobs, directions, turn, misfit)
    upright = page.only(~np.any(list(sideways.values()), axis=0)) if sideways else page
    regions, slope = _regions(upright, turn, width, height, misfit)
    for other_turn, chosen in sideways.items():
        regions += _regions(page.only(chosen), other_turn, width, height, misfit)[0]
    return Layout(turn, math.degrees(math.atan(slope)), regions, grey)


def _regions(ink: Sourced, turn: int, width: int, height: int, misfit: Misfit) -> tuple[list[Region], float]:
    """The regions of the ink that reads after `turn`, and the slope of their lines."""
    ink = Sourced(turned(ink.blobs, turn, width, height), ink.source)
    boxes = upright_boxes(ink.blobs)
    size = letter_size(boxes, ink.blobs.area.astype(np.float64))
    slope = find_slope(boxes, size)
    frame = Frame(turn, *frame_size(turn, width, height), round(slope / _SLOPE_STEP) * _SLOPE_STEP, size)
    light = []
    if ink.blobs.light.any():
        light = light_text(find_lines(ink.only(ink.blobs.light), frame, misfit).lines)
        ink = ink.only(~ink.blobs.light & ~under_light_text(ink.blobs, light))
    found = find_lines(ink, frame, misfit)
    regions = arrange(found.lines + light, frame.slope, found.rules.across)
    if found.pictures.any:
        pictures = found.pictures.boxes(line_boxes(found.lines + light))
        regions += [Region("picture", Box(*map(int, sides))) for sides in zip(*pictures, strict=True)]
    for region in regions:
        region.box = box_to_scan(region.box, turn, width, height)
    return regions, slope
