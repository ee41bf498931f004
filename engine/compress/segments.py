"""The JBIG2 segments that a PDF embeds (ITU-T T.88, clause 7): headers around arithmetically coded data.

Only what all common viewers decode alike is written: arithmetic coding, immediate regions, nominal adaptive pixels, no
typical prediction, no symbols aggregated from several, no reuse of contexts, and at most three referred-to
segments.
"""

import struct
from collections.abc import Sequence

from scanwright.engine.records import Box

# Segment numbers. The shared dictionary has a stream of its own, which decoders read before the page's.
SHARED_DICTIONARY, PAGE_INFORMATION, PAGE_DICTIONARY, REFINED_DICTIONARY, TEXT_REGION, GENERIC_REGION = range(6)

STRIP_BITS = 2
"""A strip of a text region holds the symbols whose lower edges lie within 2 to this power rows."""

_TEMPLATE_0_PIXELS, _TEMPLATE_2_PIXELS = struct.pack("8b", 3, -1, -3, -1, 2, -2, -2, -2), struct.pack("2b", 2, -1)
_REFINES = 2


def page_information(width: int, height: int) -> bytes:
    """Return a white page on which regions are combined by OR."""
    return _segment(PAGE_INFORMATION, 48, struct.pack(">4IBH", width, height, 0, 0, 0, 0))


def generic_region(box: Box, coded: bytes) -> bytes:
    return _segment(GENERIC_REGION, 38, _region(box) + b"\0" + _TEMPLATE_0_PIXELS + coded)


def symbol_dictionary(number: int, count: int, coded: bytes) -> bytes:
    return _segment(number, 0, struct.pack(">H2sII", 2 << 10, _TEMPLATE_2_PIXELS, count, count) + coded)


def refined_dictionary(dictionaries: Sequence[int], count: int, coded: bytes) -> bytes:
    """Symbols that are each a refinement of one earlier symbol."""
    header = struct.pack(">H2sII", _REFINES | 2 << 10 | 1 << 12, _TEMPLATE_2_PIXELS, count, count)
    return _segment(REFINED_DICTIONARY, 0, header + coded, dictionaries)


def text_region(box: Box, dictionaries: Sequence[int], count: int, coded: bytes) -> bytes:
    """Symbols placed by their bottom left corners, each of which may be refined."""
    header = struct.pack(">HI", _REFINES | STRIP_BITS << 2 | 1 << 15, count)
    return _segment(TEXT_REGION, 6, _region(box) + header + coded, dictionaries)


def _region(box: Box) -> bytes:
    return struct.pack(">4IB", box.right - box.left, box.bottom - box.top, box.left, box.top, 0)


def _segment(number: int, kind: int, data: bytes, refers_to: Sequence[int] = ()) -> bytes:
    page = 0 if number == SHARED_DICTIONARY else 1
    # Retention flags, for the segment itself and for each that it refers to: dictionaries are needed again.
    retained = (kind == 0) | ((1 << len(refers_to)) - 1) << 1
    header = struct.pack(">IBB", number, kind, len(refers_to) << 5 | retained) + bytes(refers_to)
    return header + struct.pack(">BI", page, len(data)) + data
