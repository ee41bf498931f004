"""The classic reader: two passes over a page's lines.

Pass 1 reads each phrase, and its sure words teach the adaptive classifier. What was learnt came too late for the top
of the page, so pass 2 reads the doubtful phrases again, and tries other heights for those that stay doubtful.
"""

from scanwright.engine.classic.classifiers import Classifiers
from scanwright.engine.classic.enlarging import enlarged
from scanwright.engine.classic.glyph_lattice import FIRST_SHAPE, NOT_TO_LEARN
from scanwright.engine.classic.line_ink import heights_by_shape, heights_of, phrase_bounds
from scanwright.engine.classic.phrase import ROUNDS, Phrase, is_satisfactory, single_spans
from scanwright.engine.classic.ratings import Heights
from scanwright.engine.language.lexicon import Lexicon
from scanwright.engine.records import TextLine
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.sources import NO_LETTERS, UNLISTED, DocumentWords, make_sources
from scanwright.engine.search.tokens import NO_PREFIX, Context, Token, hyphenated_start
from scanwright.engine.search.weights import SourceWeights
from scanwright.engine.shapes.pieces import Pieces, pieces_of

SURE_MARGIN = 3.5  # nats
SURE_MISFIT = 0.33
SHORTEST_LESSON = 3  # characters
SETTLED_MARGIN = 6.0  # nats; a satisfactory word with this lead is not read again
LESSONS_PER_PAGE = 40  # for each class; by then more of the same only costs time
FIRST_ROUNDS = 2  # of chopping and joining in pass 1


def is_sure(token: Token) -> bool:
    if token.margin < SURE_MARGIN or len(token.core) < SHORTEST_LESSON:
        return False
    if token.is_listed:
        return token.worst_misfit < SURE_MISFIT
    return token.source == NO_LETTERS and is_satisfactory(token)


class ClassicReader:
    def __init__(
        self, classifiers: Classifiers, lexicon: Lexicon, document: DocumentWords, weights: SourceWeights
    ) -> None:
        self.classifiers, self._document = classifiers, document
        self.names = ("", " ", *classifiers.names)
        self.sources = make_sources(lexicon, document, weights, self.names)
        self.phrases: list[tuple[TextLine, Phrase]] = []
        """The phrases that were read of the last page."""

    def read(self, page: PageLines) -> list[list[Phrase]]:
        self.start_page(page)
        lines = [self._phrases_of(line, page) for line in page.lines]
        self._pass(lines, first=True)
        self._pass(lines, first=False)
        for _, phrase in self.phrases:
            for token in phrase.tokens:
                token.box = phrase.box_of(token)
        return lines

    def start_page(self, page: PageLines) -> None:
        self.classifiers.start_page(page.shapes, page.blobs)
        self.phrases = []

    def phrase(self, line: TextLine, ink: Pieces, start: int, stop: int, heights: Heights, scale: int = 1) -> Phrase:
        phrase = Phrase(self.classifiers, self.sources, Pieces(ink.pieces[start:stop].copy(), ink.runs), heights, scale)
        self.phrases.append((line, phrase))
        return phrase

    def _phrases_of(self, line: TextLine, page: PageLines) -> list[Phrase]:
        large, scale = enlarged(line, page.grey)
        ink, heights = pieces_of(large, page.clusters_for(line)), heights_of(large)
        spans = single_spans(len(ink.pieces))
        self.classifiers.classify_clusters(ink)
        self.classifiers.rate(ink, spans, heights.x_height, adapted=False)
        heights = heights_by_shape(heights, spans, self.classifiers.height_classes, fewest=2)
        phrases = []
        for start, stop in phrase_bounds(ink):
            phrases.append(self.phrase(line, ink, start, stop, heights, scale))
            phrases[-1].spans["static"] = spans["static"][start:stop]
        return phrases

    def _pass(self, lines: list[list[Phrase]], first: bool) -> None:
        prefix = NO_PREFIX
        for phrases in lines:
            context = Context(prefix=prefix)
            for phrase in phrases:
                context = context._replace(ends_line=phrase is phrases[-1])
                if first:
                    phrase.read(context, FIRST_ROUNDS)
                    self._learn_from(phrase)
                elif not all(is_satisfactory(token) and token.margin >= SETTLED_MARGIN for token in phrase.tokens):
                    self._read_again(phrase, context)
                context = Context(phrase.readings.final_state)
            prefix = hyphenated_start(phrases[-1].tokens) if phrases else NO_PREFIX

    def _read_again(self, phrase: Phrase, context: Context) -> None:
        before = [token.text for token in phrase.tokens if is_sure(token) or token.source == UNLISTED]
        phrase.read(context, ROUNDS)
        if not all(map(is_satisfactory, phrase.tokens)):
            self._try_own_heights(phrase, context)
        if not any(token.text in before for token in phrase.tokens):
            self._learn_from(phrase)

    def _try_own_heights(self, phrase: Phrase, context: Context) -> None:
        """Search with the phrase's own heights, since a word may be set larger or smaller than its line."""
        line_heights, cost = phrase.heights, phrase.readings.costs[0]
        taken = [glyph.origin % NOT_TO_LEARN for token in phrase.tokens for glyph in token.glyphs]
        own = heights_by_shape(line_heights, phrase.spans[taken], self.classifiers.height_classes, fewest=2)
        if own == line_heights:
            return
        # The ink is rated on the line's scale either way, so that the two costs compare.
        kept = phrase.readings, phrase.tokens
        phrase.heights = own._replace(unit=line_heights.unit)
        phrase.search(context)
        if phrase.readings.costs[0] >= cost - SURE_MARGIN:
            phrase.heights, (phrase.readings, phrase.tokens) = line_heights, kept

    def _learn_from(self, phrase: Phrase) -> None:
        for token in phrase.tokens:
            if is_sure(token):
                glyphs = [glyph for glyph in token.glyphs if glyph.origin < NOT_TO_LEARN]
                lessons = [(glyph.start // 2, glyph.stop // 2, glyph.label - FIRST_SHAPE) for glyph in glyphs]
                self.classifiers.learn(phrase.ink, lessons, phrase.heights.x_height, LESSONS_PER_PAGE)
            elif token.source == UNLISTED and token.margin >= SURE_MARGIN and token.worst_misfit < SURE_MISFIT:
                self._document.add(token.core)
