"""The stages that turn a page's ink into its text. The stream, the picture and the second core lie around them."""

from typing import NamedTuple

from scanwright.engine.finder.learned_finder import LearnedFinder
from scanwright.engine.joining.unread import unread_ink
from scanwright.engine.layout.order.reading_order import arrange
from scanwright.engine.reading.assembly import assemble
from scanwright.engine.reading.languages import LanguageChoice
from scanwright.engine.records import Dpi, Ink, Layout, Page
from scanwright.engine.search.check_digits import settle_by_check_digits
from scanwright.engine.search.line_reader import PageLines
from scanwright.engine.search.tokens import Token
from scanwright.engine.shapes.page_shapes import PageShapes
from scanwright.engine.structure.bullets import with_bullets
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
    height, width = ink.grey.shape
    by_ink = languages.recogniser.find_lines(ink)
    learned = finder.find(ink.grey, by_ink) if finder else []
    recogniser = languages.choose(by_ink.lines or learned, by_ink.grey)
    found, learned = recogniser.join(by_ink, learned, ink)
    layout = arrange(found)
    shapes = shapes.upright(found.blobs, layout.turn, recogniser.tables)
    phrases = recogniser.reader.read(PageLines(layout.lines, layout.grey, layout.turn, found.blobs, shapes))
    settle_by_check_digits(phrases)
    tokens = [[token for phrase in line for token in phrase.tokens] for line in phrases]
    blocks = assemble(layout, recogniser.finish(tokens), width, height)
    unread = unread_ink(learned, layout, blocks) if finder else ()
    codes = tuple(language.code for language in recogniser.languages)
    page = Page(width, height, dpi, blocks, 90 * layout.turn, layout.skew, codes, unread=unread)
    return Stages(ink, layout, tokens, with_bullets(with_tables(page, layout.grey), layout.grey))
