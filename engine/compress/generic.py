"""Generic coding: each pixel is predicted from its neighbours above and to the left (ITU-T T.88, 6.2).

The adaptive pixels stay at their nominal places, for which decoders have fast paths.
"""

import numpy as np

from scanwright.engine.compress.arithmetic import Coder, Registers, put_bit, put_run
from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Bytes

CONTEXTS = 1 << 16
REGION_PIXELS, SYMBOL_PIXELS = 0b11111_1111111_1111, 0b01110_0111110_0011
"""Templates 0 and 2, as subsets of five pixels two rows up, seven one row up, and four to the left."""


def code_generically(bitmap: Bytes) -> bytes:
    """Return the bitmap coded with template 0."""
    height, width = bitmap.shape
    packed = np.zeros((height + 2, (width + 7) // 8 + 1), np.uint8)
    packed[2:, :-1] = np.packbits(bitmap, axis=1)
    coder = Coder(bitmap.size)
    put_bitmap(coder.registers, coder.out, np.zeros(CONTEXTS, np.uint8), packed, width, REGION_PIXELS)
    return coder.finish()


@kernel
def put_bitmap(registers: Registers, out: Bytes, contexts: Bytes, packed: Bytes, width: int, template: int) -> None:
    """Code `packed[2:]`: eight pixels a byte, the first in the top bit, and a spare zero byte after each row."""
    for y in range(2, len(packed)):
        upper_row, above_row, row = packed[y - 2], packed[y - 1], packed[y]
        upper, above, here = np.int64(upper_row[0]), np.int64(above_row[0]), np.int64(row[0])
        byte = 0
        while 8 * byte < width:
            # Each window holds the previous, the current and the next eight pixels.
            upper = (upper << 8 | upper_row[np.uint64(byte + 1)]) & 0xFFFFFF
            above = (above << 8 | above_row[np.uint64(byte + 1)]) & 0xFFFFFF
            here = (here << 8 | row[np.uint64(byte + 1)]) & 0xFFFFFF
            first, byte = 8 * byte, byte + 1
            if upper == above == here and (here == 0 or here == 0xFFFFFF):  # blank paper, or a black border
                while 8 * byte < width:
                    ahead = np.uint64(byte + 1)
                    if (upper_row[ahead] ^ here | above_row[ahead] ^ here | row[ahead] ^ here) & 0xFF:
                        break
                    byte += 1
                put_run(registers, out, contexts, here & template, here & 1, min(8 * byte, width) - first)
                continue
            for x in range(min(8, width - first)):
                context = (upper >> (13 - x) & 31) << 11 | (above >> (12 - x) & 127) << 4 | here >> (16 - x) & 15
                put_bit(registers, out, contexts, context & template, here >> (15 - x) & 1)
