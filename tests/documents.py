"""Pages with a picture or with words, for the tests of compression and of the formats."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from scanwright.engine.compress.coded import Picture
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.picture import PictureStream
from scanwright.engine.compress.unread import unread_page
from scanwright.engine.formats.document import DocumentWriter
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.ink.stream import InkStream
from scanwright.engine.ink.threshold import is_bilevel
from scanwright.engine.language.cjk import is_full_width
from scanwright.engine.language.direction import has_right_to_left, other_order, runs_right_to_left, stretches
from scanwright.engine.reading.read_back import page_text
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Block, Box, Ink, Line, Page, Word
from scanwright.engine.shapes.clusters import GlyphClusters
from tests.pages import bands

LETTER, SPACE, ASCENT, DESCENT, LEADING = 22, 14, 30, 9, 55


@cache
def _reader():
    return Reader(compression=None, adapt=False)


def read_text(pixels, dpi=(300, 300)):
    return page_text(_reader().stages(pixels, dpi))


def pictured(pixels, mode="faithful", *, dpi=(300, 300), band=512, jpeg=None, agreed=None, text=None):
    """A page of the pixels without words, and its ink. `agreed` is a function of the blobs.

    The compressor is told `text`; by default, what is read on a page that is not black and white.
    """
    if mode == "original":
        return unread_page(pixels, dpi, jpeg), None
    stream, picture, clusters = InkStream(pixels.shape[1]), PictureStream(dpi, mode), GlyphClusters()
    for rows in bands(pixels, band):
        picture.feed(rows)
        picture.feed_dark(stream.feed(to_grey(rows)).dark)
    picture.feed_dark(stream.finish().dark)
    clusters.add(stream.blobs)
    ink = Ink(stream.grey, stream.dark, stream.blobs, clusters.of_blobs)
    if text is None:
        text = PageText() if is_bilevel(pixels) else read_text(pixels, dpi)
    coded = picture.finish(ink, text, agreed and agreed(ink.blobs))
    return Page(pixels.shape[1], len(pixels), dpi, picture=coded), ink


def worded(text, *, degrees=0.0, size=2400, space=SPACE, **fields):
    """A blank square page with the text's words laid out from near its middle, falling to the right by `degrees`.

    A ¦ parts two words that have no space between them.
    """
    direction = np.exp(1j * np.radians(degrees))

    def at(x, y):
        point = complex(size / 2, size / 2) + direction * complex(x - 600, y - 600)
        return float(point.real), float(point.imag)

    def box(left, right, y):
        xs, ys = zip(*(at(x, edge) for x in (left, right) for edge in (y - ASCENT, y + DESCENT)), strict=True)
        return Box(round(min(xs)), round(min(ys)), round(max(xs)), round(max(ys)))

    lines = []
    for row, line in enumerate(text.split("\n")):
        x, y, words = 0, row * LEADING, []
        for joined, word in re.findall(r"(¦?)([^\s¦]+)", other_order(line, backwards := runs_right_to_left(line))):
            x -= (space - 4) * bool(joined)
            end = x + sum(LETTER * (1 + is_full_width(one)) for one in word) + len(words) % 3 * 5
            words.append(Word(word, box(x, end, y), 0.9, at(x, y), at(end, y), bool(joined)))
            x = end + space
        if has_right_to_left(line):
            kinds = "".join(
                "א" if has_right_to_left(w.text) else "a" if w.text.strip("().")[:1].isalpha() else "?" for w in words
            )
            places = [n for a, b, back in stretches(kinds, backwards) for n in range(a, b)[:: -1 if back else 1]]
            words = [replace(words[place], text=word) for place, word in zip(places, line.split(), strict=True)]
        lines.append(Line(tuple(words), box(0, x - space, y), ASCENT, DESCENT))
    blocks = (Block("text", Box(0, 0, size, size), tuple(lines)),)
    return Page(size, size, **{"dpi": (300, 300), "blocks": blocks, "picture": Picture(None), **fields})


def written(path, *pages, **options):
    """The pages as one document, in the format of the path's suffix."""
    with DocumentWriter({path.suffix[1:]: path}, **options) as document:
        for page in pages:
            document.add(page)
    return path
