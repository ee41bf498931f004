"""A page as an image file: its scan, cropped, turned and straightened as the PDF shows it."""

from typing import BinaryIO

import numpy as np
from PIL import Image

from scanwright.engine.compress.coded import LONGEST_JPEG, Raster
from scanwright.engine.compress.original import decoded
from scanwright.engine.errors import OutputError
from scanwright.engine.formats.page_frame import frame_of
from scanwright.engine.formats.sources.source_page import SourcePage
from scanwright.engine.records import Page

JPEG_QUALITY = 90
"""With full colour resolution, which keeps coloured print and a photograph's fine detail clean."""


def write_image(file: BinaryIO, page: Page, name: str) -> None:
    """Write the page in the format `name`, which is jpg or png."""
    if isinstance(page.picture, SourcePage) and page.picture.shown:
        page = page.picture.shown
    image = _as_shown(page)
    dpi = page.dpi[::-1] if page.rotation % 180 else page.dpi
    if name == "png":
        is_bilevel = image.mode == "L" and not any(image.histogram()[1:255])
        (image.convert("1", dither=Image.Dither.NONE) if is_bilevel else image).save(file, "PNG", dpi=dpi)
    elif max(image.size) > LONGEST_JPEG:
        raise OutputError(f"a JPEG holds at most {LONGEST_JPEG:,} pixels a side; use png")
    else:
        image.save(file, "JPEG", quality=JPEG_QUALITY, subsampling=0, dpi=dpi)


def _as_shown(page: Page) -> Image.Image:
    if not isinstance(page.scan, Raster):
        raise OutputError("the page was read without its scan; read it with keep_scan=True")
    frame, image = frame_of(page), decoded(page.scan)
    if page.straight:
        pixels = np.asarray(image)
        rim = np.median(np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]), axis=0)
        back = 1 / frame.turn
        origin = (complex(frame.shown.left, frame.shown.top) - frame.middle) * back + frame.middle
        image = image.transform(
            (frame.shown.right - frame.shown.left, frame.shown.bottom - frame.shown.top),
            Image.Transform.AFFINE,
            (back.real, -back.imag, origin.real, back.imag, back.real, origin.imag),
            Image.Resampling.BICUBIC,
            fillcolor=tuple(np.atleast_1d(rim).astype(int).tolist()),
        )
    elif page.crop:
        image = image.crop(page.crop)
    return image.rotate(-page.rotation, expand=True)
