"""How well a line reads: the measure by which orientations, networks and rival lines are compared."""

from typing import NamedTuple

from scanwright.engine.language.cjk import length_of
from scanwright.engine.language.folding import is_word
from scanwright.engine.search.tokens import Token

MARK = 0.3  # letters that a mark at a word's end counts for, since dirt is read as marks
POOR = 0.6  # the share of right letters below which a line is tried in other ways
CLEARLY_BETTER = 0.25  # in that share
SHORTEST_WORD = 3  # letters; junk spells shorter ones
FEWEST_LETTERS = 6  # to tell by; with fewer the lead must be greater, since figures read well in any direction


class Rating(NamedTuple):
    letters: float
    right: float
    """How many of the letters are likely to be right."""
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


def rating_of(tokens: list[Token]) -> Rating:
    letters = [length_of(token.core) + MARK * (len(token.text) - len(token.core)) for token in tokens]
    right = sum(count * token.legibility for count, token in zip(letters, tokens, strict=True))
    listed = [
        length_of(token.core) for token in tokens if token.is_listed and is_word(token.core) and token.confidence > POOR
    ]
    return Rating(sum(letters), right, sum(count for count in listed if count >= SHORTEST_WORD))
