"""The stages that turn a page's ink into its text. The stream, the picture and the second core lie around them."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from scanwright.engine.finder.learned_finder import LearnedFinder
from scanwright.engine.joining.unread import unread_ink
from scanwright.engine.language.catalogue import Language
from scanwright.engine.layout.line_finder import FoundLines
from scanwright.engine.layout.order.reading_order import arrange
from scanwright.engine.reading.assembly import assemble
from scanwright.engine.reading.languages import LanguageChoice
from scanwright.engine.reading.other_scripts import without_noise
from scanwright.engine.reading.recogniser import Recogniser
from scanwright.engine.records import Bytes, Dpi, Ink, Layout, Page, TextLine
from scanwright.engine.search.check_digits import settle_by_check_digits
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.tokens import Token
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.structure.bullets import with_bullets
from scanwright.engine.structure.directions import with_structure
from scanwright.engine.structure.tables import with_tables


class Stages(NamedTuple):
    """What the stages made of a page."""

    ink: Ink
    layout: Layout
    tokens: list[list[Token]]
    page: Page


def read_page(
    ink: Ink, shapes: PageShapes, finder: LearnedFinder | None, languages: LanguageChoice, dpi: Dpi
) -> Stages:
    by_ink = languages.recogniser.find_lines(ink)
    learned = finder.find(ink.grey, by_ink) if finder else []
    read = partial(_read, ink, shapes, by_ink, learned, finder, dpi)
    stages = read(languages.choose(by_ink.lines, learned, by_ink.grey))
    match languages.reconsider(stages.page, learned, ink.grey):
        case Recogniser() as better:
            return read(better)
        case Language() as unnamed:
            blocks = without_noise(stages.page.blocks)
            unread = unread_ink(learned, stages.layout, blocks)
            return stages._replace(
                page=replace(stages.page, blocks=blocks, unread=unread, missing_language=unnamed.code)
            )
    return stages


def _read(
    ink: Ink,
    shapes: PageShapes,
    by_ink: FoundLines,
    learned: list[TextLine],
    finder: LearnedFinder | None,
    dpi: Dpi,
    recogniser: Recogniser,
) -> Stages:
    height, width = ink.grey.shape
    found, learned = recogniser.join(by_ink, learned, ink)
    if finder and recogniser.family and (found.turn or (by_ink.turn and not recogniser.family.is_square)):
        # Blobs do not show which way up these scripts are, and the finder knows them best upright.
        turned = found._replace(lines=[line for line in by_ink.lines if by_ink.turn == found.turn])
        found, learned = recogniser.join(turned, _found_upright(finder, ink.grey, found), ink)
    right_to_left = recogniser.runs_right_to_left(found)
    layout = arrange(found, right_to_left)
    shapes = shapes.upright(found.blobs, layout.turn, recogniser.tables)
    phrases = recogniser.reader.read(PageLines(layout.lines, layout.grey, layout.turn, found.blobs, shapes))
    settle_by_check_digits(phrases)
    tokens = [[token for phrase in line for token in phrase.tokens] for line in phrases]
    blocks = assemble(layout, recogniser.finish(tokens), width, height)
    unread = unread_ink(learned, layout, blocks) if finder else ()
    codes = tuple(language.code for language in recogniser.languages)
    page = Page(width, height, dpi, blocks, 90 * layout.turn, layout.skew, codes, unread=unread)
    if recogniser.reorders:
        page = with_structure(page, layout.grey, right_to_left, _structured)
    else:
        page = _structured(page, layout.grey)
    return Stages(ink, layout, tokens, page)


def _structured(page: Page, grey: Bytes) -> Page:
    return with_bullets(with_tables(page, grey), grey)


def _found_upright(finder: LearnedFinder, grey: Bytes, found: FoundLines) -> list[TextLine]:
    lines = finder.find(np.ascontiguousarray(np.rot90(grey, -found.turn)), found._replace(turn=0))
    return [replace(line, turn=(line.turn + found.turn) % 4, scan=grey) for line in lines]
