"""A font as a store of glyph pictures, all at one master size and drawn on first use.

A face may also stand for a printer's coarse raster of the font, with square dots (thermal) or round ones (needles).
"""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont, features

from scanwright.engine.records import Bytes
from scanwright.engine.training.data.font_files import LIGATURES, characters_of, open_font, pixel_size_of

MASTER_ASCENT = 32
"""The ascent in pixels: that of book print at 300 dpi."""
Dots = Literal["square", "round"]


class Glyph(NamedTuple):
    pixels: Bytes
    """The picture, in which 255 is ink. There is a blank border, for interpolation."""
    left: float
    top: float
    """The picture's corner, from the pen on the baseline."""
    advance: float


class Face:
    ligatures: Mapping[str, str] = LIGATURES
    """The character under which `glyph` has each run of letters as one piece of type."""
    long_s = 0.0
    """The probability that a line is set with the long s."""

    def __init__(self, path: Path, characters: str | None = None, raster: int = 0, dots: Dots = "square") -> None:
        """`raster` is the printer's dots to the em, or 0 for smooth outlines."""
        self.path, self.dots = path, dots
        self.characters = frozenset(characters_of(path) if characters is None else characters)
        self.raster = pixel_size_of(path) or raster
        self._glyphs: dict[tuple[str, bool], Glyph | None] = {}
        self._printed: dict[tuple[int, Dots], Face] = {}

    def printed(self, raster: int, dots: Dots) -> "Face":
        key = (pixel_size_of(self.path) or raster, dots)
        if key not in self._printed:
            self._printed[key] = Face(self.path, "".join(self.characters), *key)
        return self._printed[key]

    def _height(self, font: ImageFont.FreeTypeFont, letters: str) -> float:
        present = [letter for letter in letters if letter in self.characters] or [max(self.characters)]
        heights = []
        for letter in present[:2]:
            mask, (_, top) = font.getmask2(letter, "L", anchor="ls")
            heights.append(-top - (mask.getbbox() or (0, 0))[1])
        return max(sum(heights) / len(heights), 1.0)

    @cached_property
    def _font(self) -> ImageFont.FreeTypeFont:
        trial = open_font(self.path, self.raster or 100)
        return trial if self.raster else open_font(self.path, round(100 * MASTER_ASCENT / self._height(trial, "HdНΗ0")))

    @cached_property
    def _dot(self) -> float:
        """Master pixels for each pixel of the font."""
        return MASTER_ASCENT / self._height(self._font, "HdНΗ0") if self.raster else 1.0

    @cached_property
    def capital_height(self) -> float:
        return self._height(self._font, "HНΗ0") * self._dot

    @cached_property
    def x_height(self) -> float:
        return self._height(self._font, "xхκ") * self._dot

    @cached_property
    def space(self) -> float:
        return max(self._font.getlength("m" if self.fixed_pitch else " ") * self._dot, 0.25 * MASTER_ASCENT)

    @cached_property
    def fixed_pitch(self) -> bool:
        return abs(self._font.getlength("i") - self._font.getlength("m")) < 1

    def glyph(self, character: str, old_style: bool = False) -> Glyph | None:
        """Return a glyph, or None if the font has no ink for it. `old_style` asks for any figures with descenders."""
        key = (character, old_style)
        if key not in self._glyphs:
            try:
                self._glyphs[key] = self.draw(character, old_style) if character in self.characters else None
            except OSError:  # FreeType refuses a damaged outline.
                self._glyphs[key] = None
        return self._glyphs[key]

    def draw(self, character: str, old_style: bool = False) -> Glyph | None:
        """Draw a character, or several letters tied as the font ties them."""
        font, wanted = self._font, None
        if (old_style or len(character) > 1) and not self.raster and features.check("raqm"):
            font, wanted = font.font_variant(layout_engine=ImageFont.Layout.RAQM), ["onum" if old_style else "liga"]
        size = int(font.size)
        image = Image.new("L", (3 * size, 2 * size))
        draw = ImageDraw.Draw(image)
        draw.fontmode = "1" if self.raster else "L"
        pen_x, pen_y = size // 2, size * 3 // 2
        draw.text((pen_x, pen_y), character, 255, font, "ls", features=wanted)
        box = image.getbbox()
        if box is None:
            return None
        image = image.crop((box[0] - 1, box[1] - 1, box[2] + 1, box[3] + 1))
        if self.raster:
            image = self._enlarged(image)
        left, top = (box[0] - 1 - pen_x) * self._dot, (box[1] - 1 - pen_y) * self._dot
        return Glyph(np.array(image), left, top, font.getlength(character, features=wanted) * self._dot)

    def _enlarged(self, image: Image.Image) -> Image.Image:
        y, x = np.mgrid[-2.5:3, -2.5:3]
        dot = np.hypot(x, y) < 2.7 if self.dots == "round" else np.ones((6, 6), bool)
        large = Image.fromarray(np.kron(np.asarray(image), dot).astype(np.uint8))
        return large.resize((round(image.width * self._dot), round(image.height * self._dot)), Image.Resampling.BOX)
