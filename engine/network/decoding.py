"""Decodes the line network's frames into words, through the same lattice search and word sources as the classic reader.

A line is cut into phrases at its sure spaces. In a phrase's lattice each frame has a node for each of its likely
classes, and an edge reads as nothing when it repeats a class or is a blank: that is CTC, exactly. An unlikely class is
not in the lattice at all, so no word source can overrule ink that is clear.
"""

import math
import string
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scanwright.engine.kernels.decorators import flag, inlined, kernel, whole
from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.lexicon import Lexicon
from scanwright.engine.language.lookalikes import as_script
from scanwright.engine.network.alphabet import LONG_S
from scanwright.engine.records import Floats, Ints
from scanwright.engine.search.lattice import EDGE, NOTHING, SPACE, Edges, search
from scanwright.engine.search.path_words import WORD, Words, best_words
from scanwright.engine.search.sources import DocumentWords, Sources, make_sources
from scanwright.engine.search.tokens import NO_PREFIX, Context, Readings, Token, hyphenated_start, tokens_of
from scanwright.engine.search.weights import SourceWeights

LEAST_LOG_PROBABILITY = -8.0  # the least log-probability of a class in the lattice
MOST_CLASSES = 6  # in a frame
SURE_SPACE = math.log(0.97)
LONGEST_PHRASE = 400  # frames, after which a phrase is cut at a blank; it bounds the search on a line with no spaces
TWINS = {"l": {"I": 2.0, "1": 3.5}, "I": {"l": 2.0, "1": 4.5}, "1": {"l": 5.5}, "O": {"0": 2.5}, "0": {"O": 4.5}}
"""Nats for reading a class as another that some fonts draw the same, however sure the network is."""
OWN_ACCENT = -1.5
"""Nats for an accented letter of the languages in use: it is commoner in them than in the network's mixed training."""
RARE_SIGNS = dict.fromkeys("₪฿₩₫₴₺₽≠≈‰¶‡", 2.5)
"""Nats: training shows them far more often than paper does, and a blot may pass for any of them."""
UNLIKELY, UNLIKELY_SPACE = 3.0, 1.5
"""Nats beyond which a cost counts twice. Else a name or a code would gladly pay it, to become listed words."""
_BLANK = 0


class Lattices(NamedTuple):
    """The lattices of a line's phrases."""

    edges: Edges
    first_edge: Ints
    """Each phrase's, and one more. A phrase's nodes are numbered from 0, and an edge's origin is its frame."""
    doubt: float
    """The greatest probability that any one frame gives to another text."""
    characters: int
    cost: float
    """The length of the best path's text, and that path's nats."""


@inlined
def _likely_classes(frame: Floats, classes: Ints) -> int:
    """Fill `classes` with the likeliest ones, best first, and count them."""
    count = 0
    if frame[_BLANK] > -math.exp(LEAST_LOG_PROBABILITY):
        classes[0] = _BLANK
        return 1
    for number in range(len(frame)):
        if frame[number] > LEAST_LOG_PROBABILITY:
            place = count
            while place and frame[classes[place - 1]] < frame[number]:
                classes[place] = classes[place - 1]
                place -= 1
            classes[place] = number
            count = min(count + 1, MOST_CLASSES)
    if count == 0:
        classes[0] = _BLANK
    return max(count, 1)


@inlined
def _doubt_in(frames: Floats, classes: Ints, counts: Ints, frame: int) -> float:
    """Sum the probabilities of the classes that would change the text. A neighbouring frame's best would not."""
    beside = np.int32(_BLANK), classes[frame, 0], classes[min(frame + 2, len(frames)), 0]
    best, doubt = classes[frame + 1, 0], 0.0
    for place in range(1, counts[frame + 1]):
        other = classes[frame + 1, place]
        if other not in beside or best not in beside:
            doubt += math.exp(frames[frame, other])
    return doubt


@inlined
def _link(edges: Edges, count: int, start: int, stop: int, label: int, cost: float, frame: int) -> int:
    edge = edges[count]
    edge.start, edge.stop, edge.label, edge.cost, edge.origin, edge.misfit = (
        start,
        stop,
        label,
        cost,
        frame,
        max(cost, 0.0),
    )
    return count + 1


@kernel
def lattices_of(frames: Floats, labels: Ints, surcharges: Floats, as_one: bool) -> Lattices:
    """`labels[class]` are what it may be read as, padded with -1; `surcharges` has the cost of each."""
    classes, counts = np.zeros((len(frames) + 1, MOST_CLASSES + 1), np.int32), np.ones(len(frames) + 1, np.int32)
    room, doubt, characters, best_cost = 1, 0.0, 0, 0.0
    for frame in range(len(frames)):
        counts[frame + 1] = _likely_classes(frames[frame], classes[frame + 1])
        best = classes[frame + 1, 0]
        characters += best != _BLANK and best != classes[frame, 0]
        best_cost -= max(frames[frame, best], LEAST_LOG_PROBABILITY)
        room += counts[frame] * counts[frame + 1] * labels.shape[1] + MOST_CLASSES
    for frame in range(len(frames)):
        doubt = max(doubt, _doubt_in(frames, classes, counts, frame))
    edges, first_edge = np.empty(room + MOST_CLASSES, EDGE), np.zeros(len(frames) + 2, np.int32)
    count = phrases = node = before = began = 0
    for frame in range(len(frames) + 1):
        now = frame + 1 if frame < len(frames) else 0
        plain_blank = counts[now] == 1 and classes[now, 0] == _BLANK
        too_long = plain_blank and frame - began > LONGEST_PHRASE
        if frame == len(frames) or (not as_one and (frames[frame, SPACE] > SURE_SPACE or too_long)):
            if node:
                for last in range(counts[before]):
                    count = _link(edges, count, node + last, node + counts[before], NOTHING, 0.0, frame)
                phrases += 1
                first_edge[phrases] = count
            node, before, began = 0, 0, frame
        elif not (plain_blank and counts[before] == 1 and classes[before, 0] == _BLANK):
            for last in range(counts[before]):
                for place in range(counts[now]):
                    new, start, stop = classes[now, place], node + last, node + counts[before] + place
                    cost = min(-frames[frame, new], -LEAST_LOG_PROBABILITY)
                    cost += max(cost - (UNLIKELY_SPACE if new == SPACE else UNLIKELY), 0.0)
                    read = _BLANK if new == classes[before, last] else new
                    for label, surcharge in zip(labels[read], surcharges[read]):  # noqa: B905 (Numba has no `strict`)
                        if label >= 0:
                            count = _link(edges, count, start, stop, label, cost + surcharge, frame)
            node, before = node + counts[before], now
    return Lattices(edges[:count], first_edge[: phrases + 1], doubt, characters, best_cost)


@inlined
def _append(array: np.ndarray, count: int, more: np.ndarray) -> int:
    for place in range(len(more)):
        array[count + place] = more[place]
    return count + len(more)


@inlined
def _characters_in(sources: Sources, edges: Edges) -> int:
    count = 0
    for edge in edges:
        count += sources.first_character[edge.label + 1] - sources.first_character[edge.label]
    return count


@kernel
def _read_line(sources: Sources, lattices: Lattices, state: int, prefix: Ints) -> tuple[Words, Ints, Ints]:
    """Return the best reading's words and, for each phrase, the state in which it starts and where its words end."""
    room, phrases = len(lattices.edges), len(lattices.first_edge) - 1
    words, glyphs = np.empty(room, WORD), np.empty(room, EDGE)
    codes = np.empty(_characters_in(sources, lattices.edges), np.int32)
    states, ends = np.empty(phrases, np.int32), np.empty(phrases, np.int32)
    word_count = glyph_count = code_count = whole(0)
    for phrase in range(phrases):
        edges = lattices.edges[lattices.first_edge[phrase] : lattices.first_edge[phrase + 1]]
        paths = search(sources, edges, state, prefix[:0] if word_count else prefix, flag(phrase == phrases - 1))
        found, states[phrase] = best_words(sources, edges, paths), state
        for word in found.words:
            word.first_code, word.stop_code = word.first_code + code_count, word.stop_code + code_count
            word.first_glyph, word.stop_glyph = word.first_glyph + glyph_count, word.stop_glyph + glyph_count
            state = whole(paths.summary[0].state)
        word_count = ends[phrase] = _append(words, word_count, found.words)
        glyph_count, code_count = _append(glyphs, glyph_count, found.glyphs), _append(codes, code_count, found.codes)
    return Words(words[:word_count], glyphs[:glyph_count], codes[:code_count]), states, ends


@dataclass
class DecodedPhrase:
    sources: Sources
    edges: Edges
    context: Context
    tokens: list[Token]

    @cached_property
    def readings(self) -> Readings:
        """The best readings. They are searched when first wanted, so they know the document's words by then."""
        return Readings(self.sources, self.edges, self.context)


class Decoder:
    def __init__(
        self,
        classes: Sequence[str],
        languages: Sequence[Language],
        lexicon: Lexicon,
        document: DocumentWords,
        weights: SourceWeights,
    ) -> None:
        self._classes, self._languages = tuple(classes), languages
        spellings = self._spellings(classes, languages)
        self.names = tuple(dict.fromkeys(name for names in spellings for name in names))
        self.label_of = {name: label for label, name in enumerate(self.names)}
        readings = [costs | TWINS.get(next(iter(costs)), {}) for costs in spellings]
        self._labels = np.full((len(classes), max(map(len, readings))), -1, np.int32)
        self._surcharges = np.zeros(self._labels.shape, np.float32)
        for labels, surcharges, costs in zip(self._labels, self._surcharges, readings, strict=True):
            labels[: len(costs)], surcharges[: len(costs)] = [self.label_of[name] for name in costs], [*costs.values()]
        self.sources = make_sources(lexicon, document, weights, self.names)

    def from_the_left(self, words: Sequence[Token]) -> Sequence[Token]:
        """Put a line's words, which come in reading order, in the order in which they are printed."""
        return words

    def _spellings(self, classes: Sequence[str], languages: Sequence[Language]) -> list[dict[str, float]]:
        """List what each class may be read as, and the nats that each costs."""
        scripts = list(dict.fromkeys(["Latn", *(language.script for language in languages)]))
        letters = ("s" if name == LONG_S else name for name in classes)
        accented = {letter for language in languages if language.script == "Latn" for letter in language.letters}
        accented -= set(string.ascii_letters)
        spellings = ((as_script(name, script) for script in scripts) for name in letters)
        return [{name: RARE_SIGNS.get(name, OWN_ACCENT * (name in accented)) for name in names} for names in spellings]

    def can_reread(self, phrase: DecodedPhrase) -> bool:
        """Tell whether the phrase reads the same without the rest of its line."""
        return True

    def lattices(self, frames: Floats, as_one: bool = False) -> Lattices:
        """Make a lattice for each phrase of the frames, or with `as_one` for all of them together."""
        return lattices_of(frames, self._labels, self._surcharges, as_one)

    def one_lattice(self, frames: Floats) -> Edges:
        """Make one phrase's lattice, with no space at its ends. Bare paper gives an edge that reads as nothing."""
        printed, frames = np.flatnonzero(frames.argmax(axis=1) > SPACE), frames.copy()
        for end in (frames[: printed[0]], frames[printed[-1] + 1 :]) if len(printed) else (frames,):
            end[:, _BLANK], end[:, SPACE] = np.logaddexp(end[:, _BLANK], end[:, SPACE]), -np.inf
        edges = self.lattices(frames, as_one=True).edges
        return edges if len(edges) else np.array([(0, 1, NOTHING, 0, 0, 0)], EDGE)

    def decode(self, lines: Sequence[Lattices]) -> list[list[DecodedPhrase]]:
        """Return each line's phrases in reading order, without those that read as nothing."""
        decoded, prefix = [], NO_PREFIX
        for lattices in lines:
            words, states, ends = _read_line(self.sources, lattices, Context().state, prefix)
            tokens, phrases, first = tokens_of(words), [], 0
            bounds = pairwise(lattices.first_edge.tolist())
            for (start, stop), state, end in zip(bounds, states.tolist(), ends.tolist(), strict=True):
                if first < end:
                    context = Context(state, NO_PREFIX if first else prefix, stop == len(lattices.edges))
                    phrases.append(DecodedPhrase(self.sources, lattices.edges[start:stop], context, tokens[first:end]))
                first = end
            prefix = hyphenated_start(tokens)
            decoded.append(phrases)
        return decoded
