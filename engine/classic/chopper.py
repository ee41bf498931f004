"""The chopper: cuts a piece that may be touching letters in two.

Letters that touch meet at concave vertices of the outline. Through each such vertex runs a cheapest seam from the top
of the piece to its bottom, which finds the opposite vertex by itself, passes round overhangs, and cuts several
contacts at once. The best seam cuts little ink, at a sharp vertex, near the middle or, in fixed pitch, a cell's edge.
"""

import math

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import flag, inlined, kernel
from scanwright.engine.records import Bytes, Floats, Ints
from scanwright.engine.shapes.features import Paths
from scanwright.engine.shapes.pieces import PIECE, RUN, Pieces, enclose, outline_of, paint_span

SWERVE = 0.2  # what a seam pays for a step sideways, in pixels of ink cut
VERTEX_ARM = 0.14  # x-heights of outline on either side of a vertex over which its turn is measured
LEAST_TURN = 0.45  # radians
SHARPNESS = 0.1  # x-heights of cut ink that a radian of turn outweighs
OFF_CENTRE = 0.12  # the same for an x-height's distance from the middle
OFF_CELL = 1.2  # the same for an x-height's distance from the edge of a fixed-pitch cell
LEAST_PART = 0.035  # square x-heights of ink on either side of a seam: a full stop
NARROWEST_PART = 0.16  # x-heights


@inlined
def _step_cost(bitmap: Bytes, y: int, x: int, to: int) -> float:
    """Return the cost of a seam's step from left of column x in row y to left of column `to` in the next row."""
    if x == to:
        return 0.0
    return SWERVE + (bitmap[y, min(x, to)] & bitmap[y + 1, min(x, to)])


@inlined
def _cheapest_step(bitmap: Bytes, costs: Floats, y: int, x: int, towards: int) -> tuple[float, int]:
    """Return the best way on from (x, y) into the row at `towards`, whose costs are known."""
    least, best = math.inf, x
    for to in range(max(x - 1, 1), min(x + 2, bitmap.shape[1])):
        cost = costs[towards, to] + _step_cost(bitmap, min(y, towards), x, to)
        if cost < least:
            least, best = cost, to
    return least, best


@kernel
def _seam_costs(bitmap: Bytes, downwards: bool) -> Floats:
    """Return the least cost of a seam to each crack, from the top or from the bottom."""
    height, width = bitmap.shape
    costs = np.zeros((height, width), np.float32)
    for row in range(height):
        y = row if downwards else height - 1 - row
        for x in range(1, width):
            before = _cheapest_step(bitmap, costs, y, x, y - 1 if downwards else y + 1)[0] if row else 0.0
            costs[y, x] = before + (bitmap[y, x - 1] & bitmap[y, x])
    return costs


@kernel
def _concavity(paths: Paths, arm: int) -> Floats:
    """Return how far the outlines turn away from the ink at each point, in radians."""
    turns = np.zeros(len(paths.x), np.float32)
    for path in range(len(paths.first_point) - 1):
        start, count = paths.first_point[path], paths.first_point[path + 1] - paths.first_point[path]
        for step in range(count if count > 4 * arm else 0):
            before, here, after = start + (step - arm) % count, start + step, start + (step + arm) % count
            in_x, in_y = paths.x[here] - paths.x[before], paths.y[here] - paths.y[before]
            out_x, out_y = paths.x[after] - paths.x[here], paths.y[after] - paths.y[here]
            sine = in_y * out_x - in_x * out_y
            if sine > 0:
                turns[here] = math.atan2(sine, in_x * out_x + in_y * out_y)
    return turns


@inlined
def _divides(bitmap: Bytes, seam: Ints, x_height: float) -> bool:
    """Tell whether both sides keep enough ink to be a character."""
    height, width = bitmap.shape
    left = right = reach_left = reach_right = 0
    for y in range(height):
        for x in range(width):
            if bitmap[y, x] and x < seam[y]:
                left, reach_left = left + 1, max(reach_left, x + 1)
            elif bitmap[y, x]:
                right, reach_right = right + 1, max(reach_right, width - x)
    return min(left, right) >= LEAST_PART * x_height**2 and min(reach_left, reach_right) >= NARROWEST_PART * x_height


@kernel
def _best_seam(bitmap: Bytes, x_height: float, pitch: float) -> tuple[Ints, float]:
    """Return each row's first column right of the cut, and the ink cut, which is infinite if there is no good place."""
    height, width = bitmap.shape
    paths = outline_of(bitmap)
    turns = _concavity(paths, max(round(VERTEX_ARM * x_height), 2))
    from_top, from_bottom = _seam_costs(bitmap, flag(True)), _seam_costs(bitmap, flag(False))
    cells = round(width / pitch + 0.15) if pitch else 0
    best, seam = np.zeros(height, np.int32), np.zeros(height, np.int32)
    least = cut = math.inf
    for point in range(len(turns)):
        if turns[point] < LEAST_TURN or turns[point] < max(turns[point - 1], turns[(point + 1) % len(turns)]):
            continue
        x, y = min(max(round(paths.x[point]), 1), width - 1), min(int(paths.y[point]), height - 1)
        cost = from_top[y, x] + from_bottom[y, x] - (bitmap[y, x - 1] & bitmap[y, x])
        astray = OFF_CENTRE * abs(x - width / 2)
        if cells > 1:
            astray = OFF_CELL * abs(x - min(max(round(x * cells / width), 1), cells - 1) * width / cells)
        priority = (cost + astray) / x_height - SHARPNESS * turns[point]
        if priority >= least:
            continue
        seam[y] = x
        for row in range(y, 0, -1):
            seam[row - 1] = _cheapest_step(bitmap, from_top, row, seam[row], row - 1)[1]
        for row in range(y, height - 1):
            seam[row + 1] = _cheapest_step(bitmap, from_bottom, row, seam[row], row + 1)[1]
        if _divides(bitmap, seam, x_height):
            best, seam, least, cut = seam, best, priority, cost
    return best, cut


@inlined
def _take_side(
    whole: np.record, old: NDArray[np.void], seam: Ints, top: int, side: int, part: np.record, runs: NDArray[np.void]
) -> None:
    """Give `part` the runs on one side of the seam. A mark's run goes whole to the side of its middle."""
    count = part.first_mark_run = part.first_run
    for number in range(whole.first_run, whole.stop_run):
        run = old[number]
        at = seam[min(max(run.y - top, 0), len(seam) - 1)]
        if number >= whole.first_mark_run:
            at = run.right if run.left + run.right < 2 * at else run.left
        left, right = (max(run.left, at), run.right) if side else (run.left, min(run.right, at))
        if left < right:
            runs[count].y, runs[count].left, runs[count].right = run.y, left, right
            count += 1
            part.first_mark_run += number < whole.first_mark_run
    part.stop_run = count
    enclose(part, runs)


@kernel
def chop(ink: Pieces, which: int, x_height: float, pitch: float) -> Pieces:
    """Return the pieces with that one cut in two, or the same pieces if it has no place to cut. Mark it as tried."""
    old, old_runs = ink
    whole = old[which]
    whole.chop_tried = True
    bitmap, left, top = paint_span(ink, which, which + 1, flag(True))
    if bitmap.shape[1] < 2:
        return ink
    seam, cut = _best_seam(bitmap, x_height, pitch)
    if cut == math.inf:
        return ink
    for y in range(len(seam)):
        seam[y] += left
    pieces = np.empty(len(old) + 1, PIECE)
    runs = np.empty(old[-1].stop_run - old[0].first_run + whole.stop_run - whole.first_run, RUN)
    count = 0
    for number in range(len(pieces)):
        source = old[number - (number > which)]
        pieces[number] = source
        piece = pieces[number]
        piece.first_run = count
        if which <= number <= which + 1:
            _take_side(whole, old_runs, seam, top, number - which, piece, runs)
            piece.cluster, piece.chop_tried = -1, False
        else:
            for run in range(source.first_run, source.stop_run):
                runs[count + run - source.first_run] = old_runs[run]
            piece.first_mark_run += count - source.first_run
            piece.stop_run += count - source.first_run
        count = piece.stop_run
    pieces[which + 1].space, pieces[which + 1].cut = 0.0, cut
    return Pieces(pieces, runs[:count])
