"""A line's score against its rivals: the letters in it that are likely to be right. Junk scores nothing."""

import math
from itertools import pairwise

from scanwright.engine.recognition.rating import Rating
from scanwright.engine.records import TextLine
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.overlaps import SAME_ENDS, Overlaps

# The share of its letters that must be likely to be right, by who saw a line. Handwriting and stamps mostly lie askew.
SEEN_BY_BOTH, SEEN_BY_DETECTOR, SEEN_BY_COMPONENTS, SEEN_ASKEW = 0.33, 0.6, 0.7, 0.75
SURE_SCORE, SCORE_WEIGHT = 0.85, 1.5  # the detector's score under which that share rises, and how steeply
SCRAP = 10  # letters; a longer line that both saw is text, however badly it reads
SEEN = 0.4  # of a line's length, by the other finder
ASKEW = math.radians(8)
WRONG_LETTER = 0.5  # what one costs, against a right one
COMPONENTS_LEAD = 0.25  # letters by which a detected line must read better, unless it lies otherwise or is longer
OTHER_SIZE = math.log(1.22)  # of the two ascents
TRUER_SIZE = 0.1  # of its score, which it gains then: at a wrong size words read well, but in the wrong case
BRIDGE = 1.5  # letters that it gains for each gap that it bridges, since the halves of a word read well too
WIDEST_CUT, WIDEST_LETTER, USUAL_LETTER = 0.55, 1.3, 0.65  # ascents


def line_score(number: int, lines: list[TextLine], rating: Rating, overlaps: Overlaps, page: DetectedPage) -> float:
    line = lines[number]
    if rating.share < _least_share(number, line, rating, overlaps, page):
        return 0.0
    score = max(rating.right - WRONG_LETTER * (rating.letters - rating.right), rating.right / 10)
    pairs = overlaps.detected == number
    rivals = [lines[rival] for rival in overlaps.component[pairs]]
    if not rivals:
        return score
    if all(abs(math.log(rival.ascent / line.ascent)) > OTHER_SIZE for rival in rivals):
        bonus = TRUER_SIZE * score
    elif overlaps.askew[pairs].any():
        bonus = min(COMPONENTS_LEAD, score / 5)
    elif line.right - max(rival.right for rival in rivals) > SAME_ENDS * line.ascent:
        bonus = 0.0
    else:
        bonus = -min(COMPONENTS_LEAD, score / 5)
    twice = min(_letters_twice(rivals), rating.letters / 3)
    return score + (rating.share * (BRIDGE * _cuts_between(rivals) + twice) + bonus)


def _least_share(number: int, line: TextLine, rating: Rating, overlaps: Overlaps, page: DetectedPage) -> float:
    """Return the share of right letters below which the line is junk. It is higher if only one finder saw it."""
    # Components make no columns, so they can confirm none.
    sure_column = line.vertical and rating.letters > SCRAP and line.detector_score >= SURE_SCORE
    if sure_column or overlaps.shared[number] >= SEEN * overlaps.length[number]:
        return SEEN_BY_BOTH * min(SCRAP / max(rating.letters, 1), 1)
    if not line.is_detected:
        return SEEN_BY_COMPONENTS
    heading = overlaps.heading[number] + (page.turn - line.vertical) * math.pi / 2
    askew = math.cos(heading - math.radians(page.components.skew)) < math.cos(ASKEW)
    return (SEEN_ASKEW if askew else SEEN_BY_DETECTOR) + SCORE_WEIGHT * max(SURE_SCORE - line.detector_score, 0)


def _cuts_between(pieces: list[TextLine]) -> int:
    """Count the gaps that may lie within a word: the narrow ones that a streak leaves, and those of a comb."""
    pieces = sorted(pieces, key=lambda piece: piece.left)
    comb = len(pieces) > 2 and all(piece.right - piece.left < WIDEST_LETTER * piece.ascent for piece in pieces)
    return sum(comb or other.left - one.right < WIDEST_CUT * one.ascent for one, other in pairwise(pieces))


def _letters_twice(pieces: list[TextLine]) -> float:
    """Count the letters that two of the pieces would both give, where a stroke of the pen has tied them to each."""
    pieces = sorted(pieces, key=lambda piece: piece.left)
    pairs = [(one, other) for one, other in pairwise(pieces) if _on_one_baseline(one, other)]
    return sum(max(min(one.right, other.right) - other.left, 0) / one.ascent for one, other in pairs) / USUAL_LETTER


def _on_one_baseline(one: TextLine, other: TextLine) -> bool:
    return one.turn == other.turn and abs(one.baseline_y[-1] - other.baseline_y[0]) < one.ascent / 2
