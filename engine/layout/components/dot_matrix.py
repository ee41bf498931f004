"""Letters printed as separate dots, closed up into strokes.

Round dots of one size that lie closer than their own width are gathered. A gathering about as high as a letter of a
printer's matrix is print; a screen makes far larger ones, and leader dots flat ones.
"""

import numpy as np

from scanwright.engine.ink.blobs import blobs_of, paint, select
from scanwright.engine.ink.cells import dilate, erode
from scanwright.engine.layout.boxes import enclosing, overlaps, touches, upright_boxes
from scanwright.engine.layout.components.sourced import Sourced
from scanwright.engine.layout.groups import connect, mean, total
from scanwright.engine.records import Box

_WIDEST_DOT = 16  # pixels: a printer's pin at 900 dpi
_GAP = 0.9  # dot widths
_LETTER_HEIGHT = (4.5, 22)  # dot widths: from five rows of dots to nine, printed twice as high
_DOTS_IN_LETTER = 5
_FEWEST_LETTERS = 12
_MOSTLY_DOTS = 0.6  # the share of all blobs in and beside those letters; clogged small print has fewer


def join_dots(ink: Sourced) -> Sourced:
    blobs = ink.blobs
    boxes = upright_boxes(blobs)
    narrow, wide = np.minimum(boxes.width, boxes.height), np.maximum(boxes.width, boxes.height)
    filled = ~blobs.light & (narrow >= 2) & (narrow <= _WIDEST_DOT) & (blobs.area > 0.55 * narrow * wide)
    filled &= np.diff(blobs.first_run) == boxes.height  # a small bold letter is as full, but has counters
    dots = np.flatnonzero(filled & (wide <= 1.5 * narrow))
    if len(dots) < _DOTS_IN_LETTER * _FEWEST_LETTERS:
        return ink
    # Dots in a row often touch, and make a dash.
    pieces = np.flatnonzero(filled & (wide <= 6 * narrow))
    dot, piece = overlaps(boxes.at(dots).grown(_GAP * wide[dots], _GAP * wide[dots]), boxes.at(pieces))
    dot, piece = dots[dot], pieces[piece]
    alike = (narrow[piece] < 1.6 * narrow[dot]) & (narrow[dot] < 1.6 * narrow[piece]) & (dot != piece)
    dot, piece = dot[alike], piece[alike]
    letter, count = connect(len(wide), dot, piece)
    letters, width = boxes.merged(letter, count), mean(letter, narrow, count)
    rows, members = letters.height / width, np.bincount(letter)
    printed = (total(letter[dots], np.ones(len(dots)), count) >= _DOTS_IN_LETTER) & (rows >= _LETTER_HEIGHT[0])
    in_screens = members[printed & (rows > _LETTER_HEIGHT[1])].sum()
    printed &= rows <= _LETTER_HEIGHT[1]
    if printed.sum() < _FEWEST_LETTERS or members[printed].sum() < max(in_screens, 0.4 * len(dots)):
        return ink
    a, b = boxes.at(dot), boxes.at(piece)
    reach = int(np.quantile(np.maximum(a.gap_across(b), a.gap_down(b))[printed[letter[dot]]], 0.8) / 2) + 1
    near = letters.at(printed).grown(letters.height[printed], 2 * width[printed])
    chosen = np.flatnonzero(~blobs.light & (wide <= letters.height[printed].max()) & touches(boxes.points(), near))
    if members[printed].sum() < _MOSTLY_DOTS * len(chosen):
        return ink
    left, top, right, bottom = enclosing(select(blobs, chosen))
    box = Box(max(left - 2 * reach, 0), max(top - 2 * reach, 0), right, bottom)
    # Dots that meet at a corner are joined only by what the closing leaves over, so it gives back a pixel less.
    closed = erode(dilate(paint(blobs, chosen, box), reach, reach), reach - 1, reach - 1)
    others = np.setdiff1d(np.arange(len(wide)), chosen, assume_unique=True)
    return ink.only(others).adding([blobs_of(closed, box.left, box.top)])
