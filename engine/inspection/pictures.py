"""The stages that decide about pixels, drawn as PNG or JPEG images inside data URLs."""

import base64
import colorsys
import io

import numpy as np
from PIL import Image

from scanwright.engine.records import Blobs, Bytes, Ink, Ints

_COLOURS = 250
_PAPER, _UNCOLOURED = _COLOURS, _COLOURS + 1  # places in the palette
_HUE_STEP = 0.618  # of the colour wheel: the golden section keeps near numbers far apart
_LARGEST_JPEG = 4000  # pixels along a side


def _data_url(image: Image.Image, kind: str) -> str:
    data = io.BytesIO()
    image.save(data, kind)
    return f"data:image/{kind};base64,{base64.b64encode(data.getvalue()).decode()}"


def scan_picture(grey: Bytes) -> str:
    image = Image.fromarray(grey)
    image.thumbnail((_LARGEST_JPEG, _LARGEST_JPEG))
    return _data_url(image, "jpeg")


def threshold_picture(ink: Ink) -> str:
    return _data_url(Image.fromarray(ink.dark == 0), "png")


def coloured_blobs(blobs: Blobs, numbers: Ints, shape: tuple[int, ...]) -> str:
    """Draw the blobs. Those of one number share a colour; those numbered -1 are grey."""
    colour = np.where(numbers < 0, _UNCOLOURED, numbers % _COLOURS).astype(np.uint8)
    lengths = blobs.run_right - blobs.run_left
    starts = blobs.run_y.astype(np.intp) * shape[1] + blobs.run_left - (np.cumsum(lengths) - lengths)
    pixels = np.full(shape, _PAPER, np.uint8)
    pixels.ravel()[np.repeat(starts, lengths) + np.arange(lengths.sum())] = np.repeat(colour, blobs.area)
    hues = (colorsys.hsv_to_rgb(number * _HUE_STEP % 1, 1, 0.55 + 0.15 * (number % 3)) for number in range(_COLOURS))
    image = Image.fromarray(pixels)
    image.putpalette([round(255 * part) for rgb in hues for part in rgb] + [255] * 3 + [200] * 3)
    return _data_url(image, "png")
