"""Moving between maps of pixels, cells and patches."""

import numpy as np
from PIL import Image, ImageFilter

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes


def local_mean(values: Bytes, reach: int) -> Bytes:
    return np.asarray(Image.fromarray(values).filter(ImageFilter.BoxBlur(reach)))


def enlarged(bitmap: Bytes, factor: int, shape: tuple[int, ...]) -> Bytes:
    return bitmap.repeat(factor, axis=1).repeat(factor, axis=0)[: shape[0], : shape[1]]


def any_in(bitmap: Bytes, side: int) -> Bytes:
    """Return 1 for each square of that side that has a pixel set."""
    rows = np.zeros((-(-len(bitmap) // side), -(-bitmap.shape[1] // side) * side), np.uint8)
    for y in range(side):
        rows[: len(bitmap[y::side]), : bitmap.shape[1]] |= bitmap[y::side]
    if side in (1, 2, 4, 8):  # a square's columns are then one number
        return (rows.view(f"u{side}") != 0).view(np.uint8)
    return np.bitwise_or.reduce([rows[:, x::side] for x in range(side)])


@kernel
def copy_cells(source: Bytes, target: Bytes, where: Bytes) -> None:
    for y in range(len(where)):
        for x in range(where.shape[1]):
            if where[y, x]:
                for channel in range(source.shape[2]):
                    target[y, x, channel] = source[y, x, channel]


def by_block(patches: np.ndarray, join: np.ufunc) -> np.ndarray:
    """Join the values of each two by two patches."""
    whole = np.pad(patches, [(0, length % 2) for length in patches.shape], "edge")
    return join(join(whole[::2, ::2], whole[::2, 1::2]), join(whole[1::2, ::2], whole[1::2, 1::2]))
