"""ALTO 4.4, in pixels of the scan. A block is a ComposedBlock or an Illustration, a paragraph or a cell a TextBlock."""

from collections.abc import Sequence
from typing import BinaryIO

from scanwright.engine.formats.facts import RELEASE, Facts, language_tag, xml_escaped
from scanwright.engine.formats.paragraphs import box_around, paragraphs
from scanwright.engine.language.direction import runs_right_to_left
from scanwright.engine.records import Block, Box, Cell, Line, Page
from scanwright.engine.structure.directions import from_left

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"


class AltoWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._pages = 0
        name = f"<fileName>{xml_escaped(facts.title)}</fileName>" if facts.title else ""
        file.write(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<alto xmlns="{_NAMESPACE}"'
            ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
            f' xsi:schemaLocation="{_NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-4.xsd">\n'
            "<Description>\n<MeasurementUnit>pixel</MeasurementUnit>\n"
            f"<sourceImageInformation>{name}</sourceImageInformation>\n"
            f'<Processing ID="recognition"><processingDateTime>{facts.created.isoformat()}</processingDateTime>'
            "<processingSoftware><softwareName>Scanwright</softwareName>"
            f"<softwareVersion>{RELEASE}</softwareVersion></processingSoftware></Processing>\n"
            "</Description>\n<Layout>\n".encode()
        )

    def add(self, page: Page) -> None:
        self._pages += 1
        attributes = f' LANG="{xml_escaped(language_tag(page.languages[0]))}"' if page.languages else ""
        attributes += f' ROTATION="{page.rotation}"' if page.rotation else ""
        blocks = (_block(block, f"{self._pages}_{number}", attributes) for number, block in enumerate(page.blocks, 1))
        self._file.write(
            f'<Page ID="page_{self._pages}" PHYSICAL_IMG_NR="{self._pages}" WIDTH="{page.width}"'
            f' HEIGHT="{page.height}">\n<PrintSpace {_place(Box(0, 0, page.width, page.height))}>\n'
            f"{''.join(blocks)}</PrintSpace>\n</Page>\n".encode()
        )

    def finish(self) -> None:
        self._file.write(b"</Layout>\n</alto>\n")


def _block(block: Block, name: str, attributes: str) -> str:
    if block.kind == "picture" and not block.lines:
        return f'<Illustration ID="block_{name}" {_place(block.box)}/>\n'
    parts: list[tuple[str, Sequence[Line]]] = [(_cell_name(cell, name), cell.lines) for cell in block.cells]
    parts = parts or [(f"par_{name}_{number}", lines) for number, lines in enumerate(paragraphs(block), 1)]
    content = ""
    for number, (part, lines) in enumerate(parts, 1):
        content += f'<TextBlock ID="{part}" {_place(box_around(lines))}{attributes}>\n'
        content += "".join(_line(line, f"{name}_{number}_{row}") for row, line in enumerate(lines, 1))
        content += "</TextBlock>\n"
    return f'<ComposedBlock ID="block_{name}" TYPE="{block.kind}" {_place(block.box)}>\n{content}</ComposedBlock>\n'


def _cell_name(cell: Cell, table: str) -> str:
    """ALTO has no attributes for a cell's place, so its ID tells it."""
    return f"cell_{table}_r{cell.row}_c{cell.column}_{cell.row_span}x{cell.column_span}"


def _line(line: Line, name: str) -> str:
    printed, way = from_left(line), ' BASEDIRECTION="rtl"' if runs_right_to_left(line.text) else ""
    baseline = " ".join(f"{x:z.0f},{y:z.0f}" for x, y in (printed[0].start, printed[-1].end))
    words = "\n".join(
        f'<String ID="word_{name}_{number}" {_place(word.box)} WC="{word.confidence:.2f}"'
        f' CONTENT="{xml_escaped(word.text)}"/>{"<SP/>" * (number < len(line.words) and not line.words[number].joined)}'
        for number, word in enumerate(line.words, 1)
    )
    return f'<TextLine ID="line_{name}" {_place(line.box)} BASELINE="{baseline}"{way}>\n{words}\n</TextLine>\n'


def _place(box: Box) -> str:
    return f'HPOS="{box.left}" VPOS="{box.top}" WIDTH="{box.right - box.left}" HEIGHT="{box.bottom - box.top}"'
