"""A page's lines from both finders, and how well those read that have been tried."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scanwright.engine.joining.own_ink import give_ink, mark_spaces
from scanwright.engine.language.folding import is_word
from scanwright.engine.language.squares import length_of
from scanwright.engine.network.network_reader import NetworkReader
from scanwright.engine.records import Bytes, Ink, TextLine
from scanwright.engine.search.confidence import calibrate
from scanwright.engine.search.tokens import Token

MARK = 0.3  # letters that a mark at a word's end counts for, since dirt is read as marks
POOR = 0.6  # the share of right letters under which a line is tried in other ways
CLEARLY_BETTER = 0.25  # in that share
SHORTEST_WORD = 3  # letters; junk spells shorter ones
FEWEST_LETTERS = 6  # to tell by; with fewer the lead must be greater, since figures read well in any direction


class Rating(NamedTuple):
    letters: float
    right: float
    """How many of them are likely to be."""
    listed: int
    """The letters in its sure words from the lexicon, short ones aside."""

    @property
    def share(self) -> float:
        return self.right / self.letters if self.letters else 0.0

    @property
    def is_a_mark(self) -> bool:
        return self.letters < 1 and self.share > POOR / 2

    def beats(self, other: "Rating") -> bool:
        lead = CLEARLY_BETTER * max(FEWEST_LETTERS / max(self.letters, 1), 1)
        return self.share > max(other.share + lead, POOR)


class Candidates:
    def __init__(
        self, lines: list[TextLine], ink: Ink, grey: Bytes, reader: NetworkReader, confidence: Sequence[float]
    ):
        self.lines, self.ink, self._grey, self._reader, self._confidence = lines, ink, grey, reader, confidence
        self.ratings: dict[int, Rating] = {}
        """By a line's number."""

    def try_out(self, numbers: Iterable[int]) -> None:
        new = sorted({number for number in numbers if not self.lines[number].drop_cap} - self.ratings.keys())
        self.ratings |= zip(new, self.rate([self.lines[number] for number in new]), strict=True)

    def try_instead(self, others: dict[int, TextLine], lead: float) -> None:
        """Take each in the place of that line, if more of its letters are likely to be right, and by that share."""
        for (number, other), rating in zip(others.items(), self.rate([*others.values()]), strict=True):
            if rating.right > self.ratings[number].right and rating.share > self.ratings[number].share + lead:
                self.lines[number], self.ratings[number] = other, rating

    def rate(self, lines: list[TextLine]) -> list[Rating]:
        """Learned lines get their ink and their spaces on the way."""
        give_ink([line for line in lines if line.learned], self.ink)
        readings = self._read(lines, mirrored=False)
        for line, words in zip(lines, readings, strict=True):
            if line.learned:
                mark_spaces(line, self._reader.spaces_in(line, words))
        return [*map(_rating, readings)]

    def text_of(self, number: int) -> str:
        """Without spaces."""
        return "".join(token.text for token in self._read([self.lines[number]], mirrored=False)[0])

    def rate_mirrored(self, numbers: list[int]) -> dict[int, Rating]:
        readings = self._read([self.lines[number] for number in numbers], mirrored=True)
        return dict(zip(numbers, map(_rating, readings), strict=True))

    def _read(self, lines: list[TextLine], mirrored: bool) -> list[list[Token]]:
        calibrate(readings := self._reader.first_words(lines, self._grey, mirrored), self._confidence)
        return readings


def _rating(tokens: list[Token]) -> Rating:
    letters = [length_of(token.core) + MARK * (len(token.text) - len(token.core)) for token in tokens]
    right = sum(count * token.legibility for count, token in zip(letters, tokens, strict=True))
    listed = [
        length_of(token.core) for token in tokens if token.is_listed and is_word(token.core) and token.confidence > POOR
    ]
    return Rating(sum(letters), right, sum(count for count in listed if count >= SHORTEST_WORD))
