"""Train the static classifier's tables from Debian's fonts, in about two minutes.

    python -m tools.fitting.shape_tables

Install the fonts first with `apt-get install $(python -m tools.fonts.catalogue packages)`.
The same fonts give the same file.
"""

import argparse
from pathlib import Path

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from scanwright.engine.language.catalogue import LANGUAGES, parse_languages
from scanwright.engine.shapes.table_file import SHIPPED, letters_of, load_shapes, save_shapes
from scanwright.engine.training.tables import SYMBOLS, TableFont, joined_shapes, train_tables
from tools.fonts.catalogue import catalogue

KIND_SHARES = {"serif": 0.52, "sans": 0.28, "typewriter": 0.09, "mono": 0.11}  # bitmap fonts have no fair outline


def training_fonts() -> list[TableFont]:
    """The catalogue's outline fonts. Its shares are evened out, since a rare style needs a configuration too."""
    fonts = [font for font in catalogue() if font.kind in KIND_SHARES and not font.held_out and not font.pixel_size]
    totals = {kind: sum(font.share**0.7 for font in fonts if font.kind == kind) for kind in KIND_SHARES}
    return [
        TableFont(font.path, font.characters, font.share**0.7 * KIND_SHARES[font.kind] / totals[font.kind])
        for font in sorted(fonts, key=lambda font: font.path)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-o", "--output", type=Path, default=SHIPPED)
    every = "+".join(code for code, language in LANGUAGES.items() if language.has_classic_tables)
    parser.add_argument("--language", default=every, help="only the letters of these, for a quick trial")
    parser.add_argument("--add", action="store_true", help="keep the shipped classes, and train only those they lack")
    arguments = parser.parse_args()
    letters = sorted({letter for language in parse_languages(arguments.language) for letter in letters_of(language)})
    shipped = load_shapes() if arguments.add else None
    known = set(shipped.names if shipped else ())
    fonts = training_fonts()
    # Sums that are split over threads round differently, and the clusters would follow them.
    with threadpool_limits(1), tqdm(total=len({*letters, *SYMBOLS} - known), unit="class", disable=None) as progress:
        shapes = train_tables(fonts, letters, lambda _: progress.update(), known)
    shapes = joined_shapes(shipped, shapes) if shipped else shapes
    save_shapes(shapes, arguments.output)
    print(f"{arguments.output}: {len(shapes.names)} classes from {len(fonts)} fonts")


if __name__ == "__main__":
    main()
