"""Sends each line to the recogniser of its script.

Where the languages need several networks, each reads the detected lines that no other has read surely. Every network
reads Latin letters, so that of another script claims a line only if it finds that script there. A line on which they
are all unsure goes with most of the page. A component line follows the detected lines that it overlaps.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from scanwright.engine.language.cjk import length_of
from scanwright.engine.language.folding import OTHER_SCRIPT
from scanwright.engine.layout.turning import row_or_column
from scanwright.engine.recognition.rating import POOR, rating_of
from scanwright.engine.recognition.recogniser import LineRecogniser, RoutedLine, words_of
from scanwright.engine.records import TextLine
from scanwright.engine.search.tokens import Token
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.overlaps import find_overlaps
from scanwright.engine.selection.scores import WRONG_LETTER

SURE_SHARE = 0.85  # of a line's letters that are likely to be right, with which no other network is tried
FEWEST_OWN = 2  # letters of its own script, in sure words, that a network needs for that
MAIN_LEAD = 1.5  # letters by which another network must read a line better than that of most of the page


class _Claim(NamedTuple):
    letters: float
    """The letters that are likely to be right, less a charge for the others."""
    is_sure: bool


def route(page: DetectedPage, recognisers: Sequence[LineRecogniser]) -> list[RoutedLine]:
    """Return the component lines and then the detected ones, each in the form that its writing system reads."""
    if len(recognisers) == 1:
        main, chosen = recognisers[0], [recognisers[0]] * len(page.detected)
    else:
        main, chosen = _contest(page, recognisers)
    detected = []
    for recogniser in recognisers:
        own = [line for line, winner in zip(page.detected, chosen, strict=True) if winner is recogniser]
        lines = recogniser.writing.lines_to_read(own, page.turn, page.ink.grey)
        for initial in page.components.lines:
            if initial.drop_cap:
                lines = [part for line in lines if (part := _beside(line, initial))]
        detected += [RoutedLine(line, recogniser) for line in lines]
    return _component_lines(page, detected, main) + detected


def _component_lines(page: DetectedPage, detected: list[RoutedLine], main: LineRecogniser) -> list[RoutedLine]:
    lines = page.components.lines
    if main.writing.has_columns:  # Components take a column for sideways print.
        lines = [line for line in lines if line.turn == page.turn]
    followed: dict[int, LineRecogniser] = {}
    if any(one.recogniser is not main for one in detected):
        overlaps = find_overlaps(lines, [one.line for one in detected], *page.size)
        for component, other in zip(overlaps.component.tolist(), overlaps.detected.tolist(), strict=True):
            if component not in followed or followed[component].writing.separate_letters:
                followed[component] = detected[other - len(lines)].recogniser
    return [RoutedLine(line, followed.get(number, main)) for number, line in enumerate(lines)]


def _beside(line: TextLine, initial: TextLine) -> TextLine | None:
    """Return what is left of a detected line without a drop cap, which is read by itself."""
    level = line.baseline_y[0] - line.ascent / 2
    within = initial.blobs.top.min() < level < initial.blobs.bottom.max()
    if line.turn != initial.turn or not within or not initial.left - line.ascent < line.left < initial.right:
        return line
    return replace(line, left=initial.right + 1) if line.right > initial.right + line.ascent else None


def _contest(page: DetectedPage, recognisers: Sequence[LineRecogniser]) -> tuple[LineRecogniser, list[LineRecogniser]]:
    """Return the recogniser of most of the page, and that of each detected line."""
    claims: list[dict[LineRecogniser, _Claim]] = [{} for _ in page.detected]
    for recogniser in recognisers:
        numbers = [number for number, own in enumerate(claims) if not any(claim.is_sure for claim in own.values())]
        lines = [RoutedLine(_posed(page, page.detected[number], recogniser), recogniser) for number in numbers]
        for number, words in zip(numbers, words_of(page.recognise(lines)), strict=True):
            if claim := _claim(recogniser, words):
                claims[number][recogniser] = claim
    won = dict.fromkeys(reversed(recognisers), 0.0)
    for own in filter(None, claims):
        best = max(own, key=own.__getitem__)
        won[best] += max(own[best].letters, 0)
    main = max(won, key=won.__getitem__)
    return main, [_winner(own, main) for own in claims]


def _winner(claims: dict[LineRecogniser, _Claim], main: LineRecogniser) -> LineRecogniser:
    def strength(recogniser: LineRecogniser) -> tuple[bool, float]:
        return claims[recogniser].is_sure, claims[recogniser].letters + (MAIN_LEAD if recogniser is main else 0)

    return max(claims, key=strength, default=main)


def _posed(page: DetectedPage, line: TextLine, recogniser: LineRecogniser) -> TextLine:
    """Set the line upright on the page. One that runs across the page stays as it is, unless it may be a column."""
    posed = row_or_column(line, page.turn, *page.size)
    return posed if recogniser.writing.has_columns or not posed.vertical else replace(line, vertical=False)


def _claim(recogniser: LineRecogniser, words: list[Token]) -> _Claim | None:
    rating = rating_of(words)
    letters = rating.right - WRONG_LETTER * (rating.letters - rating.right)
    if recogniser.writing.separate_letters:
        return _Claim(letters, False)
    own = {word: length_of("".join(OTHER_SCRIPT.findall(word.text))) for word in words}
    if not any(own.values()):
        return None
    sure_letters = sum(count for word, count in own.items() if word.confidence > POOR)
    return _Claim(letters, rating.share >= SURE_SHARE and sure_letters >= FEWEST_OWN)
