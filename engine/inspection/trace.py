"""What each stage made of a page, for `scanwright inspect`."""

from typing import NamedTuple

from scanwright.engine.layout.frames import to_scan
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Dpi, Ink, Layout, Page, Pixels


class Trace(NamedTuple):
    ink: Ink
    layout: Layout
    chops: list[tuple[float, float, float, float]]
    """The two ends of each chop that a word's best reading uses."""
    page: Page


def trace(reader: Reader, pixels: Pixels, dpi: Dpi) -> Trace:
    ink, layout, words, page = reader.stages(pixels, dpi)
    phrases = words.classic.phrases if words.classic else []
    chops = [
        (*to_scan(x, top, line.turn, page.width, page.height), *to_scan(x, bottom, line.turn, page.width, page.height))
        for line, phrase in phrases
        for x, top, bottom in phrase.chops()
    ]
    return Trace(ink, layout, chops, page)
