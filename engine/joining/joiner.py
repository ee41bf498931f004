"""Joins the lines that were made of blobs with those that the network saw.

Blobs give the more exact line on clean print, so where both finders saw the same and it reads well, it stands. All
other lines are read from both finders.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scanwright.engine.ink.blobs import turned
from scanwright.engine.joining.candidates import Candidates
from scanwright.engine.joining.choice import choose
from scanwright.engine.joining.furigana import furigana
from scanwright.engine.joining.poses import in_their_poses, try_as_rows
from scanwright.engine.joining.remedies import try_remedies
from scanwright.engine.joining.rivalry import rivalry_of
from scanwright.engine.joining.show_through import show_through
from scanwright.engine.joining.way_up import put_right_way_up
from scanwright.engine.joining.worth import line_worth
from scanwright.engine.layout.boxes import join_boxes
from scanwright.engine.layout.groups import total, weighted_quantile
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.layout.order.sheets import angles_and_lengths
from scanwright.engine.network.families import Family
from scanwright.engine.network.network_reader import NetworkReader
from scanwright.engine.records import Ink, TextLine

OTHER_SKEW, OTHER_SKEW_IN_FAMILY = 1.5, 0.3  # degrees


class Joiner:
    def __init__(self, reader: NetworkReader, confidence: Sequence[float], family: Family | None = None) -> None:
        """In a `family`'s scripts blobs make poor lines, and these are read only where no learned one lies."""
        self._reader, self._confidence, self._separate_letters = reader, confidence, family is None
        self._squares = family if family and family.is_square else None

    def join(self, by_ink: FoundLines, learned: list[TextLine], ink: Ink) -> tuple[FoundLines, list[TextLine]]:
        """The page's lines, and those of the learned ones that are not show-through, furigana or a bullet."""
        made, page = by_ink.lines, by_ink
        if self._squares:
            trial = Candidates([], ink, by_ink.grey, self._reader, self._confidence)
            learned, turn = in_their_poses(trial, learned, by_ink.turn, self._squares.framing)
            made, page = [line for line in made if line.turn == turn], by_ink._replace(turn=turn)
        else:
            learned = [line for line in learned if not line.stacked]
        for initial in (line for line in made if line.drop_cap):
            learned = [part for line in learned for part in _beside(line, initial)]
        if not (lines := made + learned):
            return by_ink, []
        rivalry = rivalry_of(made, learned, *ink.dark.shape[::-1])
        settled, rivals = rivalry.confirmed(lines), rivalry.lists()
        if self._separate_letters:
            settled[: len(made)] &= self._reader.are_clear(made, by_ink.grey)
            settled[rivalry.learned] = settled[rivalry.made]
        else:
            settled = np.isin(np.arange(len(lines)), rivalry.made)
        candidates = Candidates(lines, ink, by_ink.grey, self._reader, self._confidence)
        candidates.try_out(np.flatnonzero(~settled).tolist())
        if self._squares:
            try_as_rows(candidates)
        else:
            put_right_way_up(candidates, rivals, by_ink.turn)
        aside = show_through(candidates) | (furigana(candidates) if self._squares else set())
        try_remedies(candidates)

        worth = [*(rivalry.length[: len(made)] * self._separate_letters).tolist(), *[0.0] * len(learned)]
        for number, rating in candidates.ratings.items():
            worth[number] = 0.0 if number in aside else line_worth(number, lines, rating, rivalry, page)
        kept = [lines[number] for number in sorted(choose(worth, rivals, set(range(len(made)))))]
        no_text = aside | {number for number, rating in candidates.ratings.items() if rating.is_a_mark}
        text = [line for number, line in enumerate(learned, len(made)) if number not in no_text]
        other_skew = OTHER_SKEW if self._separate_letters else OTHER_SKEW_IN_FAMILY
        return _lying_as(kept, by_ink._replace(lines=kept), ink, other_skew), text


def _beside(line: TextLine, initial: TextLine) -> list[TextLine]:
    """What is left of a learned line without a drop cap, which is read by itself."""
    level = line.baseline_y[0] - line.ascent / 2
    within = initial.blobs.top.min() < level < initial.blobs.bottom.max()
    if line.turn != initial.turn or not within or not initial.left - line.ascent < line.left < initial.right:
        return [line]
    return [replace(line, left=initial.right + 1)] * (line.right > initial.right + line.ascent)


def _lying_as(lines: list[TextLine], found: FoundLines, ink: Ink, other_skew: float) -> FoundLines:
    """With the turn and skew that most of the text has, where the blobs gave others."""
    if not lines:
        return found
    (angle, length), turns = angles_and_lengths(lines), np.array([line.upright_turn for line in lines])
    by_turn = total(turns, length, 4)
    turn = int(by_turn.argmax()) if by_turn.max() > 2 * by_turn[found.turn] + 8 else found.turn
    if (own := (turns == turn) & (length > 4)).any():
        skew = math.degrees(weighted_quantile(angle[own], length[own]))
        if turn != found.turn or abs(skew - found.skew) > other_skew:
            blobs = found.blobs if turn == found.turn else turned(ink.blobs, turn, *ink.dark.shape[::-1])
            slope = math.tan(math.radians(skew))
            return found._replace(turn=turn, skew=skew, slope=slope, rules=join_boxes(), blobs=blobs)
    return found
