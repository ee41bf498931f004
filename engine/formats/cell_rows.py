"""A table as rows of equal length, for the formats that know no spans."""

from scanwright.engine.formats.broken_words import LineJoiner
from scanwright.engine.records import Block


def cell_rows(table: Block, joiner: LineJoiner) -> list[list[str]]:
    """Return the table's rows of texts. A cell's text stands where the cell begins."""
    rows = max(cell.row + cell.row_span for cell in table.cells)
    columns = max(cell.column + cell.column_span for cell in table.cells)
    grid = [[""] * columns for _ in range(rows)]
    for cell in table.cells:
        grid[cell.row][cell.column] = joiner.joined(line.text for line in cell.lines)
    return grid
