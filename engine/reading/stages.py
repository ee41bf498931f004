"""The stages that turn a page's ink into its text. The stream, the picture and the second core lie around them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scanwright.engine.detector.line_detector import LineDetector
from scanwright.engine.language.direction import runs_right_to_left
from scanwright.engine.layout.order.reading_order import arrange
from scanwright.engine.network.models import Languages
from scanwright.engine.reading.assembly import assemble
from scanwright.engine.reading.document import Document
from scanwright.engine.reading.page_languages import page_languages
from scanwright.engine.reading.prefetch import PageCache
from scanwright.engine.reading.routes import Routes, route_page
from scanwright.engine.reading.words import PageWords, read_classically, rescore
from scanwright.engine.recognition.recogniser import LineRecogniser, RoutedLine, recognised, words_of
from scanwright.engine.records import Bytes, Dpi, Ink, Layout, Page, TextLine
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.orientation import page_turn
from scanwright.engine.selection.selection import Selection, recognise, select
from scanwright.engine.selection.unread import unread_ink
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.structure.bullets import with_bullets
from scanwright.engine.structure.directions import with_structure
from scanwright.engine.structure.tables import with_tables

DIRECTION_LINES = 12  # whose first reading tells whether a page runs from the right


class Stages(NamedTuple):
    """What the stages made of a page."""

    ink: Ink
    layout: Layout
    words: PageWords
    page: Page


class _Order(NamedTuple):
    layout: Layout
    lines: list[RoutedLine]
    """The layout's lines, each with its result."""
    right_to_left: bool


def read_page(ink: Ink, shapes: PageShapes, document: Document, cache: PageCache, dpi: Dpi) -> Stages:
    detector = document.library.detector
    if detector is None:
        return _read_classically(ink, shapes, document, dpi)
    page = _detect(ink, document, detector, cache)
    languages = page_languages(document, page.components.lines, page.detected, page.components.grey)
    page = _orient(page, document.recognisers(languages), detector)
    routes = route_page(page, document, languages)
    candidates = recognise(page, routes.lines)
    selection = select(candidates)
    order = _order(page, selection)
    words = rescore(order.lines, selection.found, shapes, document)
    return Stages(ink, order.layout, words, _structure(order, words, routes, selection.text_like, document, dpi))


def _read_classically(ink: Ink, shapes: PageShapes, document: Document, dpi: Dpi) -> Stages:
    """The classic engine has one finder and one reader, so there is nothing to route, select or rescore."""
    found = document.alphabetic.find_lines(ink)
    languages = page_languages(document, found.lines, [], found.grey)
    layout = arrange(found)
    words = read_classically(layout.lines, found, shapes, document.readers(languages), document)
    return Stages(
        ink, layout, words, _with_tables_and_bullets(_page(layout, words, languages, document, dpi), layout.grey)
    )


def _detect(ink: Ink, document: Document, detector: LineDetector, cache: PageCache) -> DetectedPage:
    components = document.alphabetic.find_lines(ink)
    detected = detector.detect(ink.grey, components.lines, components.turn, cache.bands)
    return DetectedPage(ink, components, detected, components.turn, cache.strips)


def _orient(page: DetectedPage, recognisers: list[LineRecogniser], detector: LineDetector) -> DetectedPage:
    """Decide the page's turn. The detector knows joined scripts best upright, so it is shown such a page again."""
    turn, grey = page_turn(page, recognisers), page.ink.grey
    writings = [recogniser.writing for recogniser in recognisers if not recogniser.writing.separate_letters]
    if not writings or not (turn or (page.turn and not all(writing.has_columns for writing in writings))):
        return page._replace(turn=turn)
    upright = detector.detect(np.ascontiguousarray(np.rot90(grey, -turn)), page.detected, 0, {})
    detected = [replace(line, turn=(line.turn + turn) % 4, scan=grey) for line in upright]
    components = page.components if turn == page.turn else page.components._replace(lines=[])
    return page._replace(components=components, detected=detected, turn=turn)


def _order(page: DetectedPage, selection: Selection) -> _Order:
    """Put the lines in reading order. One that had run across a gutter is parted, and its parts are recognised."""
    selected, right_to_left = selection.lines, False
    if any(one.recogniser.writing.right_to_left for one in selected):
        sample = page.recognise(sorted(selected, key=lambda one: -one.line.length)[:DIRECTION_LINES])
        right_to_left = runs_right_to_left(" ".join(word.text for words in words_of(sample) for word in words))
    layout, lines = arrange(selection.found, right_to_left), []
    for line in layout.lines:
        whole = selected[line.number]
        is_whole = (line.left, line.right) == (whole.line.left, whole.line.right)
        lines.append(RoutedLine(line, whole.recogniser, whole.result if is_whole else None))
    return _Order(layout, recognised(lines, layout.grey, page.cache), right_to_left)


def _structure(
    order: _Order, words: PageWords, routes: Routes, text_like: list[TextLine], document: Document, dpi: Dpi
) -> Page:
    page, grey = _page(order.layout, words, routes.languages, document, dpi), order.layout.grey
    unread = unread_ink([*text_like, *routes.left_out], order.layout, page.blocks)
    page = replace(page, unread=unread, missing_language=routes.missing_language)
    if any(one.recogniser.writing.right_to_left for one in order.lines):
        return with_structure(page, grey, order.right_to_left, _with_tables_and_bullets)
    return _with_tables_and_bullets(page, grey)


def _page(layout: Layout, words: PageWords, languages: Languages, document: Document, dpi: Dpi) -> Page:
    height, width = layout.grey.shape
    blocks = assemble(layout, words.delivered, lambda word: document.alphabetic.lexicon.cost_of(word))
    codes = tuple(language.code for language in languages)
    return Page(width, height, dpi, blocks, 90 * layout.turn, layout.skew, codes)


def _with_tables_and_bullets(page: Page, grey: Bytes) -> Page:
    return with_bullets(with_tables(page, grey), grey)
