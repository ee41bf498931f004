"""Training glyphs for the static classifier: each class printed from each font, from worn and light to heavy."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from scanwright.engine.ink.outlines import trace_bitmap
from scanwright.engine.shapes.features import Features, moment_features, smooth_paths
from scanwright.engine.shapes.stature import line_height

LIGATURES = {"ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ", "ffi": "ﬃ", "ffl": "ﬄ"}
OVERSAMPLING = 2
X_HEIGHT = 23  # pixels: 11 points at 300 dpi
# Blur in pixels, and the coverage from which a pixel is ink. Scanned print is mostly heavier than the font's design.
IMPRESSIONS = ((0.7, 0.58), (0.55, 0.47), (0.8, 0.36), (1.05, 0.25))
HYPHEN_SLANT = 22  # degrees. Many book faces have a rising hyphen, but few free ones, so some are given one
SLANTED_ONE_IN = 6
_MARGIN = 8


@dataclass(frozen=True)
class GlyphSample:
    features: Features
    top: float
    bottom: float
    log_width: float


class GlyphPrinter:
    def __init__(self, path: Path) -> None:
        self._slants_hyphen = zlib.crc32(Path(path).name.encode()) % SLANTED_ONE_IN == 0
        probe = ImageFont.truetype(path, 200, layout_engine=ImageFont.Layout.BASIC)
        x_height = max(-probe.getbbox("x", anchor="ls")[1], 60)
        self._font = probe.font_variant(size=round(200 * X_HEIGHT * OVERSAMPLING / x_height))
        self._x_height, ascender, capital = (
            -self._font.getbbox(letter, anchor="ls")[1] / OVERSAMPLING for letter in "xhH"
        )
        self._x_height = self._x_height or X_HEIGHT
        self._ascent = max((ascender + capital) / 2, 1.1 * self._x_height)

    def samples(self, name: str) -> Iterator[GlyphSample]:
        """Yield a class's samples: none if the font draws nothing for it, or its outline is broken."""
        unit = X_HEIGHT * OVERSAMPLING
        image = Image.new("L", (5 * unit, 4 * unit))
        try:
            ImageDraw.Draw(image).text((unit, 3 * unit), LIGATURES.get(name, name), 255, self._font, anchor="ls")
        except OSError:
            return
        left, top, right, bottom = image.getbbox() or (0, 0, 0, 0)
        if name == "-" and self._slants_hyphen:
            middle = (left + right) / 2, (top + bottom) / 2
            image = image.rotate(HYPHEN_SLANT, Image.Resampling.BILINEAR, center=middle)
            left, top, right, bottom = image.getbbox() or (0, 0, 0, 0)
        image = image.crop((left - _MARGIN, top - _MARGIN, right + _MARGIN, bottom + _MARGIN)).reduce(OVERSAMPLING)
        baseline = (3 * unit - top + _MARGIN) / OVERSAMPLING
        for blur, coverage in IMPRESSIONS:
            ink = np.asarray(image.filter(ImageFilter.GaussianBlur(blur))) >= 255 * coverage
            if ink.sum() < 4:
                continue
            outlines = trace_bitmap(ink.view(np.uint8))
            if len(features := moment_features(smooth_paths(outlines, 0))):
                yield GlyphSample(
                    features,
                    top=line_height(baseline - outlines.y.min(), self._x_height, self._ascent),
                    bottom=line_height(baseline - outlines.y.max(), self._x_height, self._ascent),
                    log_width=float(np.log(np.ptp(outlines.x) / self._x_height)),
                )
