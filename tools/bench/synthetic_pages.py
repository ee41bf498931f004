"""Small degraded pages with known text, for the languages and fonts that have no real pages to measure on.

They share no code with the network's training lines: Pillow sets whole kerned lines, and the damage is a scanner's.
In Latin, Cyrillic and Greek the words are drawn by their frequency from the lexicons' own lists, with no grammar, which
flatters a lexicon. The other scripts have real sentences from elsewhere.
"""

import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont, ImageOps

from scanwright.engine.language.catalogue import ALPHABETS, CJK_SCRIPTS, Language
from scanwright.engine.language.direction import runs_right_to_left
from scanwright.engine.language.lexicon import shipped_path
from scanwright.engine.language.vocabulary import load_vocabulary
from scanwright.engine.training.data.common_words import common_words
from scanwright.engine.training.data.shaped.conventions import CONVENTIONS
from scanwright.engine.training.data.shaped.faces import ShapedFace
from tools.bench.unseen_texts import sentences

_SHAPED = re.compile("[\u0590-\u0e7f]")
LINES, LINE_LENGTH = 16, 58
EM = 42
"""The em in pixels: 10 points at 300 dpi."""
# Resolution, blur in pixels at 300 dpi, noise in grey levels, and the threshold of a bilevel scan or 0 for a JPEG.
SCANS = (
    (150, 1.3, 10, 0),
    (200, 1.3, 14, 150),
    (120, 1.0, 8, 0),
    (300, 1.7, 13, 150),
    (200, 2.0, 14, 0),
    (150, 0.9, 10, 160),
)


def pages(
    language: Language, fonts: Sequence[Path], count: int, in_columns: bool = False
) -> Iterator[tuple[Image.Image, int, str]]:
    """Yield each page's picture, resolution and text. The same arguments give the same pages."""
    random = Random(language.code)
    texts = _drawn_words(random, language) if language.script in ALPHABETS else _real_sentences(random, language)
    for number, text in zip(range(count), texts, strict=False):
        font = random.choice(fonts)
        if language.script not in ALPHABETS:  # Some of their fonts lack the Latin signs.
            printed = {" ", "\n", *ShapedFace(font, CONVENTIONS[language.script].probe).characters}
            text = "".join(filter(printed.__contains__, text))
        yield *degraded(random, text, font, number, in_columns=in_columns), text


def _drawn_words(random: Random, language: Language) -> Iterator[str]:
    words, frequencies = zip(*common_words(load_vocabulary(shipped_path(language.code)).words), strict=True)
    cumulative = list(accumulate(frequencies))
    while True:
        yield _prose(random, language, iter(random.choices(words, cum_weights=cumulative, k=LINES * LINE_LENGTH)))


def _real_sentences(random: Random, language: Language) -> Iterator[str]:
    known, is_cjk = sentences(language), language.script in CJK_SCRIPTS
    while True:
        text = ("" if is_cjk and not language.spaced else " ").join(random.sample(known, 2 * LINES))
        yield "\n".join(textwrap.wrap(text, LINE_LENGTH // 2 if is_cjk else LINE_LENGTH)[:LINES])


def degraded(
    random: Random, text: str, font: Path, number: int, scale: float = 1, in_columns: bool = False
) -> tuple[Image.Image, int]:
    """Return a page's picture and resolution. The kinds of scan take turns by `number`; `scale` sizes the print."""
    scan, printed = SCANS[number % len(SCANS)], (_in_columns if in_columns else _printed)(text, font)
    return _scanned(random, ImageOps.scale(printed, scale), *scan), scan[0]


def _prose(random: Random, language: Language, words: Iterator[str]) -> str:
    lines, opening = [""], True
    while len(lines) <= LINES:
        word = str(random.randint(1, 2030)) if random.random() < 0.03 else next(words)
        word += next(words) if word.endswith("'") else ""
        word = (language.capitalise(word) if opening else word) + random.choices(["", ",", "."], [84, 8, 8])[0]
        opening = word.endswith(".")
        if len(lines[-1]) + len(word) > LINE_LENGTH:
            lines.append("")
        lines[-1] += word + " "
    return "\n".join(line.strip() for line in lines[:LINES])


def _printed(text: str, path: Path) -> Image.Image:
    shaped, backwards = bool(_SHAPED.search(text)), runs_right_to_left(text)
    layout, leading = (ImageFont.Layout.RAQM, 1.7) if shaped else (ImageFont.Layout.BASIC, 1.35)
    font, lines = ImageFont.truetype(path, EM, layout_engine=layout), text.split("\n")
    page = Image.new("L", (round(max(map(font.getlength, lines))) + 4 * EM, round((leading * LINES + 4) * EM)), 235)
    x, anchor, direction = (page.width - 2 * EM, "rs", "rtl") if backwards else (2 * EM, "ls", None)
    for number, line in enumerate(lines):
        ImageDraw.Draw(page).text((x, (3 + leading * number) * EM), line, 30, font, anchor, direction=direction)
    return page


def _in_columns(text: str, path: Path) -> Image.Image:
    font, columns = ImageFont.truetype(path, EM, layout_engine=ImageFont.Layout.RAQM), text.split("\n")
    page = Image.new("L", (round((1.7 * LINES + 4) * EM), (max(map(len, columns)) + 4) * EM), 235)
    for number, column in enumerate(columns):
        x = page.width - (3 + 1.7 * number) * EM
        ImageDraw.Draw(page).text((x, 2 * EM), column, 30, font, "mt", direction="ttb")
    return page


def _scanned(random: Random, page: Image.Image, dpi: int, blur: float, noise: float, threshold: int) -> Image.Image:
    page = page.rotate(random.uniform(-1, 1), Image.Resampling.BILINEAR, fillcolor=235)
    size = (page.width * dpi // 300, page.height * dpi // 300)
    grey = np.asarray(page.filter(ImageFilter.GaussianBlur(blur)).resize(size, Image.Resampling.BOX))
    grey = grey + np.random.default_rng(random.getrandbits(32)).normal(0, noise, grey.shape)
    if threshold:
        return Image.fromarray(grey > threshold).convert("L")
    file = io.BytesIO()
    Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=45)
    return Image.open(file).convert("L")
