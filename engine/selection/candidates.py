"""The lines of both finders while they are being recognised, and the ratings of those that have been."""

from collections.abc import Iterable, Mapping

from scanwright.engine.recognition.rating import Rating, rating_of
from scanwright.engine.recognition.recogniser import RoutedLine, words_of
from scanwright.engine.records import TextLine
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.overlaps import find_overlaps


class Candidates:
    """Lines are known by their numbers: the component lines come first, and the detected ones after them."""

    def __init__(self, page: DetectedPage, routed: list[RoutedLine]) -> None:
        self.page, self.routed = page, list(routed)
        self.component_count = sum(not one.line.is_detected for one in routed)
        self.overlaps = find_overlaps(
            self.lines[: self.component_count], self.lines[self.component_count :], *page.size
        )
        self.ratings: dict[int, Rating] = {}
        self.set_aside: set[int] = set()
        """The lines that are no text of the page: show-through and glosses."""

    @property
    def lines(self) -> list[TextLine]:
        return [one.line for one in self.routed]

    def recognise(self, numbers: list[int]) -> None:
        for number, one in zip(numbers, self.page.recognise([self.routed[n] for n in numbers]), strict=True):
            self.routed[number] = one

    def rate(self, numbers: Iterable[int]) -> None:
        new = sorted({number for number in numbers if not self.routed[number].line.drop_cap} - self.ratings.keys())
        for number, rated in zip(new, self.page.rate([self.routed[number] for number in new]), strict=True):
            self.routed[number], self.ratings[number] = rated

    def rate_variants(self, variants: Mapping[int, TextLine]) -> dict[int, tuple[RoutedLine, Rating]]:
        """Rate another form of each of those lines, with that line's recogniser."""
        routed = [RoutedLine(line, self.routed[number].recogniser) for number, line in variants.items()]
        return dict(zip(variants, self.page.rate(routed), strict=True))

    def try_instead(self, variants: Mapping[int, TextLine], lead: float) -> None:
        """Put each variant in its line's place if more of its letters are likely to be right, and by that share."""
        for number, (variant, rating) in self.rate_variants(variants).items():
            if rating.right > self.ratings[number].right and rating.share > self.ratings[number].share + lead:
                self.routed[number], self.ratings[number] = variant, rating

    def rate_mirrored(self, numbers: list[int]) -> dict[int, Rating]:
        mirrored = words_of([self.routed[number] for number in numbers], mirrored=True)
        return dict(zip(numbers, map(rating_of, mirrored), strict=True))

    def text_of(self, number: int) -> str:
        """Return a line's text without spaces."""
        self.recognise([number])
        return "".join(token.text for token in words_of([self.routed[number]])[0])
