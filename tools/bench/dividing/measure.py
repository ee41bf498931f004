"""Measure `--divide`: how many synthetic scans give the right number of pages, and how well those pages read.

    python -m tools.bench.dividing.measure items RECEIPTS [--count 100] [--seed 1000]
    python -m tools.bench.dividing.measure book BOOK_PAGES
    python -m tools.bench.dividing.measure single PAGES

The folders hold scans of 300 dpi with their text beside them. Word error counts all scans, also those divided wrongly,
and stands beside that of the same items or pages read alone. `single` lists the ordinary pages that would be divided,
or taken for photographs.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scanwright.daemon.dividing import read_divided
from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.pages import Scan
from scanwright.engine import Reader
from scanwright.engine.records import Bytes
from scanwright.engine.scoring import Score, score, together
from scanwright.engine.sheet.book import find_pages
from scanwright.engine.sheet.items import find_items
from scanwright.engine.sheet.photographed import find_sheet
from tools.bench.dividing.glasses import glass, real_item
from tools.bench.dividing.spreads import spread
from tools.bench.page_sets import find_sets, load_grey, truth_of

DPI = (300, 300)
WIDEST_RECEIPT = 1000  # pixels; a wider scan shows the whole glass
WORDS = """apples bakery bread butter carrots cheese coffee corner customer delivery discount eggs entry flour garden
harbour honey invoice journey kitchen lemons market milk number office onions orange paper parking payment pepper
pharmacy platform please potatoes receipt return rice salad salt service soap station street sugar thank ticket
tomatoes total travel valid visit water welcome your"""


class Trial(NamedTuple):
    pixels: Bytes
    kind: str
    truths: list[str]
    alone: list[str]
    """What each item or page gave by itself."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["items", "book", "single"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1000, help="of the first scan")
    arguments = parser.parse_args()
    paths = [path for pages in find_sets(arguments.folder).values() for path in pages]
    if arguments.what == "single":
        list_divided(paths)
        return
    seeds, reader = range(arguments.seed, arguments.seed + arguments.count), Reader(compression=None)
    kinds, right, ordered, divided, alone = Counter[str](), Counter[str](), 0, [], []
    make_trials = glasses if arguments.what == "items" else spreads
    for seed, trial in zip(seeds, make_trials(paths, seeds, reader), strict=True):
        reader.new_document()
        pieces = read_divided(trial.pixels, DPI, reader, arguments.what, lambda: None)
        texts = [piece.page.text for piece in pieces] or [reader.read(trial.pixels).text]
        divided.append(scored(trial.truths, texts))
        alone.append(scored(trial.truths, trial.alone))
        kinds[trial.kind] += 1
        right[trial.kind] += len(texts) == len(trial.truths)
        ordered += scored(trial.truths[:1], texts[:1]).word_error < 30
        print(f"{seed} {trial.kind}: {len(texts)} of {len(trial.truths)} pages,", end=" ")
        print(f"{divided[-1].unmatched} words unmatched, {alone[-1].unmatched} alone", flush=True)
    for kind in sorted(kinds):
        print(f"{kind}: {right[kind]} of {kinds[kind]}")
    print(f"right number of pages: {right.total()} of {kinds.total()}")
    if arguments.what == "book":
        print(f"left page first: {ordered}")
    print(f"word error: {together(divided).word_error:.3f} %, alone {together(alone).word_error:.3f} %")


def scored(truths: list[str], texts: list[str]) -> Score:
    return score("\n.\n".join(truths), "\n.\n".join(texts), ignore_case=True)  # the truth of receipts is in capitals


def glasses(paths: list[Path], seeds: range, reader: Reader) -> Iterator[Trial]:
    scans = {path: load_grey(path).pixels for path in paths}
    real = [real_item(scan, truth_of(path)) for path, scan in scans.items() if scan.shape[1] <= WIDEST_RECEIPT]
    for seed in seeds:
        made = glass(seed, WORDS.split(), real)
        reader.new_document()
        alone = [reader.read(item).text for item in made.alone]
        yield Trial(made.pixels, made.lid, [item.text for item in made.items], alone)


def spreads(paths: list[Path], seeds: range, reader: Reader) -> Iterator[Trial]:
    """Yield open books. Pages of one book have names that begin with the same letter."""

    @cache
    def alone(path: Path) -> str:
        reader.new_document()
        return reader.read(load_grey(path).pixels).text

    for seed in seeds:
        left = paths[seed % len(paths)]
        others = [path for path in paths if path.name[0] == left.name[0] and path != left] or [left]
        right = others[np.random.default_rng(seed).integers(len(others))]
        made = spread(seed, load_grey(left).pixels, load_grey(right).pixels, DPI[0])
        yield Trial(made.pixels, made.kind, [truth_of(left), truth_of(right)], [alone(left), alone(right)])


def list_divided(paths: list[Path]) -> None:
    for path in paths:
        with ImageFile(path, reread=True) as file:
            scan = file.page(0)
        assert isinstance(scan, Scan)  # with `reread`, every page is pixels
        items, pages = find_items(scan.pixels, scan.dpi), find_pages(scan.pixels, scan.dpi)
        found = {"items": items, "book": pages, "photograph": find_sheet(scan.pixels)}
        for what in filter(found.get, found):
            print(f"{path}: {what}", flush=True)
    print(f"{len(paths)} pages")


if __name__ == "__main__":
    main()
