"""hOCR 1.2: XHTML with pages, areas, tables, paragraphs, lines and words. Boxes are in pixels of the scan."""

from collections.abc import Sequence
from itertools import product
from typing import BinaryIO

from scanwright.engine.formats.facts import RELEASE, Facts, language_tag, xml_escaped
from scanwright.engine.formats.paragraphs import box_around, paragraphs
from scanwright.engine.language.direction import runs_right_to_left
from scanwright.engine.records import Block, Box, Cell, Line, Page
from scanwright.engine.structure.directions import from_left

_CLASSES = {"text": "ocr_carea", "table": "ocr_table", "picture": "ocr_photo"}


class HocrWriter:
    def __init__(self, file: BinaryIO, facts: Facts) -> None:
        self._file = file
        self._pages = 0
        classes = " ".join(_CLASSES.values())
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml">\n'
            f"<head>\n<title>{xml_escaped(facts.title or '')}</title>\n"
            '<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>\n'
            f'<meta name="ocr-system" content="Scanwright {RELEASE}"/>\n'
            f'<meta name="ocr-capabilities" content="ocr_page {classes} ocr_par ocr_line ocrx_word ocrp_lang'
            ' ocrp_wconf"/>\n</head>\n<body>\n'.encode()
        )

    def add(self, page: Page) -> None:
        self._pages += 1
        language = f' lang="{xml_escaped(language_tag(page.languages[0]))}"' if page.languages else ""
        blocks = (_block(block, f"{self._pages}_{number}", page) for number, block in enumerate(page.blocks, 1))
        self._file.write(
            f'<div class="ocr_page" id="page_{self._pages}"{language} title="bbox 0 0 {page.width} {page.height};'
            f' ppageno {self._pages - 1}; scan_res {page.dpi[0]:.0f} {page.dpi[1]:.0f}">\n'
            f"{''.join(blocks)}</div>\n".encode()
        )

    def finish(self) -> None:
        self._file.write(b"</body>\n</html>\n")


def _block(block: Block, name: str, page: Page) -> str:
    if block.cells:
        content = _table(block.cells, name, page)
    else:
        content = "".join(_paragraph(lines, f"{name}_{at}", page) for at, lines in enumerate(paragraphs(block), 1))
    return f'<div class="{_CLASSES[block.kind]}" id="block_{name}" title="{_bbox(block.box)}">\n{content}</div>\n'


def _table(cells: Sequence[Cell], name: str, page: Page) -> str:
    numbered = {(cell.row, cell.column): (number, cell) for number, cell in enumerate(cells, 1)}
    taken = {
        (cell.row + down, cell.column + across)
        for cell in cells
        for down, across in product(range(cell.row_span), range(cell.column_span))
    }
    content, (last_row, last_column) = "", map(max, zip(*taken, strict=True))
    for row in range(last_row + 1):
        content += "<tr>"
        for column in range(last_column + 1):
            if (row, column) in numbered:
                number, cell = numbered[row, column]
                spans = {"rowspan": cell.row_span, "colspan": cell.column_span}
                attributes = "".join(f' {key}="{span}"' for key, span in spans.items() if span > 1)
                content += f"<td{attributes}>{_paragraph(cell.lines, f'{name}_{number}', page)}</td>"
            elif (row, column) not in taken:
                content += "<td></td>"
        content += "</tr>\n"
    return f"<table>\n{content}</table>\n"


def _paragraph(lines: Sequence[Line], name: str, page: Page) -> str:
    content = "".join(_line(line, f"{name}_{row}", page) for row, line in enumerate(lines, 1))
    way = ' dir="rtl"' if runs_right_to_left(" ".join(line.text for line in lines)) else ""
    return f'<p class="ocr_par" id="par_{name}"{way} title="{_bbox(box_around(lines))}">\n{content}</p>\n'


def _line(line: Line, name: str, page: Page) -> str:
    printed = from_left(line)
    (x, y), (end_x, end_y) = printed[0].start, printed[-1].end
    if end_x - x > abs(end_y - y):
        slope = (end_y - y) / (end_x - x)
        direction = f"baseline {slope:z.4f} {y + slope * (line.box.left - x) - line.box.bottom:z.0f}"
    elif abs(end_y - y) > abs(end_x - x):
        direction = f"textangle {90 if end_y < y else 270}"
    else:
        direction = f"textangle {180 if end_x < x else page.rotation}"
    words = "".join(
        f'{" " * (number > 1 and not word.joined)}<span class="ocrx_word" id="word_{name}_{number}"'
        f' title="{_bbox(word.box)}; x_wconf {100 * word.confidence:.0f}">{xml_escaped(word.text)}</span>'
        for number, word in enumerate(line.words, 1)
    )
    sizes = f"x_size {line.ascent + line.descent:.0f}; x_descenders {line.descent:.0f}"
    return f'<span class="ocr_line" id="line_{name}" title="{_bbox(line.box)}; {direction}; {sizes}">{words}</span>\n'


def _bbox(box: Box) -> str:
    return f"bbox {box.left} {box.top} {box.right} {box.bottom}"
