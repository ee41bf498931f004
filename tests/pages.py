"""Synthetic pages for tests: text set in Debian's fonts, as grey arrays, and the damage that scanning does."""

from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

FONTS = {
    "serif": "LiberationSerif-Regular.ttf",
    "italic": "LiberationSerif-Italic.ttf",
    "sans": "LiberationSans-Regular.ttf",
    "bold": "LiberationSans-Bold.ttf",
    "mono": "LiberationMono-Regular.ttf",
    "dejavu": "DejaVuSans.ttf",
    "book": "C059-Roman.otf",
    "typewriter": "NimbusMonoPS-Regular.otf",
    "fraktur": "Blankenburg_UNZ1A.ttf",
    "greek": "GFSPorson.otf",
}
SCRIPT_FONTS = {"Arab": "Scheherazade-Regular.ttf", "Hebr": "DejaVuSans.ttf", "Deva": "Lohit-Devanagari.ttf"}
SCRIPT_FONTS |= {"Taml": "Lohit-Tamil.ttf", "Knda": "Lohit-Kannada.ttf", "Telu": "Lohit-Telugu.ttf"}
SCRIPT_FONTS |= {"Beng": "Lohit-Bengali.ttf", "Thai": "Garuda.ttf"}
SCRIPT_FONTS |= dict.fromkeys(["Hans", "Hant", "Jpan", "Kore"], "wqy-microhei.ttc")

PROSE = """\
The harbour office opens at eight in the morning, when the first
boats return with their catch. Every crate is weighed on the quay,
and its weight is written in a large book that nobody may take
home. During the winter months the light is poor, so the clerk
keeps a lamp beside the window and checks each figure twice.
Visitors often ask why the old building still stands between the
modern sheds. The answer is simple: it has never been flooded,
although the water reached the second step in January 1953."""


@cache
def load_font(name="serif", size=42):
    """One of FONTS, or a font's file name. A size of 42 pixels is 10 points at 300 dpi."""
    file = FONTS.get(name, name)
    path = next(Path("/usr/share/fonts").rglob(file), None)
    if path is None:
        raise FileNotFoundError(f"{file}: install the fonts that tools/test names")
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


class Sheet:
    """A page to put things on. Methods return the sheet, and `pixels` is the result."""

    def __init__(self, width=1400, height=1000, paper=255):
        self.image = Image.new("L", (width, height), paper)
        self.draw = ImageDraw.Draw(self.image)

    def text(self, x, baseline, text, *, font="serif", size=42, ink=0, leading=1.3, align="left"):
        anchor = {"left": "ls", "centre": "ms", "right": "rs"}[align]
        for number, line in enumerate(text.split("\n")):
            self.draw.text((x, baseline + round(number * leading * size)), line, ink, load_font(font, size), anchor)
        return self

    def column(self, x, baseline, width, words, *, rows=None, justified=True, font="serif", size=30, leading=1.2):
        """Sets words from the front of the list, which loses them, in lines of that width. Returns those it set."""
        face, taken = load_font(font, size), []
        for row in range(rows or len(words)):
            line = []
            while words and face.getlength(" ".join([*line, words[0]])) <= width:
                line.append(words.pop(0))
            spare = width - sum(map(face.getlength, line))
            space, left = spare / (len(line) - 1) if justified and words and line[1:] else face.getlength(" "), x
            for word in line:
                self.draw.text((left, baseline + round(row * leading * size)), word, 0, face, "ls")
                left += face.getlength(word) + space
            taken += line
        return taken

    def fill(self, left, top, right, bottom, ink=0):
        """A rule or a panel."""
        self.draw.rectangle((left, top, right - 1, bottom - 1), ink)
        return self

    def paste(self, left, top, pixels):
        self.image.paste(Image.fromarray(np.ascontiguousarray(pixels)), (left, top))
        return self

    @property
    def pixels(self):
        return np.array(self.image)


def render(text=PROSE, *, font="serif", size=42, ink=0, paper=255, margin=60, leading=1.3):
    """A page just large enough for the text. Its first baseline is at `margin + size`."""
    lines = text.split("\n")
    width = round(max(load_font(font, size).getlength(line) for line in lines)) + 2 * margin
    height = round(len(lines) * leading * size) + 2 * margin
    sheet = Sheet(width, height, paper)
    return sheet.text(margin, margin + size, text, font=font, size=size, ink=ink, leading=leading).pixels


def skewed(pixels, degrees, paper=255):
    """Turned so that its lines fall to the right by that angle."""
    return np.array(Image.fromarray(pixels).rotate(-degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=paper))


def scanned(pixels, *, blur=0.8, noise=4.0, seed=0):
    """With a scanner's blur (pixels) and grain (grey levels)."""
    soft = np.asarray(Image.fromarray(pixels).filter(ImageFilter.GaussianBlur(blur)))
    return np.clip(soft + np.random.default_rng(seed).normal(0, noise, soft.shape), 0, 255).round().astype(np.uint8)


def bilevel(pixels, level=128):
    return np.where(pixels < level, 0, 255).astype(np.uint8)


def tinted(pixels, paper=(250, 240, 215)):
    """In colour, on paper of that tint."""
    return (pixels[..., None] * (np.array(paper) / 255)).round().astype(np.uint8)


def bands(pixels, height):
    return [pixels[top : top + height] for top in range(0, len(pixels), height)]
