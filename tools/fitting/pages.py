"""The real pages that weights are fitted to, read one by one, and the options that name them."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.folding import searchable
from scanwright.engine.network.models import LATIN, MODELS, OTHER_SCRIPTS, model_for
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
    normalise: Callable[[str], str]
    """Removes what the set's truth does not tell apart."""
    truth: Counter[str]
    unspaced_truth: str
    """The truth without its spaces, in which the words of a script that has none are sought."""
    text: str
    read: PageWords
    """Its readers are as the page left them until the next page is read."""

    def words(self, text: str) -> Counter[str]:
        return words_of(plain(self.normalise(text)))


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", type=Path, help="a folder of images with their truth as .txt, or of such folders")
    parser.add_argument("--engine", choices=["auto", "classic", "network"], default="auto")
    parser.add_argument("--model", choices=MODELS, default=LATIN.name, help="only the sets that it reads are used")
    parser.add_argument("--language", action="append", default=[], metavar="SET=CODE", help="of a set not in English")
    parser.add_argument("--ignore-case", action="append", default=[], metavar="SET", help="whose truth is upper case")
    parser.add_argument("--most", type=int, default=1000, help="pages of each set")
    parser.add_argument("--save", action="store_true", help="write the result to the package's weights.json")
    return parser


def read_pages(arguments: argparse.Namespace) -> Iterator[ReadPage]:
    languages = dict(entry.split("=") for entry in arguments.language)
    engine: EngineName = arguments.engine
    for name, images in find_sets(arguments.pages).items():
        language = languages.get(name, "eng")
        if model_for(parse_languages(language)).name != arguments.model:
            continue
        normalise: Callable[[str], str] = str.upper if name in arguments.ignore_case else str
        if MODELS[arguments.model] in OTHER_SCRIPTS:  # Truths differ in their digits, vowel marks and look-alikes.
            normalise = searchable
        reader = Reader(language, engine=engine, compression=None)
        for number, image in enumerate(images[:: -(-len(images) // arguments.most)], 1):
            reader.new_document()
            scan = load_grey(image)
            stages = reader.stages(scan.pixels, scan.dpi)
            held_out = number % HELD_OUT_EVERY == 0
            page = ReadPage(
                name,
                held_out,
                normalise,
                Counter(),
                "".join(plain(truth_of(image)).split()),
                stages.page.text,
                stages.words,
            )
            page.truth = page.words(truth_of(image))
            yield page
