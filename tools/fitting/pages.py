"""The real pages that weights are fitted to, read one by one, and the options that name them."""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scanwright.engine.reading.reader import Reader
from scanwright.engine.reading.words import PageWords
from scanwright.engine.records import EngineName
from scanwright.engine.scoring import plain, words_of
from tools.bench.page_sets import find_sets, load_grey, truth_of

HELD_OUT_EVERY = 3  # every third page of a set takes no part in a fit, and shows what it is worth


@dataclass
class ReadPage:
    set_name: str
    held_out: bool
    ignore_case: bool
    truth: Counter[str]
    text: str
    read: PageWords
    """Its readers are as the page left them until the next page is read."""

    def words(self, text: str) -> Counter[str]:
        return words_of(plain(text.upper() if self.ignore_case else text))


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", type=Path, help="a folder of images with their truth as .txt, or of such folders")
    parser.add_argument("--engine", choices=["auto", "classic", "network"], default="auto")
    parser.add_argument("--language", action="append", default=[], metavar="SET=CODE", help="of a set not in English")
    parser.add_argument("--ignore-case", action="append", default=[], metavar="SET", help="whose truth is upper case")
    parser.add_argument("--most", type=int, default=1000, help="pages of each set")
    parser.add_argument("--save", action="store_true", help="write the result to the package's weights.json")
    return parser


def read_pages(arguments: argparse.Namespace) -> Iterator[ReadPage]:
    languages = dict(entry.split("=") for entry in arguments.language)
    engine: EngineName = arguments.engine
    for name, images in find_sets(arguments.pages).items():
        reader = Reader(languages.get(name, "eng"), engine=engine, compression=None)
        for number, image in enumerate(images[:: -(-len(images) // arguments.most)], 1):
            reader.new_document()
            scan = load_grey(image)
            stages = reader.stages(scan.pixels, scan.dpi)
            held_out, ignore_case = number % HELD_OUT_EVERY == 0, name in arguments.ignore_case
            page = ReadPage(name, held_out, ignore_case, Counter(), stages.page.text, stages.words)
            page.truth = page.words(truth_of(image))
            yield page
