"""Whether lines of square characters are rows or columns, and which way up. The finder cannot tell; reading can."""

from dataclasses import replace

from scanwright.engine.joining.candidates import POOR, Candidates
from scanwright.engine.joining.square_lines import mended
from scanwright.engine.joining.way_up import upside_down
from scanwright.engine.network.strip import Framing
from scanwright.engine.records import TextLine

TRIED_LINES, TRIED_LENGTH = 5, 14  # of each axis, and ascents of each
PLAIN = 0.85  # the share of right letters with which no other pose is tried
SIDEWAYS = 3.0  # ascents, from which a line across the page that is no column may be a row that was turned


def in_their_poses(
    trial: Candidates, learned: list[TextLine], turn: int, framing: Framing
) -> tuple[list[TextLine], int]:
    """The learned lines as rows and columns, and the turn that brings the page upright."""
    turn, grey = _upright_turn(trial, learned, turn), trial.ink.grey
    return mended([posed(line, turn, *grey.shape[::-1]) for line in learned], grey, framing), turn


def posed(line: TextLine, upright: int, width: int, height: int) -> TextLine:
    """As it is on a page that `upright` turns upright: a row if it runs along that, and else a column."""
    stacked = (line.turn - upright) % 2 == 1
    line = line if (line.turn + stacked) % 4 == upright else upside_down(line, width, height)
    return replace(line, stacked=stacked)


def _upright_turn(candidates: Candidates, learned: list[TextLine], turn: int) -> int:
    """The page's. `turn` is tried first."""
    by_length, size = sorted(learned, key=lambda line: line.left - line.right), candidates.ink.dark.shape[::-1]
    tried = [
        replace(line, right=min(line.right, line.left + round(TRIED_LENGTH * line.ascent)))
        for axis in (0, 1)
        for line in [line for line in by_length if line.turn % 2 == axis][:TRIED_LINES]
    ]
    right = {}
    for upright in dict.fromkeys([turn, 0, 1, 2, 3]):
        ratings = candidates.rate([posed(line, upright, *size) for line in tried])
        right[upright] = sum(max(rating.right - POOR / 2 * rating.letters, 0) for rating in ratings)
        if sum(rating.right for rating in ratings) > PLAIN * sum(rating.letters for rating in ratings):
            break
    return max(right, key=right.__getitem__)


def try_as_rows(candidates: Candidates) -> None:
    """Columns that read badly, such as the label of a chart's axis."""
    lines, size = candidates.lines, candidates.ink.dark.shape[::-1]
    poor = [n for n, own in candidates.ratings.items() if lines[n].stacked and own.share < POOR]
    rows = {
        n: replace(lines[n], stacked=False) for n in poor if lines[n].right - lines[n].left > SIDEWAYS * lines[n].ascent
    }
    candidates.try_instead(rows, POOR / 2)
    candidates.try_instead({number: upside_down(row, *size) for number, row in rows.items()}, POOR / 2)
