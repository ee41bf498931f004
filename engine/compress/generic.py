"""Generic coding: each pixel is predicted from its neighbours above and to the left (ITU-T T.88, 6.2).

It needs no look-ahead, so a page is coded while it is scanned. The adaptive pixels stay at their nominal places,
for which decoders have fast paths.
"""

import numpy as np

from scanwright.engine.compress.arithmetic import Coder, Registers, put_bit, put_zeros_at_once
from scanwright.engine.kernel import kernel
from scanwright.engine.records import Bytes

CONTEXTS = 1 << 16
REGION_PIXELS, SYMBOL_PIXELS = 0b11111_1111111_1111, 0b01111_0111111_0111
"""Templates 0 and 1, as subsets of five pixels two rows up, seven one row up, and four to the left."""


class GenericStream:
    """Codes a bitmap with template 0, a few rows at a time."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._coder = Coder()
        self._contexts = np.zeros(CONTEXTS, np.uint8)
        self._above = np.zeros((2, (width + 7) // 8 + 1), np.uint8)

    def feed(self, rows: Bytes) -> None:
        packed = np.zeros((len(rows) + 2, self._above.shape[1]), np.uint8)
        packed[:2] = self._above
        packed[2:, :-1] = np.packbits(rows, axis=1)
        self._coder.reserve(rows.size)
        put_bitmap(self._coder.registers, self._coder.out, self._contexts, packed, self._width, REGION_PIXELS)
        self._above = packed[-2:]

    def finish(self) -> bytes:
        return self._coder.finish()


@kernel
def put_bitmap(registers: Registers, out: Bytes, contexts: Bytes, packed: Bytes, width: int, template: int) -> None:
    """Code `packed[2:]`: eight pixels a byte, the first in the top bit, and a spare zero byte after each row."""
    for y in range(2, len(packed)):
        upper_row, above_row, row = packed[y - 2], packed[y - 1], packed[y]
        upper, above, here = np.int64(upper_row[0]), np.int64(above_row[0]), np.int64(row[0])
        for byte in range((width + 7) >> 3):
            # Each window holds the previous, the current and the next eight pixels.
            upper = (upper << 8 | upper_row[byte + 1]) & 0xFFFFFF
            above = (above << 8 | above_row[byte + 1]) & 0xFFFFFF
            here = (here << 8 | row[byte + 1]) & 0xFFFFFF
            count = min(8, width - 8 * byte)
            blank = (upper & 0x03FFC0) | (above & 0x07FFE0) | (here & 0x0FFF00) == 0
            if blank and put_zeros_at_once(registers, contexts[0], count):
                continue
            for x in range(count):
                context = (upper >> (13 - x) & 31) << 11 | (above >> (12 - x) & 127) << 4 | here >> (16 - x) & 15
                put_bit(registers, out, contexts, context & template, here >> (15 - x) & 1)
