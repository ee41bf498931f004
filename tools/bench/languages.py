"""Each language's word error beside Tesseract 5's, on synthetic degraded pages in fonts that training never saw.

    python -m tools.bench.languages [CODE...] [--pages 12] [--engine auto] [--columns]

It needs tesseract-ocr-CODE for each language. Tesseract's readings are kept, by its version and the page's pixels.
"""

import argparse
import hashlib
import os
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

from scanwright.engine import Reader
from scanwright.engine.language.catalogue import ALPHABETS, LANGUAGES, Language
from scanwright.engine.language.folding import searchable
from scanwright.engine.network.alphabet import CHARACTERS
from scanwright.engine.records import EngineName
from scanwright.engine.scoring import Score, score, together
from scanwright.engine.shapes.table_file import letters_of
from tools.bench.synthetic_pages import pages
from tools.fonts.catalogue import CACHE, catalogue, shaped_fonts


@cache
def _tesseract_version() -> bytes:
    return subprocess.run(["tesseract", "--version"], capture_output=True, check=True).stdout


def read_tesseract(page: Image.Image, dpi: int, code: str) -> str:
    kept = CACHE / "tesseract" / f"{code}-{hashlib.sha256(_tesseract_version() + page.tobytes()).hexdigest()[:16]}.txt"
    if not kept.exists():
        with tempfile.NamedTemporaryFile(suffix=".pgm") as file:
            page.save(file.name)
            command = ["tesseract", file.name, "stdout", "-l", code, "--dpi", str(dpi)]
            if code.endswith("_vert"):
                command += ["--psm", "5"]
            done = subprocess.run(command, capture_output=True, env=os.environ | {"OMP_THREAD_LIMIT": "1"})
        if done.returncode:
            raise SystemExit(f"tesseract failed; is tesseract-ocr-{code} installed? {done.stderr.decode()}")
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(done.stdout)
    return kept.read_text(encoding="utf-8")


def _fonts(language: Language) -> list[Path]:
    letters = letters_of(language) & set(CHARACTERS)
    fonts = [f.path for f in catalogue() if f.held_out and not f.italic and letters <= set(f.characters)]
    if language.script not in ALPHABETS:
        fonts = [font.path for font in shaped_fonts() if font.held_out and font.script == language.script]
    return fonts


def write_pages(language: Language, count: int, folder: Path) -> None:
    """Write the pages with their truth, as a set for the other tools."""
    folder.mkdir(parents=True, exist_ok=True)
    for number, (page, dpi, truth) in enumerate(pages(language, _fonts(language), count)):
        page.save(folder / f"{number:02}.png", dpi=(dpi, dpi))
        (folder / f"{number:02}.txt").write_text(truth, encoding="utf-8")


def measure(language: Language, count: int, engine: EngineName, in_columns: bool) -> tuple[Score, Score]:
    """Return our score and Tesseract's. Each page is a document of its own."""
    reader = Reader(language.code, engine=engine, compression=None)
    ours, theirs, code = [], [], f"{language.code}_vert" if in_columns else language.code
    for page, dpi, truth in pages(language, _fonts(language), count, in_columns):
        reader.new_document()
        ours.append(_score(truth, reader.read(np.array(page), (dpi, dpi)).text, language))
        theirs.append(_score(truth, read_tesseract(page, dpi, code), language))
    return together(ours), together(theirs)


def _score(truth: str, reading: str, language: Language) -> Score:
    """Score a reading. In the other scripts, a reader's choice of digits, look-alikes and direction marks is no error.

    Where no spaces part the words, each character counts as one.
    """
    if language.script not in ALPHABETS:
        truth, reading = (searchable(re.sub("[\u200e\u200f]", "", text)) for text in (truth, reading))
    if not language.spaced:
        truth, reading = (" ".join(text) for text in (truth, reading))
    return score(truth, reading)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    modern = [code for code, language in LANGUAGES.items() if not language.model and code != "san"]
    parser.add_argument("codes", nargs="*", default=modern, metavar="CODE")
    parser.add_argument("--pages", type=int, default=12)
    parser.add_argument("--engine", choices=["auto", "classic", "network"], default="auto")
    parser.add_argument("--columns", action="store_true", help="vertical text; it needs tesseract-ocr-CODE-vert")
    parser.add_argument("--write", type=Path, help="measure nothing, and write each language's pages into this folder")
    arguments = parser.parse_args()
    if arguments.write:
        for code in arguments.codes:
            write_pages(LANGUAGES[code], arguments.pages, arguments.write / code)
        return
    print("Word error in %, synthetic pages\nlanguage             words  Scanwright  Tesseract  ratio")
    for code in arguments.codes:
        ours, theirs = measure(LANGUAGES[code], arguments.pages, arguments.engine, arguments.columns)
        ratio = f"{ours.word_error / theirs.word_error:.2f}" if theirs.unmatched else "-"
        errors = f"{ours.word_error:12.2f}{theirs.word_error:11.2f}{ratio:>7}"
        print(f"{LANGUAGES[code].name:20}{ours.words // 2:6}{errors}", flush=True)


if __name__ == "__main__":
    main()
