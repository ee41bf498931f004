"""From any of Pillow's modes to 8-bit grey or RGB, as a viewer would show it on paper.

The image is converted a band at a time, so that the copies stay in the processor's cache and a large page is in memory
only twice. Colour profiles are not applied.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

from scanwright.drivers.images.pages import Pixels

_BAND_PIXELS = 1 << 18
_GREY_MODES = ("1", "L", "LA", "La")
_WHITES = (1, 255, 1023, 4095, 65535, 2**31 - 1)
"""Cameras and scanners put 8, 10 or 12 bits into deeper samples without scaling them, and floats end at 1."""
_LIGHT_INK = 200
"""The grey level above which marks on a transparent ground would vanish on white."""


def to_pixels(image: Image.Image, colour: bool) -> Pixels:
    """Grey, unless colour is both wanted and there."""
    if image.mode.startswith(("I", "F")):
        white = white_for(np.nanmax(np.asarray(image)))
        return _in_bands(image, partial(_scaled, white=white, clear=image.info.get("transparency")))
    if image.has_transparency_data:
        image = _flattened(image)
    if image.mode not in (*_GREY_MODES, "RGB", "RGBA"):
        image = image.convert("RGB")
    if colour and image.mode not in _GREY_MODES and _has_colour(image):
        return _in_bands(image, partial(_converted, mode="RGB"), channels=(3,))
    return _in_bands(image, partial(_converted, mode="L"))


def _in_bands(
    image: Image.Image, convert: Callable[[Image.Image], np.ndarray], channels: tuple[int, ...] = ()
) -> Pixels:
    pixels = np.empty((image.height, image.width, *channels), np.uint8)
    rows = max(1, _BAND_PIXELS // image.width)
    for top in range(0, image.height, rows):
        pixels[top : top + rows] = convert(image.crop((0, top, image.width, min(top + rows, image.height))))
    return pixels


def _converted(band: Image.Image, mode: str) -> np.ndarray:
    if band.mode == mode or (band.mode, mode) in (("1", "L"), ("RGBA", "RGB")):
        # Packing these is the whole conversion.
        packed = np.frombuffer(band.tobytes("raw", mode), np.uint8)
        return packed.reshape((band.height, band.width) if mode == "L" else (band.height, band.width, 3))
    return np.asarray(band.convert(mode))


def white_for(brightest: float) -> float:
    """Return the value that stands for white among deep samples that reach this far."""
    return next((white for white in _WHITES if brightest <= white), float(brightest))


def _scaled(band: Image.Image, white: float, clear: int | None) -> np.ndarray:
    samples = np.asarray(band)
    levels = np.nan_to_num(samples.astype(np.float32) * np.float32(255 / white), nan=255)
    if clear is not None:
        levels[samples == clear] = 255
    return np.rint(levels.clip(0, 255))


def _flattened(image: Image.Image) -> Image.Image:
    """Return the image on white paper, or on black where its marks are themselves white."""
    mode = "L" if image.mode in _GREY_MODES else "RGB"
    if image.mode != mode + "A":
        image = image.convert(mode + "A")
    alpha = image.getchannel("A")
    opacity = np.asarray(alpha)
    if opacity.min() == 255:
        return image
    flat = Image.new(mode, image.size, "white")
    flat.paste(image, mask=alpha)
    if 0 < opacity.mean() < 128 and np.asarray(flat).min() > _LIGHT_INK:
        flat = Image.new(mode, image.size, "black")
        flat.paste(image, mask=alpha)
    return flat


def _has_colour(image: Image.Image) -> bool:
    """Return whether any pixel has colour. Samples settle a colour scan; else all count, for a small stamp."""
    if _differs_from_grey(image.resize((64, 64), Image.Resampling.NEAREST)):
        return True
    rows = max(1, _BAND_PIXELS // image.width)
    bands = (image.crop((0, top, image.width, top + rows)) for top in range(0, image.height, rows))
    return any(_differs_from_grey(band) for band in bands)


def _differs_from_grey(image: Image.Image) -> bool:
    # Four bytes a pixel is Pillow's own layout, so this is a plain copy. Red xor green and green xor blue must be 0.
    packed = np.frombuffer(image.tobytes("raw", "RGBX" if image.mode == "RGB" else "RGBA"), "<u4")
    return bool(np.bitwise_or.reduce(packed ^ (packed >> 8)) & 0xFFFF)
