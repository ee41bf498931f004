"""A font that shapes words, with a store of its glyphs' pictures at the master size."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import uharfbuzz as hb

from scanwright.engine.records import Bytes
from scanwright.engine.training.data.font_files import FontError
from scanwright.engine.training.data.glyphs import MASTER_ASCENT

_FINE = 64
"""HarfBuzz's units in a pixel."""
LARGEST_DOT = 0.45 * MASTER_ASCENT
"""Master pixels across a letter's dots, or another small part that stands free."""


class Part(NamedTuple):
    """A piece of a glyph's ink, placed from the pen on the baseline."""

    pixels: Bytes
    left: float
    top: float
    is_dot: bool


class Shaped(NamedTuple):
    glyph: int
    cluster: int
    """The first of the characters that the glyph is made from."""
    advance: float
    right: float
    up: float


class ShapedFace:
    def __init__(self, path: Path, probe: str, height: float = 1.0) -> None:
        """Open a font, scaled so that the letter `probe` rises `height` ascents."""
        self.path, self._font = path, hb.Font(face := hb.Face(hb.Blob.from_file_path(path)))
        self.characters = frozenset(map(chr, face.unicodes))
        extents = self._font.get_glyph_extents(self._font.get_nominal_glyph(ord(probe)) or 0)
        if probe not in self.characters or not extents or extents.y_bearing <= 0:
            raise FontError(f"{path} lacks the letter {probe}. Give a TrueType or OpenType font of that script.")
        self._font.scale = (round(face.upem * _FINE * height * MASTER_ASCENT / extents.y_bearing),) * 2
        self._parts: dict[int, list[Part]] = {}
        self.stacks = self._width("تحت") < self._width("تـحت") - self._width("ـ") - 0.1 * MASTER_ASCENT
        """Whether the font sets Arabic letters on top of each other."""

    def _width(self, text: str) -> float:
        return sum(glyph.advance for glyph in self.shape(text, True, "ar", {}))

    def shape(self, text: str, backwards: bool, language: str, features: Mapping[str, bool]) -> list[Shaped]:
        """Return the glyphs from the left, or none if the font lacks one."""
        buffer = hb.Buffer()
        buffer.add_codepoints([*map(ord, text)])
        buffer.guess_segment_properties()
        buffer.direction, buffer.language = "rtl" if backwards else "ltr", language
        hb.shape(self._font, buffer, features)
        shaped = [
            Shaped(glyph.codepoint, glyph.cluster, at.x_advance / _FINE, at.x_offset / _FINE, at.y_offset / _FINE)
            for glyph, at in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
        ]
        return shaped if all(one.glyph for one in shaped) else []

    def parts(self, glyph: int) -> list[Part]:
        if glyph not in self._parts:
            self._parts[glyph] = self._draw(glyph)
        return self._parts[glyph]

    def _draw(self, glyph: int) -> list[Part]:
        raster = hb.RasterDraw()
        raster.scale_factor = (_FINE, _FINE)
        raster.draw_glyph(self._font, glyph)
        image = raster.render()
        if image is None or not image.extents.width or not image.extents.height:
            return []
        box = image.extents
        pixels = np.pad(np.frombuffer(image.buffer, np.uint8).reshape(-1, box.stride)[::-1, : box.width], 1)
        left, top = box.x_origin - 1, -box.y_origin - box.height - 1
        _, labels, boxes, _ = cv2.connectedComponentsWithStats((pixels > 0).astype(np.uint8))
        parts = []
        for label, (x, y, width, height, _) in enumerate(boxes[1:].tolist(), 1):
            ink = (pixels * (labels == label))[y - 1 : y + height + 1, x - 1 : x + width + 1]
            is_dot = max(width, height) < LARGEST_DOT and not top + y - 2 < 0 < top + y + height + 2
            parts.append(Part(np.ascontiguousarray(ink), left + x - 1, top + y - 1, is_dot))
        return parts
