"""Routes a page's lines among the recognisers of its languages, and deals with a script that those lack."""

from collections.abc import Sequence
from typing import NamedTuple

from scanwright.engine.language.catalogue import ALPHABETS
from scanwright.engine.network.models import Languages
from scanwright.engine.reading.document import Document
from scanwright.engine.reading.other_scripts import find_illegible, other_languages
from scanwright.engine.reading.page_languages import alphabetic_languages
from scanwright.engine.reading.script_detection import ScriptDetector
from scanwright.engine.recognition.recogniser import RoutedLine, by_recogniser
from scanwright.engine.records import TextLine
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.routing import route


class Routes(NamedTuple):
    lines: list[RoutedLine]
    languages: Languages
    """The languages of the recognisers that have lines to read."""
    missing_language: str = ""
    left_out: Sequence[TextLine] = ()
    """The detected lines in that language's script."""


def route_page(page: DetectedPage, document: Document, languages: Languages) -> Routes:
    """Route the lines. Those in a script that the languages lack are read too with `auto`, and else left out."""
    recognisers = document.recognisers(languages)
    lines, illegible = find_illegible(page, route(page, recognisers))
    detector = ScriptDetector(page.ink.grey, document.library.network)
    other = other_languages(page, detector, illegible, recognisers) if illegible else ()
    if not other:
        return Routes(lines, _languages_in(lines) or languages)
    if not document.named:
        return _with_other_languages(page, document, (*other, *languages))
    unnamed = document.readers(other).recogniser
    lines = route(page, sorted([unnamed, *recognisers], key=lambda one: one.writing.separate_letters))
    left_out = [one.line for one in lines if one.recogniser is unnamed and one.line.is_detected]
    return Routes([one for one in lines if one.recogniser is not unnamed], languages, other[0].code, left_out)


def _with_other_languages(page: DetectedPage, document: Document, languages: Languages) -> Routes:
    """The page's alphabetic language was told amid the other script's noise, so it is told again from its own lines."""
    lines = route(page, document.recognisers(languages))
    own = [one.line for one in lines if one.line.is_detected and one.recogniser.writing.separate_letters]
    if (found := alphabetic_languages(document, own, page.ink.grey)) and not set(found) <= set(languages):
        languages = (*(language for language in languages if language.script not in ALPHABETS), *found)
        lines = route(page, document.recognisers(languages))
    document.languages = languages
    return Routes(lines, _languages_in(lines))


def _languages_in(lines: list[RoutedLine]) -> Languages:
    """Return the languages of the lines' recognisers, beginning with those that have most to read."""
    lengths = {one: sum(lines[n].line.length for n in numbers) for one, numbers in by_recogniser(lines).items()}
    recognisers = sorted(lengths, key=lengths.__getitem__, reverse=True)
    return tuple(dict.fromkeys(language for recogniser in recognisers for language in recogniser.languages))
