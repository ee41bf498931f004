"""Hands a page's reading to the compressor, with a way to read its lines back from other pixels."""

from collections.abc import Sequence
from dataclasses import replace

from scanwright.engine.compress.page_text import PageText
from scanwright.engine.reading.assembly import placed_words
from scanwright.engine.reading.stages import Stages
from scanwright.engine.recognition.recogniser import RoutedLine, recognised, words_of
from scanwright.engine.records import Bytes, Line, enclosing


def page_text(stages: Stages) -> PageText:
    page, found, lines = stages.page, [], []
    for number, (line, tokens) in enumerate(zip(stages.layout.lines, stages.words.read, strict=True)):
        if words := placed_words(line, tokens, page.width, page.height):
            found.append(number)
            box = enclosing([word.box for word in words])
            lines.append(Line(tuple(words), box, float(line.ascent), float(line.descent)))
    if not stages.words.decoded:
        return PageText(lines, page.unread)

    def read_back(numbers: Sequence[int], grey: Bytes) -> list[str]:
        decoded = [stages.words.decoded[found[number]] for number in numbers]
        routed = [RoutedLine(replace(one.line, scan=None), one.recogniser) for one in decoded]
        readings = words_of(recognised(routed, grey, {}))
        return [" ".join(token.text for token in tokens) for tokens in readings]

    return PageText(lines, page.unread, read_back)
