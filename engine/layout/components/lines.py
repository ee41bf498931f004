"""The lines of text among blobs of one polarity, in one reading frame."""

from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import stretch
from scanwright.engine.layout.boxes import Rules, from_level, level_boxes
from scanwright.engine.layout.components.baselines import fit_baselines, sample_letters
from scanwright.engine.layout.components.chains import find_chains
from scanwright.engine.layout.components.dashes import add_dashes
from scanwright.engine.layout.components.doubts import Candidates, Misfit, worth_reading
from scanwright.engine.layout.components.glyphs import stack_blobs
from scanwright.engine.layout.components.heights import measure_heights
from scanwright.engine.layout.components.loose_ink import Shapes, attach_marks, cut_straddlers
from scanwright.engine.layout.components.pictures import Pictures
from scanwright.engine.layout.components.rivals import find_drop_caps, find_losers
from scanwright.engine.layout.components.rules import take_off_rules
from scanwright.engine.layout.components.sourced import Sourced
from scanwright.engine.layout.components.spaces import find_spaces
from scanwright.engine.layout.components.tab_stops import join_chains
from scanwright.engine.layout.groups import Indices, cheapest, order_within, quantile, total
from scanwright.engine.records import Flags, TextLine

_BASELINE_SAMPLES = 24


class Frame(NamedTuple):
    """How the text lies."""

    turn: int
    width: int
    height: int
    slope: float
    size: float
    """The height of the usual letter, in pixels."""


class Found(NamedTuple):
    lines: list[TextLine]
    rules: Rules
    pictures: Pictures


def _without_rules(ink: Sourced, frame: Frame) -> tuple[Sourced, Rules]:
    changed, rest, rules = take_off_rules(ink.blobs, frame.slope, frame.size)
    return (ink if rest is None else ink.only(~changed).adding([rest])), rules


def find_lines(ink: Sourced, frame: Frame, misfit: Misfit) -> Found:
    ink, rules = _without_rules(ink, frame)
    blobs, slope, size = ink.blobs, frame.slope, frame.size
    boxes, area = level_boxes(blobs, slope), blobs.area.astype(np.float64)
    glyphs, pictures = stack_blobs(boxes, area, size), Pictures(blobs, size)
    # The shadow of the paper's edge must not join a line; a letter that the edge cuts joins as loose ink.
    at_side = total(glyphs.of_blob, (blobs.left <= 1) | (blobs.right >= frame.width - 1), len(glyphs.area)) > 0
    lines = find_chains(glyphs, size, rules.down, at_side)
    if not lines.size:
        return Found([], rules, pictures)
    lines = join_chains(lines, rules.down, glyphs.boxes)
    drop_cap = find_drop_caps(lines)
    if not (standing := drop_cap | ~find_losers(lines)).all():  # a loser may have stood between two parts of a line
        lines = join_chains(lines.only(standing), rules.down, glyphs.boxes)
        drop_cap = find_drop_caps(lines)
    samples = sample_letters(blobs, glyphs, lines, slope)
    baselines = fit_baselines(samples, quantile(lines.label, lines.band.height, lines.size))
    heights = measure_heights(samples, baselines)

    line_of = np.full(len(glyphs.area), -1)
    line_of[lines.glyph] = lines.label
    main = cheapest(glyphs.of_blob, -area)[lines.glyph]
    middle = baselines.knots.mean(axis=1) - heights.ascent / 2
    x, y = from_level((baselines.left + baselines.right) / 2, middle, slope)
    pictured = np.maximum(pictures.share_around(x, y), 0.01 * blobs.light[0])  # any dark ground may be a picture
    at_edge = (blobs.top <= 1) | (blobs.bottom >= frame.height - 1)
    candidates = Candidates(blobs, boxes, main, lines.label, samples, baselines, heights.ascent)
    kept = worth_reading(candidates, size, pictured, at_edge, misfit) | drop_cap
    line_of[lines.glyph[~kept[lines.label]]] = -1
    line_of = line_of[glyphs.of_blob]
    shapes = Shapes(np.flatnonzero(kept & ~drop_cap), baselines, heights)
    attach_marks(boxes, area, line_of, shapes)
    parts = cut_straddlers(blobs, boxes, (line_of < 0) & ~at_side[glyphs.of_blob], shapes, slope)
    shapes = add_dashes(boxes, line_of, shapes)
    ink = ink.adding([pieces for _, pieces in parts])
    line_of = np.concatenate([line_of, *(np.full(len(pieces.left), line) for line, pieces in parts)])
    return Found(_text_lines(ink, line_of, shapes, drop_cap, frame), rules, pictures)


def _text_lines(ink: Sourced, line_of: Indices, shapes: Shapes, drop_cap: Flags, frame: Frame) -> list[TextLine]:
    members = np.flatnonzero(line_of >= 0)
    if not len(members):
        return []
    members = members[order_within(line_of[members], ink.blobs.left[members])]
    (blobs, source), line = ink.only(members), line_of[members]
    baselines, heights, count = shapes.baselines, shapes.heights, len(shapes.baselines.left)
    boxes = level_boxes(blobs, frame.slope)
    base = baselines.at(line, boxes.centre)
    spaces, pitch = find_spaces(blobs, boxes, line, base, heights.x_height, heights.ascent, frame.slope)
    space_before = spaces.astype(np.float32)

    present = np.flatnonzero(total(line, blobs.area, count))
    extent = boxes.merged(line, count).at(present)
    margin = heights.ascent[present] / 2
    u = np.linspace(extent.left - margin, extent.right + margin, _BASELINE_SAMPLES, axis=1)
    v = baselines.at(np.repeat(present, _BASELINE_SAMPLES), u.ravel()).reshape(u.shape)
    xs, ys = (np.ascontiguousarray(values, np.float32) for values in from_level(u, v, frame.slope))
    starts = np.searchsorted(line, present)
    rights, ends = np.maximum.reduceat(blobs.right, starts).tolist(), [*starts[1:].tolist(), len(line)]
    return [
        TextLine(
            turn=frame.turn,
            left=int(blobs.left[start]),
            right=right,
            baseline_x=x,
            baseline_y=y,
            x_height=float(heights.x_height[number]),
            ascent=float(heights.ascent[number]),
            descent=float(heights.descent[number]),
            light=bool(blobs.light[start]),
            blobs=stretch(blobs, start, end),
            source=source[start:end],
            space_before=space_before[start:end],
            pitch=float(pitch[number]),
            words=1 + int(np.count_nonzero(space_before[start:end] > 0.5)),
            drop_cap=number < len(drop_cap) and bool(drop_cap[number]),
        )
        for number, start, end, right, x, y in zip(present.tolist(), starts.tolist(), ends, rights, xs, ys, strict=True)
    ]
