"""Writes a text in a handwriting font, with each letter a little unlike the last of its kind.

Lengths are master pixels. Fonts bring the words and the languages that real lines lack.
"""

from random import Random

import numpy as np

from scanwright.engine.records import Floats
from scanwright.engine.training.data.canvas import stamp
from scanwright.engine.training.data.glyphs import MASTER_ASCENT
from scanwright.engine.training.data.shaped.faces import ShapedFace
from scanwright.engine.training.data.typesetting import BASELINE, MARGIN, ROWS

SECOND_HAND_SHARE = 0.18
"""The share of a print hand's letters that come from a second font: few people keep to one form of a letter."""


def write(random: Random, text: str, face: ShapedFace, second: ShapedFace | None) -> tuple[Floats, str]:
    """Return the canvas, and the text without the words that the font cannot write. A joined hand has no `second`."""
    canvas = np.zeros((ROWS, 2 * MARGIN + 2 * MASTER_ASCENT * (len(text) + 1)), np.float32)
    unsteady = random.uniform(0.3, 1.0) * (1 if second else 0.6)
    tracking = random.uniform(-2, 3) if second else random.uniform(-1, 0.5)
    space = MASTER_ASCENT * random.uniform(0.35, 1.1)
    x, end, written = float(MARGIN), float(MARGIN), []
    for word in text.split():
        glyphs = [(face, glyph) for glyph in face.shape(word, False, "en", {})]
        if not glyphs:
            continue
        if second and len(others := second.shape(word, False, "en", {})) == len(glyphs):
            swapped = zip(glyphs, others, strict=True)
            glyphs = [(second, other) if random.random() < SECOND_HAND_SHARE else own for own, other in swapped]
        size, rise = random.lognormvariate(0, 0.07), random.gauss(0, 1.3)
        for font, glyph in glyphs:
            wide, tall = (
                size * random.lognormvariate(0, 0.17 * unsteady),
                size * random.lognormvariate(0, 0.13 * unsteady),
            )
            slant, gain = random.gauss(0, 0.13 * unsteady), random.uniform(0.8, 1)
            rise = 0.7 * rise + random.gauss(0, 1.1 * unsteady)
            for part in font.parts(glyph.glyph):
                stray = 1.8 * (part.is_dot and part.top < -0.5 * MASTER_ASCENT)
                top = (part.top - glyph.up) * tall + random.gauss(0, stray / 2)
                left = x + (glyph.right + part.left) * wide - slant * top + random.gauss(stray, stray)
                stamp(canvas, part.pixels, left, BASELINE + rise + top, wide, tall, slant, gain, 0.0)
            if glyph.advance:
                x += glyph.advance * wide + tracking + random.gauss(0, 1.2 * unsteady)
        end, x = x, x + space * random.uniform(0.75, 1.35)
        written.append(word)
    return np.ascontiguousarray(canvas[:, : max(int(end), MARGIN + 4) + MARGIN]), " ".join(written)
