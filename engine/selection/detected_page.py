"""A page as the stages before the reading order see it: its ink, and the lines of both finders."""

from collections.abc import Sequence
from typing import NamedTuple

from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.recognition.rating import Rating, rating_of
from scanwright.engine.recognition.recogniser import RoutedLine, StripCache, recognised, words_of
from scanwright.engine.records import Ink, TextLine
from scanwright.engine.selection.own_ink import with_ink, with_spaces


class DetectedPage(NamedTuple):
    ink: Ink
    components: FoundLines
    detected: list[TextLine]
    turn: int
    """Quarter turns clockwise that bring the page upright."""
    cache: StripCache

    @property
    def size(self) -> tuple[int, int]:
        """The scan's width and height."""
        return self.ink.dark.shape[1], self.ink.dark.shape[0]

    def recognise(self, lines: Sequence[RoutedLine]) -> list[RoutedLine]:
        """Recognise the lines that have no result yet. A detected line is first given the blobs that lie in it."""
        lines = list(lines)
        numbers = [number for number, one in enumerate(lines) if one.line.is_detected and not one.result]
        for number, line in zip(numbers, with_ink([lines[number].line for number in numbers], self.ink), strict=True):
            lines[number] = RoutedLine(line, lines[number].recogniser)
        return recognised(lines, self.components.grey, self.cache)

    def rate(self, lines: Sequence[RoutedLine]) -> list[tuple[RoutedLine, Rating]]:
        """Recognise and rate the lines. A detected line comes back with the spaces of its reading."""
        rated, lines = [], self.recognise(lines)
        for one, words in zip(lines, words_of(lines), strict=True):
            if one.line.is_detected:
                spaces = one.recogniser.spaces(one.recognition.strip, words)
                one = RoutedLine(with_spaces(one.line, spaces), one.recogniser, one.result)
            rated.append((one, rating_of(words)))
        return rated
