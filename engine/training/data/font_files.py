"""Opens font files, outline or bitmap, and finds which characters they really have."""

import re
from functools import cache
from pathlib import Path

from fontTools.ttLib import TTFont, TTLibError
from PIL import ImageFont

from scanwright.engine.errors import EngineError
from scanwright.engine.network.alphabet import OLD_CHARACTERS

LIGATURES = {"ffi": "ﬃ", "ffl": "ﬄ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}
FONT_FOLDERS = (Path("/usr/share/fonts"), Path("/usr/local/share/fonts"))
_LARGEST_BITMAP = 64  # pixels to the em
_NO_CHARACTER = "\uffff"


class FontError(EngineError):
    """A font file cannot be used for training."""


def installed_fonts(names: re.Pattern[str]) -> list[Path]:
    found = {path.name: path for folder in FONT_FOLDERS for path in folder.rglob("*.?t[fc]") if path.is_file()}
    return [found[name] for name in sorted(found) if names.fullmatch(name)]


@cache
def pixel_size_of(path: Path) -> int:
    """Return the one size at which a bitmap font opens; 0 for an outline font, which opens at any."""
    if not path.is_file():
        raise FontError(f"{path}: there is no such font file.")
    for size in range(_LARGEST_BITMAP + 1, 0, -1):
        try:
            ImageFont.FreeTypeFont(path, size)
        except OSError:
            continue
        return size if size <= _LARGEST_BITMAP else 0
    raise FontError(f"{path} is not a font that FreeType reads. Give a TrueType, OpenType, Type 1, PCF or BDF file.")


def open_font(path: Path, size: float) -> ImageFont.FreeTypeFont:
    """Return the font at `size` pixels to the em, or a bitmap font at its own size."""
    return ImageFont.FreeTypeFont(path, pixel_size_of(path) or size, layout_engine=ImageFont.Layout.BASIC)


def characters_of(path: Path) -> str:
    """Return the characters of the alphabet, and the ligatures, that the font maps."""
    wanted = OLD_CHARACTERS + "µ" + "".join(LIGATURES.values())
    font = open_font(path, 20)
    try:
        with path.open("rb") as file:
            mapped = TTFont(file, lazy=True, fontNumber=0).getBestCmap() or {}
    except TTLibError:  # Other formats have no table to ask, but draw one shape for all that they lack.
        missing = bytes(font.getmask(_NO_CHARACTER))
        return "".join(c for c in wanted if c == " " or bytes(font.getmask(c)) != missing)
    return "".join(c for c in wanted if c == " " or ord(c) in mapped)
