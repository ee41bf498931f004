"""A block's lines grouped into paragraphs, for the formats that have them."""

from collections.abc import Sequence

from scanwright.engine.records import Block, Box, Line


def paragraphs(block: Block) -> list[list[Line]]:
    groups: list[list[Line]] = []
    for line in block.lines:
        if line.words:
            if line.starts_paragraph or not groups:
                groups.append([])
            groups[-1].append(line)
    return groups


def box_around(lines: Sequence[Line]) -> Box:
    lefts, tops, rights, bottoms = zip(*(line.box for line in lines), strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
