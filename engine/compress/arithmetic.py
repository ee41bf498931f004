"""JBIG2's adaptive binary arithmetic coder, the MQ coder (ITU-T T.88, annexes A and E).

A coder is two arrays: `registers`, and `out` for the bytes. A context is one byte: twice its place in the table of
probability estimates, plus its more probable symbol. How contexts are numbered is free, as long as the decoder tells
the same situations apart.
"""

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.compress.coded import Integer
from scanwright.engine.errors import OutputError
from scanwright.engine.kernels.decorators import inlined, kernel
from scanwright.engine.records import Bytes

Registers = NDArray[np.int64]
INTERVAL, CODE, FREE_BITS, POSITION = range(4)
HALF = 0x8000
"""The interval is doubled whenever it falls below this."""
INTEGER_CONTEXTS = 512
"""Contexts for one kind of integer."""
OUT_OF_BAND = 1 << 40
"""The value that ends a list of integers."""

# Table E.1: each estimate's share of the interval for the less probable symbol, and the estimates that follow it.
# fmt: off
_SHARE = [
    0x5601, 0x3401, 0x1801, 0x0AC1, 0x0521, 0x0221, 0x5601, 0x5401, 0x4801, 0x3801, 0x3001, 0x2401, 0x1C01, 0x1601,
    0x5601, 0x5401, 0x5101, 0x4801, 0x3801, 0x3401, 0x3001, 0x2801, 0x2401, 0x2201, 0x1C01, 0x1801, 0x1601, 0x1401,
    0x1201, 0x1101, 0x0AC1, 0x09C1, 0x08A1, 0x0521, 0x0441, 0x02A1, 0x0221, 0x0141, 0x0111, 0x0085, 0x0049, 0x0025,
    0x0015, 0x0009, 0x0005, 0x0001, 0x5601,
]
_AFTER_HIT = [1, 2, 3, 4, 5, 38, 7, 8, 9, 10, 11, 12, 13, 29, *range(15, 46), 45, 46]
_AFTER_MISS = [1, 6, 9, 12, 29, 33, 6, 14, 14, 14, 17, 18, 20, 21, 14, 14, 15, 16, 17, 18, 19, *range(19, 44), 46]
# fmt: on
_MISS_FLIPS = (0, 6, 14)

SHARE = np.repeat(_SHARE, 2).astype(np.int64)
DOUBLINGS = np.repeat([16 - share.bit_length() for share in _SHARE], 2).astype(np.uint8)
"""That bring an interval of a state's share back to HALF or more."""
AFTER_HIT = np.array([2 * after + symbol for after in _AFTER_HIT for symbol in (0, 1)], np.uint8)
AFTER_MISS = np.array(
    [2 * after + (symbol ^ (place in _MISS_FLIPS)) for place, after in enumerate(_AFTER_MISS) for symbol in (0, 1)],
    np.uint8,
)
# Table A.1: an integer is its sign, its range in unary, and its offset in that range.
RANGE_START = np.array([0, 4, 20, 84, 340, 4436], np.int64)
RANGE_BITS = np.array([2, 4, 6, 8, 12, 32], np.int64)


class Coder:
    """One arithmetically coded stream."""

    def __init__(self, decisions: int) -> None:
        """Make room for so many decisions, at two bits each: pure noise takes little more than one."""
        self.registers: Registers = np.array([HALF, 0, 12, 0], np.int64)
        self.out = np.empty(decisions // 4 + 256, np.uint8)
        self.out[0] = 0  # it only takes a carry and is not part of the stream

    def finish(self) -> bytes:
        _flush(self.registers, self.out)
        end = int(self.registers[POSITION]) + 1
        if end >= len(self.out):
            raise OutputError("the ink mask outgrew its buffer; use the compression mode 'original' for this page")
        return self.out[1:end].tobytes().removesuffix(b"\xff") + b"\xff\xac"


@inlined
def _emit_byte(registers: Registers, out: Bytes) -> None:
    code, position = registers[CODE], registers[POSITION]
    if out[position] != 0xFF and code >= 0x8000000:
        out[position] += 1
        code &= 0x7FFFFFF
    shift = 20 if out[position] == 0xFF else 19  # the byte after 0xFF keeps a bit free for a carry
    position = min(position + 1, len(out) - 1)
    out[position] = code >> shift
    registers[CODE] = code & ((1 << shift) - 1)
    registers[FREE_BITS] = 27 - shift
    registers[POSITION] = position


@inlined
def put_bit(registers: Registers, out: Bytes, contexts: Bytes, context: Integer, bit: Integer) -> None:
    state = contexts[np.uint64(context)]
    share = SHARE[state]
    interval = registers[INTERVAL] - share
    hit = bit == state & 1
    if hit and interval >= HALF:
        registers[CODE] += share
        registers[INTERVAL] = interval
        return
    upper = hit == (interval >= share)
    doublings = 1 + (interval < HALF // 2) if upper else DOUBLINGS[state]
    registers[CODE] += share if upper else 0
    registers[INTERVAL] = (interval if upper else share) << doublings
    contexts[np.uint64(context)] = AFTER_HIT[state] if hit else AFTER_MISS[state]
    while doublings >= registers[FREE_BITS]:
        doublings -= registers[FREE_BITS]
        registers[CODE] <<= registers[FREE_BITS]
        _emit_byte(registers, out)
    registers[CODE] <<= doublings
    registers[FREE_BITS] -= doublings


@inlined
def put_run(registers: Registers, out: Bytes, contexts: Bytes, context: Integer, bit: Integer, count: Integer) -> None:
    """Code one bit `count` times in a context. Those that change neither it nor the output go at once."""
    while count:
        state = contexts[np.uint64(context)]
        share, room = SHARE[state], registers[INTERVAL] - HALF
        quiet = 0 if bit != state & 1 else count - 1 if share * count <= room else room // share
        registers[INTERVAL] -= share * quiet
        registers[CODE] += share * quiet
        put_bit(registers, out, contexts, context, bit)
        count -= quiet + 1


@kernel
def put_integer(registers: Registers, out: Bytes, contexts: Bytes, value: Integer) -> None:
    negative = value < 0 or value == OUT_OF_BAND
    size = 0 if value == OUT_OF_BAND else abs(value)
    rank = 0
    while rank < 5 and size >= RANGE_START[rank + 1]:
        rank += 1
    word, length = (int(negative) << rank) | ((1 << rank) - 1), rank + 1
    closing = 1 if rank < 5 else 0
    word = (word << (closing + RANGE_BITS[rank])) | (size - RANGE_START[rank])
    context = 1
    for place in range(length + closing + RANGE_BITS[rank] - 1, -1, -1):
        bit = (word >> place) & 1
        put_bit(registers, out, contexts, context, bit)
        context = (context << 1) | bit if context < 256 else ((context << 1) | bit) & 511 | 256


@kernel
def _flush(registers: Registers, out: Bytes) -> None:
    code = registers[CODE] | 0xFFFF
    registers[CODE] = code - HALF if code >= registers[CODE] + registers[INTERVAL] else code
    for _ in range(2):
        registers[CODE] <<= registers[FREE_BITS]
        _emit_byte(registers, out)
