"""A block's lines grouped into paragraphs, for the formats that have them."""

from collections.abc import Sequence

from scanwright.engine.records import Block, Box, Line, enclosing


def paragraphs(block: Block) -> list[list[Line]]:
    groups: list[list[Line]] = []
    for line in block.lines:
        if line.words:
            if line.starts_paragraph or not groups:
                groups.append([])
            groups[-1].append(line)
    return groups


def box_around(lines: Sequence[Line]) -> Box:
    return enclosing([line.box for line in lines])
