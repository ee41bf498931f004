"""Recognises the lines of both finders, and selects those that make the page.

Components give the more exact line on clean print. So where both finders saw the same and the component line reads
clearly, it stands, and its twin is never read. All other lines are read from both finders, and the better one stays.
"""

import math
from typing import NamedTuple

import numpy as np

from scanwright.engine.ink.blobs import turned
from scanwright.engine.layout.boxes import join_boxes
from scanwright.engine.layout.groups import weighted_quantile
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.layout.order.skew_groups import angles_and_lengths
from scanwright.engine.network.decoding import Lattices
from scanwright.engine.recognition.recogniser import RoutedLine
from scanwright.engine.records import Flags, TextLine
from scanwright.engine.search.lattice import SPACE
from scanwright.engine.selection.candidates import Candidates
from scanwright.engine.selection.choice import choose
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.orientation import turn_lines
from scanwright.engine.selection.retries import retry_doubtful
from scanwright.engine.selection.scores import line_score
from scanwright.engine.selection.show_through import show_through

CLEAR = 0.25  # the probability of another text, in any one frame
CLEAR_CHARACTER = 0.7  # nats
SHOWS_SKEW = 4.0  # ascents of a line's length
OTHER_SKEW, OTHER_SKEW_WITHOUT_LETTERS = 1.5, 0.3
"""Degrees by which the selected lines must differ from the components' skew to overrule it."""


class Selection(NamedTuple):
    lines: list[RoutedLine]
    found: FoundLines
    """The selected lines, with the page's turn and skew."""
    text_like: list[TextLine]
    """The detected lines that ought to give words: all but show-through, glosses and bullets."""


def recognise(page: DetectedPage, routed: list[RoutedLine]) -> Candidates:
    """Recognise and rate every line on which the finders disagree, in the form in which it reads best."""
    candidates = Candidates(page, routed)
    if not routed:
        return candidates
    candidates.rate(np.flatnonzero(~_settled(candidates)).tolist())
    turn_lines(candidates)
    candidates.set_aside = show_through(candidates)
    for writing in dict.fromkeys(one.recogniser.writing for one in routed):
        candidates.set_aside |= writing.glosses(candidates.lines, candidates.text_of)
    retry_doubtful(candidates)
    return candidates


def _settled(candidates: Candidates) -> Flags:
    """Flag the lines that need no rating: confirmed component lines that read clearly, and their twins.

    In a script whose components are not letters, a component line never stands against a detected one.
    """
    overlaps, count = candidates.overlaps, candidates.component_count
    of_letters = np.array([one.recogniser.writing.separate_letters for one in candidates.routed])
    candidates.recognise(numbers := np.flatnonzero(of_letters[:count]).tolist())
    settled = np.zeros(len(of_letters), np.bool_)
    settled[numbers] = [_is_clear(candidates.routed[number].recognition.lattices) for number in numbers]
    settled &= overlaps.confirmed(candidates.lines)
    settled[overlaps.detected] = settled[overlaps.component]
    settled[overlaps.component] |= ~of_letters[overlaps.component]
    return settled


def _is_clear(lattices: Lattices) -> bool:
    edges = lattices.edges
    return lattices.doubt < CLEAR and bool(((edges["label"] > SPACE) & (edges["cost"] < CLEAR_CHARACTER)).any())


def select(candidates: Candidates) -> Selection:
    page, overlaps, count, lines = candidates.page, candidates.overlaps, candidates.component_count, candidates.lines
    scores = [0.0] * len(lines)
    for number, one in enumerate(candidates.routed):
        if number in candidates.set_aside:
            continue
        if number in candidates.ratings:
            scores[number] = line_score(number, lines, candidates.ratings[number], overlaps, page)
        elif number < count and one.recogniser.writing.separate_letters:
            scores[number] = float(overlaps.length[number])
    kept = [candidates.routed[number] for number in sorted(choose(scores, overlaps.rivals(), set(range(count))))]
    no_text = candidates.set_aside | {number for number, rating in candidates.ratings.items() if rating.is_a_mark}
    text_like = [lines[number] for number in range(count, len(lines)) if number not in no_text]
    return Selection(kept, _as_found(kept, page), text_like)


def _as_found(kept: list[RoutedLine], page: DetectedPage) -> FoundLines:
    """Give the lines the page's turn, and the skew that most of them have where the components gave another."""
    found = page.components._replace(lines=[one.line for one in kept])
    if found.turn != page.turn:
        blobs = turned(page.ink.blobs, page.turn, *page.size)
        found = found._replace(turn=page.turn, skew=0.0, slope=0.0, rules=join_boxes(), blobs=blobs)
    upright = [line for line in found.lines if line.upright_turn == page.turn and line.length > SHOWS_SKEW]
    if not upright:
        return found
    skew = math.degrees(weighted_quantile(*angles_and_lengths(upright)))
    of_letters = all(one.recogniser.writing.separate_letters for one in kept)
    if page.components.turn == page.turn and abs(skew - found.skew) <= (
        OTHER_SKEW if of_letters else OTHER_SKEW_WITHOUT_LETTERS
    ):
        return found
    return found._replace(skew=skew, slope=math.tan(math.radians(skew)), rules=join_boxes())
