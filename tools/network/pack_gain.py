"""What a pack gains on synthetic degraded pages in its font, and what it costs on pages in held-out ordinary fonts.

scanwright train FONT -o PACK && python -m tools.network.pack_gain FONT PACK
"""

import argparse
from pathlib import Path
from typing import get_args

import numpy as np

from scanwright.engine import Reader
from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.records import EngineName
from scanwright.engine.scoring import score, together
from tools.bench.synthetic_pages import pages
from tools.fonts.catalogue import catalogue


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("font", type=Path)
    parser.add_argument("pack", type=Path)
    parser.add_argument("--pages", type=int, default=6)
    arguments = parser.parse_args()
    (language,) = parse_languages(arguments.pack)
    ordinary = [f.path for f in catalogue() if f.held_out and set(language.letters) <= set(f.characters)]
    print(f"{'Word error in %':30}shipped    pack")
    for name, fonts in (("the pack's font", [arguments.font]), ("other fonts", ordinary)):
        made = list(pages(language, fonts, arguments.pages))
        for engine in get_args(EngineName):
            errors = ""
            for data in (language.code, arguments.pack):
                reader, scores = Reader(data, engine=engine, compression=None), []
                for page, dpi, truth in made:
                    reader.new_document()
                    scores.append(score(truth, reader.read(np.array(page), (dpi, dpi)).text))
                errors += f"{together(scores).word_error:8.2f}"
            print(f"{name:18}{engine:11}{errors}", flush=True)


if __name__ == "__main__":
    main()
