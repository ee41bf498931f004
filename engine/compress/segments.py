"""The JBIG2 segments that a PDF embeds (ITU-T T.88, clause 7): headers around arithmetically coded data.

Only what all common viewers decode alike is written: arithmetic coding, immediate regions, nominal adaptive pixels, no
typical prediction, no aggregation, no reuse of contexts, and at most two referred-to segments.
"""

import struct
from collections.abc import Sequence

from scanwright.engine.records import Box

# Segment numbers. The shared dictionary has a stream of its own, which decoders read before the page's.
SHARED_DICTIONARY, PAGE_INFORMATION, PAGE_DICTIONARY, TEXT_REGION, GENERIC_REGION = range(5)

_ADAPTIVE_PIXELS = (struct.pack("8b", 3, -1, -3, -1, 2, -2, -2, -2), struct.pack("2b", 3, -1), struct.pack("2b", 2, -1))
_ADAPTIVE_REFINEMENT_PIXELS = (struct.pack("4b", -1, -1, -1, -1), b"")


def page_information(width: int, height: int) -> bytes:
    """A white page on which regions are combined by OR."""
    return _segment(PAGE_INFORMATION, 48, struct.pack(">4IBH", width, height, 0, 0, 0, 0))


def generic_region(box: Box, coded: bytes) -> bytes:
    return _segment(GENERIC_REGION, 38, _region(box) + b"\0" + _ADAPTIVE_PIXELS[0] + coded)


def symbol_dictionary(number: int, count: int, template: int, coded: bytes) -> bytes:
    header = struct.pack(">H", template << 10) + _ADAPTIVE_PIXELS[template] + struct.pack(">II", count, count)
    return _segment(number, 0, header + coded)


def text_region(
    box: Box, dictionaries: Sequence[int], count: int, strip_bits: int, template: int, coded: bytes
) -> bytes:
    """Symbols placed by their bottom left corners, each of which may be refined."""
    flags = 2 | strip_bits << 2 | template << 15
    header = struct.pack(">H", flags) + _ADAPTIVE_REFINEMENT_PIXELS[template] + struct.pack(">I", count)
    return _segment(TEXT_REGION, 6, _region(box) + header + coded, dictionaries)


def _region(box: Box) -> bytes:
    return struct.pack(">4IB", box.right - box.left, box.bottom - box.top, box.left, box.top, 0)


def _segment(number: int, kind: int, data: bytes, refers_to: Sequence[int] = ()) -> bytes:
    page = 0 if number == SHARED_DICTIONARY else 1
    # Retention flags: bit 0 keeps a dictionary for later segments, bit 1 keeps the shared one for later pages.
    retained = (kind == 0) | (SHARED_DICTIONARY in refers_to) << 1
    header = struct.pack(">IBB", number, kind, len(refers_to) << 5 | retained) + bytes(refers_to)
    return header + struct.pack(">BI", page, len(data)) + data
