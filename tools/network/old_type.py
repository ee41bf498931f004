"""Faces of old print. Few fonts of it exist, so each face is put together from several, with the forms of its time."""

import string
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image

from scanwright.engine.network.alphabet import LONG_S
from scanwright.engine.training.data.glyphs import MASTER_ASCENT, Face, Glyph

_PRIVATE = 0xE000
_TIED = "ſſ ſt ſi ff fi fl ft ch ck tz ll tt"
_UMLAUTS = dict(zip("äöüÄÖÜ", "aouAOU", strict=True))
_OUTSIDE_MATHEMATICS = dict(zip("CHIRZ", "ℭℌℑℜℨ", strict=True))
_GREEK_FORMS = {"θ": "ϑ", "κ": "ϰ", "ρ": "ϱ", "φ": "ϕ", "ε": "ϵ"}


class MathematicalFraktur(Face):
    """The black letters that a font has for formulae, set as closely as text is."""

    def __init__(self, path: Path, bold: bool) -> None:
        super().__init__(path, string.ascii_letters)
        self._bold = bold

    def draw(self, character: str, old_style: bool = False) -> Glyph | None:
        if len(character) > 1:
            return None
        first = 0x1D56C if self._bold else 0x1D504
        shown = chr(first + (string.ascii_uppercase + string.ascii_lowercase).index(character))
        glyph = super().draw(shown if self._bold else _OUTSIDE_MATHEMATICS.get(character, shown))
        return glyph and glyph._replace(left=0, advance=glyph.pixels.shape[1] - (3.0 if character == "f" else 0.0))


class Fraktur(Face):
    long_s = 0.93

    def __init__(self, random: Random, small: Face, capitals: Face, complete: Face, roman: Face) -> None:
        """`complete` is a Fraktur with ß and the double hyphen, for a `small` that lacks them."""
        self._small, self._capitals, self._complete = small, capitals, complete
        self._figures = roman if random.random() < 0.6 or "1" not in small.characters else small
        self._roman, self._one_i_and_j = roman, random.random() < 0.7
        self._umlaut = random.choice(["own", "own", "e", "e", "¨"])
        self._umlaut_size, self._umlaut_gap = random.uniform(0.38, 0.55), random.uniform(-1.5, 2)
        tied = [letters for letters in _TIED.split() if random.random() < 0.8 or letters == "tz"]
        self.ligatures = {letters: chr(_PRIVATE + number) for number, letters in enumerate(tied)}
        signs = (character for character in roman.characters if character < "Ā" or character in "‘’“”„–—")
        super().__init__(roman.path, "".join([*signs, LONG_S, *self.ligatures.values()]))

    def draw(self, character: str, old_style: bool = False) -> Glyph | None:
        if letters := next((tied for tied, sort in self.ligatures.items() if sort == character), ""):
            return self._small.draw(letters) if set(letters) <= self._small.characters else None
        if character in _UMLAUTS:
            return self._with_umlaut(character)
        if character in string.ascii_uppercase:
            return self._capitals.glyph("J" if character == "I" and self._one_i_and_j else character)
        if character.isdecimal():
            return self._figures.glyph(character, old_style)
        if character == LONG_S and LONG_S not in self._small.characters:
            return _without_bar(self._small.glyph("f"))
        if character == "-":
            return self._complete.glyph(character)
        if character.isalpha() or character in ".,:;!?„“":
            return self._small.glyph(character) or self._complete.glyph(character) or self._roman.glyph(character)
        return self._roman.glyph(character)

    def _with_umlaut(self, character: str) -> Glyph | None:
        donor = self._small if character.islower() else self._capitals
        if self._umlaut == "own" and (own := donor.glyph(character)):
            return own
        small_e = self._umlaut == "e"
        base, mark = donor.glyph(_UMLAUTS[character]), self._small.glyph("e") if small_e else self._roman.draw("¨")
        if base is None or mark is None:
            return None
        height, width = (round(side * (self._umlaut_size if small_e else 1)) for side in mark.pixels.shape)
        above, wide = max(round(height + self._umlaut_gap) - 1, 0), max(width, base.pixels.shape[1])
        pixels = np.pad(base.pixels, ((above, 0), (0, wide - base.pixels.shape[1])))
        place = pixels[:height, (wide - width) // 2 :][:, :width]
        np.maximum(place, np.asarray(Image.fromarray(mark.pixels).resize((width, height))), out=place)
        return base._replace(pixels=pixels, top=base.top - above)


def _without_bar(f: Glyph | None) -> Glyph | None:
    """A long s is an f whose bar stops at the stem."""
    if f is None:
        return None
    stem = np.flatnonzero(f.pixels[round(-f.top - 0.3 * MASTER_ASCENT)] > 127)[-1]
    pixels = f.pixels.copy()
    pixels[max(round(-f.top - 0.82 * MASTER_ASCENT), 0) : round(-f.top - 0.3 * MASTER_ASCENT), stem + 1 :] = 0
    return f._replace(pixels=pixels, advance=f.advance - 2)


class OldRoman(Face):
    long_s = 1.0

    def __init__(self, face: Face) -> None:
        super().__init__(face.path, "".join(face.characters))


class Greek(Face):
    def __init__(self, random: Random, face: Face, roman: Face, forms: str, slant: float) -> None:
        """`forms` are the other shapes of letters that the font has. `roman` supplies what it lacks."""
        self._face, self._roman, self._slant = face, roman, slant
        self._forms = {usual: form for usual, form in _GREEK_FORMS.items() if form in forms and random.random() < 0.5}
        if random.random() < 0.6:  # The stop above the line stands higher than a middle dot.
            self._forms["·"] = "\N{GREEK ANO TELEIA}" if "\N{GREEK ANO TELEIA}" in forms else "·"
        super().__init__(roman.path, "".join(face.characters | roman.characters))

    def draw(self, character: str, old_style: bool = False) -> Glyph | None:
        own = self._face.draw(self._forms[character]) if character in self._forms else self._face.glyph(character)
        glyph = own or self._roman.glyph(character)
        if glyph is None or not self._slant:
            return glyph
        height, width = glyph.pixels.shape
        shear = (1, self._slant, -self._slant * height, 0, 1, 0)
        size = width + int(self._slant * height) + 1, height
        leaning = Image.fromarray(glyph.pixels).transform(
            size, Image.Transform.AFFINE, shear, Image.Resampling.BILINEAR
        )
        return glyph._replace(pixels=np.array(leaning), left=glyph.left - self._slant * (glyph.top + height))
