"""The line recogniser: it cuts lines out of a page, runs its network on them, and gives the lattices of each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from scanwright.engine.language.catalogue import with_included
from scanwright.engine.language.lexicon import Lexicon
from scanwright.engine.network.decoding import Lattices
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import Languages, model_for
from scanwright.engine.network.strip import Strip, cut_strip
from scanwright.engine.records import Bytes, TextLine
from scanwright.engine.scripts.writing_systems import writing_system_of
from scanwright.engine.search.confidence import calibrate
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.tokens import Token
from scanwright.engine.search.weights import Weights

LONG_STRIP = 192
"""Columns, about 15 letters. Such a line is read alone, so that its reading does not depend on its neighbours."""
SHORT_AT_ONCE = 32  # strips whose frames are held together; a frame is 2 kB, and only its lattice is kept

StripCache = dict[tuple["LineRecogniser", bytes], Lattices]
"""The lattices of a page's long strips, under their pixels."""


class Recognition(NamedTuple):
    strip: Strip
    lattices: Lattices


def _is_long(strip: Strip) -> bool:
    return strip.pixels.shape[1] >= LONG_STRIP


class LineRecogniser:
    """Reads one group of languages. It keeps nothing of a page, and of a document only `document_words`."""

    def __init__(
        self, languages: Languages, network: LineNetwork, lexicon: Lexicon, words: DocumentWords, weights: Weights
    ) -> None:
        self.languages, self.model, self.document_words = languages, model_for(languages), words
        self.writing = writing_system_of(self.model)
        every = with_included(languages)
        self.decoder = self.writing.decoder(network.classes, every, lexicon, words, weights.network_sources)
        self._network, self._confidence = network, weights.confidence["network"]

    def recognise(self, lines: Sequence[TextLine], grey: Bytes, cache: StripCache) -> list[Recognition]:
        strips = [cut_strip(grey, line, framing=self.model.framing) for line in lines]
        short = self._lattices([strip for strip in strips if not _is_long(strip)])
        return [Recognition(strip, self._cached(strip, cache) if _is_long(strip) else next(short)) for strip in strips]

    def prefetch(self, lines: Sequence[TextLine], grey: Bytes, cache: StripCache) -> None:
        """Put the long lines into the cache."""
        for line in lines:
            if _is_long(strip := cut_strip(grey, line, framing=self.model.framing)):
                self._cached(strip, cache)

    def mirrored(self, strips: Sequence[Strip]) -> Iterator[Lattices]:
        return self._lattices([strip._replace(pixels=strip.pixels[:, ::-1]) for strip in strips])

    def words(self, lines: Iterable[Lattices]) -> list[list[Token]]:
        """Decode each line by itself, with the first pass's confidences. The document learns nothing from them."""
        words = [[token for phrase in self.decoder.decode([one])[0] for token in phrase.tokens] for one in lines]
        calibrate(words, self._confidence)
        return words

    def spaces(self, strip: Strip, words: Sequence[Token]) -> list[float]:
        """Return the x of each space between a line's words."""
        printed = self.decoder.from_the_left(words)
        return [strip.x_of((one.last_origin + other.first_origin) / 2) for one, other in pairwise(printed)]

    def _cached(self, strip: Strip, cache: StripCache) -> Lattices:
        if (key := (self, strip.pixels.tobytes())) not in cache:
            (cache[key],) = self._lattices([strip])
        return cache[key]

    def _lattices(self, strips: Sequence[Strip]) -> Iterator[Lattices]:
        for first in range(0, len(strips), SHORT_AT_ONCE):
            yield from map(self.decoder.lattices, self._network.read(strips[first : first + SHORT_AT_ONCE]))


@dataclass(frozen=True)
class RoutedLine:
    """A line with the recogniser that is to read it and, once it has, the result."""

    line: TextLine
    recogniser: LineRecogniser
    result: Recognition | None = None

    @property
    def recognition(self) -> Recognition:
        assert self.result, "the line has not been recognised"
        return self.result


def by_recogniser(lines: Sequence[RoutedLine]) -> dict[LineRecogniser, list[int]]:
    """Return the numbers of each recogniser's lines."""
    numbers: dict[LineRecogniser, list[int]] = {}
    for number, one in enumerate(lines):
        numbers.setdefault(one.recogniser, []).append(number)
    return numbers


def recognised(lines: Sequence[RoutedLine], grey: Bytes, cache: StripCache) -> list[RoutedLine]:
    """Return the lines, each with a result. Those that have one keep it."""
    done = list(lines)
    for recogniser, numbers in by_recogniser(lines).items():
        new = [number for number in numbers if not lines[number].result]
        for number, result in zip(new, recogniser.recognise([lines[n].line for n in new], grey, cache), strict=True):
            done[number] = RoutedLine(lines[number].line, recogniser, result)
    return done


def words_of(lines: Sequence[RoutedLine], mirrored: bool = False) -> list[list[Token]]:
    """Decode each of the recognised lines by itself, or else its mirror image."""
    words: dict[int, list[Token]] = {}
    for recogniser, numbers in by_recogniser(lines).items():
        results = [lines[number].recognition for number in numbers]
        lattices = (
            recogniser.mirrored([one.strip for one in results]) if mirrored else (one.lattices for one in results)
        )
        words.update(zip(numbers, recogniser.words(lattices), strict=True))
    return [words[number] for number in range(len(lines))]
