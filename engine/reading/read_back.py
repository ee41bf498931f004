"""Hands a page's reading to the compressor, with a way to read its lines back from other pixels."""

from dataclasses import replace

from scanwright.engine.compress.page_text import PageText, ReadLine
from scanwright.engine.layout.frames import box_to_scan
from scanwright.engine.reading.stages import Stages
from scanwright.engine.recognition.recogniser import RoutedLine, recognised, words_of
from scanwright.engine.records import Bytes


def page_text(stages: Stages) -> PageText:
    page, numbers, lines = stages.page, [], []
    for number, (line, tokens) in enumerate(zip(stages.layout.lines, stages.words.read, strict=True)):
        if tokens:
            boxes = [token.box for token in tokens]
            if line.turn:
                boxes = [box_to_scan(box, line.turn, page.width, page.height) for box in boxes]
            words, confidences = [token.text for token in tokens], [token.confidence for token in tokens]
            lines.append(ReadLine(float(line.ascent), words, boxes, confidences))
            numbers.append(number)
    if not stages.words.decoded:
        return PageText(lines, page.unread)

    def read_back(number: int, grey: Bytes) -> list[str]:
        decoded = stages.words.decoded[numbers[number]]
        (tokens,) = words_of(recognised([RoutedLine(replace(decoded.line, scan=None), decoded.recogniser)], grey, {}))
        return [token.text for token in tokens]

    return PageText(lines, page.unread, read_back)
