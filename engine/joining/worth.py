"""What a line is worth against its rivals: the letters in it that are likely to be right. Junk is worth nothing."""

import math
from itertools import pairwise

from scanwright.engine.joining.candidates import Rating
from scanwright.engine.joining.rivalry import SAME_ENDS, Rivalry
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.records import TextLine

# The share of its letters that must be likely to be right, by who saw a line. Handwriting and stamps mostly lie askew.
SEEN_BY_BOTH, SEEN_BY_NETWORK, SEEN_BY_BLOBS, SEEN_ASKEW = 0.33, 0.6, 0.7, 0.75
SURE_SCORE, SCORE_WEIGHT = 0.85, 1.5  # the learned finder's score under which that share rises, and how steeply
SCRAP = 10  # letters; a longer line that both saw is text, however badly it reads
SEEN = 0.4  # of a line's length, by the other finder
ASKEW = math.radians(8)
WRONG_LETTER = 0.5  # what one costs, against a right one
BLOBS_LEAD = 0.25  # letters by which a learned line must read better, unless it lies otherwise or is longer
OTHER_SIZE = math.log(1.22)  # of the two ascents
TRUER_SIZE = 0.1  # of its worth, which it gains then: at a wrong size words read well, but in the wrong case
BRIDGE = 1.5  # letters that it gains for each gap that it bridges, since the halves of a word read well too
WIDEST_CUT, WIDEST_LETTER, USUAL_LETTER = 0.55, 1.3, 0.65  # ascents


def line_worth(number: int, lines: list[TextLine], rating: Rating, rivalry: Rivalry, page: FoundLines) -> float:
    line, least = lines[number], SEEN_BY_BOTH * min(SCRAP / max(rating.letters, 1), 1)
    unseen_column = line.stacked and rating.letters > SCRAP and line.learned >= SURE_SCORE  # Blobs make no columns.
    if rivalry.shared[number] < SEEN * rivalry.length[number] and not unseen_column:
        heading = rivalry.heading[number] + (page.turn - line.stacked) * math.pi / 2
        askew = math.cos(heading - math.radians(page.skew)) < math.cos(ASKEW)
        least = SEEN_BY_BLOBS if not line.learned else SEEN_ASKEW if askew else SEEN_BY_NETWORK
        least += SCORE_WEIGHT * max(SURE_SCORE - line.learned, 0) * bool(line.learned)
    if rating.share < least:
        return 0.0
    worth = max(rating.right - WRONG_LETTER * (rating.letters - rating.right), rating.right / 10)
    pairs = rivalry.learned == number
    if rivals := [lines[rival] for rival in rivalry.made[pairs]]:
        cut_short = line.right - max(rival.right for rival in rivals) > SAME_ENDS * line.ascent
        lead = min(BLOBS_LEAD, worth / 5) * (-1 if rivalry.askew[pairs].any() else not cut_short)
        if all(abs(math.log(rival.ascent / line.ascent)) > OTHER_SIZE for rival in rivals):
            lead = -TRUER_SIZE * worth
        twice = min(_letters_twice(rivals), rating.letters / 3)
        worth += rating.share * (BRIDGE * _cuts_between(rivals) + twice) - lead
    return worth


def _cuts_between(pieces: list[TextLine]) -> int:
    """How many of the gaps may lie within a word: the narrow ones that a streak leaves, and those of a comb."""
    pieces = sorted(pieces, key=lambda piece: piece.left)
    comb = len(pieces) > 2 and all(piece.right - piece.left < WIDEST_LETTER * piece.ascent for piece in pieces)
    return sum(comb or other.left - one.right < WIDEST_CUT * one.ascent for one, other in pairwise(pieces))


def _letters_twice(pieces: list[TextLine]) -> float:
    """Those that two of the pieces would both give, where a stroke of the pen has tied them to each."""
    pieces = sorted(pieces, key=lambda piece: piece.left)
    pairs = [(one, other) for one, other in pairwise(pieces) if _on_one_baseline(one, other)]
    return sum(max(min(one.right, other.right) - other.left, 0) / one.ascent for one, other in pairs) / USUAL_LETTER


def _on_one_baseline(one: TextLine, other: TextLine) -> bool:
    return one.turn == other.turn and abs(one.baseline_y[-1] - other.baseline_y[0]) < one.ascent / 2
