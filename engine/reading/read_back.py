"""Hands a page's reading to the compressor, with a way to read its lines back from other pixels."""

from collections.abc import Sequence
from dataclasses import replace

from scanwright.engine.compress.page_text import PageText
from scanwright.engine.network.network_reader import NetworkReader
from scanwright.engine.reading.assembly import placed_words
from scanwright.engine.reading.stages import Stages
from scanwright.engine.records import Bytes, Line, enclosing


def page_text(stages: Stages, network: NetworkReader | None) -> PageText:
    page, found, lines = stages.page, [], []
    for line, tokens in zip(stages.layout.lines, stages.tokens, strict=True):
        if words := placed_words(line, tokens, page.width, page.height):
            found.append(line)
            box = enclosing([word.box for word in words])
            lines.append(Line(tuple(words), box, float(line.ascent), float(line.descent)))
    if network is None:
        return PageText(lines, page.unread)

    def read_back(numbers: Sequence[int], grey: Bytes) -> list[str]:
        readings = network.first_words([replace(found[number], scan=None) for number in numbers], grey)
        return [" ".join(token.text for token in tokens) for tokens in readings]

    return PageText(lines, page.unread, read_back)
