"""Turns a page's ordered lines into the words that are delivered, each with its confidence."""

from collections.abc import Sequence
from typing import NamedTuple

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.network.models import in_alphabets, model_for
from scanwright.engine.reading.document import FALLBACK, Document, Readers
from scanwright.engine.recognition.recogniser import RoutedLine, by_recogniser
from scanwright.engine.records import TextLine
from scanwright.engine.rescoring.decoded_lines import DecodedLine, decode_lines
from scanwright.engine.rescoring.election import Ballot
from scanwright.engine.rescoring.second_pass import SecondPass
from scanwright.engine.scripts.writing_systems import writing_system_of
from scanwright.engine.search.check_digits import settle_by_check_digits
from scanwright.engine.search.confidence import calibrate
from scanwright.engine.search.final_pass import finish_line
from scanwright.engine.search.junk import without_junk
from scanwright.engine.search.line_reader import PageLines, ReadPhrase
from scanwright.engine.search.tokens import Token
from scanwright.engine.shapes.page_shapes import PageShapes


class PageWords(NamedTuple):
    read: list[list[Token]]
    """Each line's words, junk among them."""
    delivered: list[list[Token]]
    classic: ClassicReader | None
    """The classic reader as the page left it, if it took part."""
    decoded: Sequence[DecodedLine] = ()
    """Each line as its network read it."""
    ballots: Sequence[Ballot] = ()


def rescore(lines: list[RoutedLine], found: FoundLines, shapes: PageShapes, document: Document) -> PageWords:
    """Decode each recogniser's lines in their context, and give the doubtful phrases the second pass."""
    library, classic, ballots = document.library, None, []
    decoded: dict[int, DecodedLine] = {}
    groups, page = by_recogniser(lines), _page_lines([], found, shapes, document.alphabetic)
    for recogniser, numbers in groups.items():
        readers, own = document.readers(recogniser.languages), page._replace(lines=[lines[n].line for n in numbers])
        read = decode_lines(own, recogniser, [lines[number].recognition for number in numbers])
        decoded.update(zip(numbers, read, strict=True))
        if library.engine == "network":
            for line in read:
                line.reconsider()
            continue
        voter = None
        if recogniser.writing.separate_letters:
            voter = classic = readers.classic
            classic.start_page(own)
        ballots += SecondPass(found.grey, readers.second_pass_network, voter, library.weights.vote).settle(read)
    in_order = [decoded[number] for number in range(len(lines))]
    words = _checked([line.phrases for line in in_order])
    delivered: dict[int, list[Token]] = {}
    for recogniser, numbers in groups.items():
        confidence = library.weights.confidence_for(library.engine, recogniser.model.name)
        finished = _finished([words[n] for n in numbers], document.readers(recogniser.languages), confidence)
        delivered.update(zip(numbers, finished, strict=True))
    return PageWords(words, [delivered[number] for number in range(len(lines))], classic, in_order, ballots)


def read_classically(
    lines: list[TextLine], found: FoundLines, shapes: PageShapes, readers: Readers, document: Document
) -> PageWords:
    read = _checked(readers.classic.read(_page_lines(lines, found, shapes, readers)))
    confidence = document.library.weights.confidence["classic"]
    return PageWords(read, _finished(read, readers, confidence), readers.classic)


def _page_lines(lines: list[TextLine], found: FoundLines, shapes: PageShapes, readers: Readers) -> PageLines:
    upright = shapes.upright(found.blobs, found.turn, readers.classifiers.static)
    return PageLines(lines, found.grey, found.turn, found.blobs, upright)


def _checked(lines: Sequence[Sequence[ReadPhrase]]) -> list[list[Token]]:
    """Return each line's words, once the check digits have had their say."""
    settle_by_check_digits(lines)
    return [[token for phrase in line for token in phrase.tokens] for line in lines]


def _finished(lines: list[list[Token]], readers: Readers, confidence: Sequence[float]) -> list[list[Token]]:
    writing = writing_system_of(model_for(readers.languages))
    alphabetic = in_alphabets(readers.languages) or FALLBACK
    calibrate(lines, confidence)
    finished = []
    for tokens in lines:
        writing.compose(tokens)
        finished.append(finish_line(without_junk(tokens), alphabetic, readers.lexicon))
        writing.finish(finished[-1], readers.languages)
    return finished
