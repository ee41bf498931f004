"""Moving between maps of pixels, cells and patches."""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.records import Bytes


def local_mean(values: Bytes, reach: int) -> Bytes:
    return np.asarray(Image.fromarray(values).filter(ImageFilter.BoxBlur(reach)))


def enlarged(bitmap: Bytes, factor: int, shape: tuple[int, ...]) -> Bytes:
    return bitmap.repeat(factor, axis=1).repeat(factor, axis=0)[: shape[0], : shape[1]]


def any_in(bitmap: Bytes, side: int) -> Bytes:
    """1 for each square of that side that has a pixel set."""
    for _ in range(2):
        rows = bitmap[::side].copy(order="K")
        for y in range(1, side):
            rows[: len(bitmap[y::side])] |= bitmap[y::side]
        bitmap = rows.T
    return bitmap
