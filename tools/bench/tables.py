"""Measures tables: `python -m tools.bench.tables PAGES [--without PAGES]`.

PAGES holds images of one table each, with its cells beside it as a `.csv` file. The measure is that of the ICDAR 2013
table competition: each filled cell is related to its next filled neighbour to the right, and below, and a relation is
right if the truth has one between the same two texts, white space aside. Such a truth has no spans, so a cell counts
where it begins. `--without` names pages that hold no table.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

import click

from scanwright.engine import Page, Reader
from tools.bench.page_sets import find_sets, load_grey

Relations = Counter[tuple[str, str, str]]
_DASHES = re.compile("[‐‑‒–—−]")


def relations(cells: Iterable[tuple[int, int, str]]) -> Relations:
    """Return the relations of cells given as row, column and text."""
    plain = [(y, x, _DASHES.sub("-", "".join(unicodedata.normalize("NFKC", text).split()))) for y, x, text in cells]
    by_row = sorted(cell for cell in plain if cell[2])
    by_column = sorted((column, row, text) for row, column, text in by_row)
    ways = {"right": by_row, "below": by_column}
    return Counter((way, a[2], b[2]) for way, order in ways.items() for a, b in pairwise(order) if a[0] == b[0])


def found_in(page: Page) -> Relations:
    return sum((relations((one.row, one.column, one.text) for one in block.cells) for block in page.blocks), Counter())


def truth_of(image: Path) -> Relations:
    with image.with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return relations((y, x, text) for y, row in enumerate(csv.reader(file)) for x, text in enumerate(row))


def _read(reader: Reader, image: Path) -> Page:
    scan = load_grey(image)
    reader.new_document()
    return reader.read(scan.pixels, scan.dpi)


def _images(folder: Path) -> list[Path]:
    return [image for images in find_sets(folder).values() for image in images]


@click.command(help=__doc__)
@click.argument("pages", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--without", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--language", default="eng")
def main(pages: Path, without: Path | None, language: str) -> None:
    reader, right, wanted, given = Reader(language, compression=None), 0, 0, 0
    for image in _images(pages):
        truth, found = truth_of(image), found_in(_read(reader, image))
        right, wanted, given = right + (truth & found).total(), wanted + truth.total(), given + found.total()
        click.echo(f"{image.stem}: F1 {2 * (truth & found).total() / max(truth.total() + found.total(), 1):.3f}")
    precision, recall, f1 = right / max(given, 1), right / max(wanted, 1), 2 * right / max(wanted + given, 1)
    click.echo(f"{wanted} relations: precision {precision:.3f}, recall {recall:.3f}, F1 {f1:.3f}")
    if without:
        images = _images(without)
        wrong = [image.stem for image in images if any(block.cells for block in _read(reader, image).blocks)]
        click.echo(f"Tables on {len(wrong)} of {len(images)} pages without any. {' '.join(wrong)}")


if __name__ == "__main__":
    main()
