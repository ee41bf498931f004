"""What parts the cells of a table to the eye: any long straight edge in the grey page that is no part of a word.

So a pale rule counts as a black one does, and so do a white rule on a tint and the border of a shaded row. Dotted and
dashed rules do not.
"""

import numpy as np

from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.layout.boxes import Boxes, Rules, overlaps
from scanwright.engine.layout.groups import Reals, connect
from scanwright.engine.records import Bytes

_CONTRAST = 28  # grey levels across an edge: more than a scanner's grain gives, less than a pale rule
_MOST_RUNS = 50_000  # a page with more is a photograph
# In ascents:
_REACH = 0.07  # to either side of an edge, over which a scanner blurs it
_SHORTEST = 1.5  # longer than a letter's stem, shorter than the side of a cell
_BREAK = 0.3  # where a rule is worn, or another crosses it
_THICKEST = 1.0  # and a fiftieth of its length, as it may be bent; what is thicker is a picture
_WORD_MARGIN = 0.35  # takes in descenders


@kernel
def _edge_map(grey: Bytes, reach: int, upright: bool) -> Bytes:
    """Return a map of every `reach`-th row: 1 where a level or else an upright edge lies within reach of the pixel."""
    height, width = grey.shape
    edges = np.zeros((height // reach + 1, width), np.uint8)
    darkest, lightest = np.empty(width, np.uint8), np.empty(width, np.uint8)
    across, down = (reach, 0) if upright else (0, reach)
    for y in range(down, height - down, reach):
        darkest[:], lightest[:] = 255, 0
        for step in range(-reach, reach + 1):
            levels = grey[y, reach + step : max(width - reach + step, 0)] if upright else grey[y + step]
            for x in range(len(levels)):
                darkest[x], lightest[x] = min(darkest[x], levels[x]), max(lightest[x], levels[x])
        row = edges[y // reach, across:]
        for x in range(width - 2 * across):
            row[x] = np.uint8(lightest[x] - darkest[x]) > _CONTRAST
    return edges


@inlined
def _is_edge(edges: Bytes, origin: complex, along: complex, u: float) -> bool:
    x, y = int(origin.real + u * along.real), int(origin.imag + u * along.imag)
    return 0 <= x < edges.shape[1] and 0 <= y < len(edges) and edges[np.uint64(y), np.uint64(x)] > 0


@inlined
def _end(edges: Bytes, origin: complex, along: complex, u: float, step: int, widest_break: float) -> float:
    ahead = u + step
    while abs(ahead - u) <= widest_break + abs(step):
        if _is_edge(edges, origin, along, ahead):
            u = ahead
        ahead += step
    return u


@kernel
def _edge_runs(edges: Bytes, axes: Reals, area: Reals, reach: int, ascent: float, found: Reals) -> int:
    """Write the start, level and end of each run along the first axis, and return their count."""
    count, v, probe = 0, area[1], _SHORTEST * ascent / 3
    along = complex(axes[0], axes[1] / reach)
    while v < area[3]:
        u, origin = area[0], complex(v * axes[2], (v * axes[3] + (reach - 1) / 2) / reach)
        while u < area[2] and count < found.shape[1]:
            if not _is_edge(edges, origin, along, u + probe):  # then the next pair of probes fails too
                u += probe
            elif _is_edge(edges, origin, along, u):
                start = _end(edges, origin, along, u, -reach, _BREAK * ascent)
                u = _end(edges, origin, along, u, reach, _BREAK * ascent)
                if u - start >= _SHORTEST * ascent:
                    found[0, count], found[1, count], found[2, count] = start, v, u
                    count += 1
            u += probe
        v += reach
    return count


def _rules_along(grey: Bytes, along: complex, aside: complex, area: Boxes, words: Boxes, ascent: float) -> Boxes:
    reach, found = max(round(_REACH * ascent), 1), np.empty((3, _MOST_RUNS))
    axes = np.array([along.real, along.imag, aside.real, aside.imag])
    edges = _edge_map(grey, reach, abs(along.imag) > abs(along.real))
    start, level, end = found[:, : _edge_runs(edges, axes, np.ravel(area), reach, float(ascent), found)]
    runs, words = Boxes(start, level, end, level), words.grown(_WORD_MARGIN * ascent, reach + 1)
    run, word = overlaps(runs, words)
    covered = -runs.at(run).gap_across(words.at(word))
    runs = runs.at(np.bincount(run, covered, len(start)) < 0.95 * runs.width)
    rules = runs.merged(*connect(len(runs.left), *overlaps(runs.grown(_BREAK * ascent, 1.5 * reach), runs)))
    return rules.at(rules.height < _THICKEST * ascent + rules.width / 50)


def find_rules(grey: Bytes, direction: complex, words: Boxes, ascent: float) -> Rules:
    """Find the rules among and around the words, which run in that direction."""
    grey, area = np.ascontiguousarray(grey), words.merged(np.zeros(len(words.left), np.intp), 1)
    area = area.grown(4 * ascent, 3 * ascent)
    across = _rules_along(grey, direction, 1j * direction, area, words, ascent)
    down = _rules_along(grey, 1j * direction, direction, area.transposed(), words.transposed(), ascent)
    return Rules(across, down.transposed())
