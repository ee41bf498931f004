"""Finds the glyphs that both readers are sure of. Only those may be stored as their cluster's shape."""

import zlib
from collections.abc import Sequence

import numpy as np

from scanwright.engine.classic.classic_reader import ClassicReader
from scanwright.engine.classic.glyph_lattice import NOT_TO_LEARN
from scanwright.engine.classic.phrase import Phrase
from scanwright.engine.records import Ints
from scanwright.engine.rescoring.decoded_lines import DecodedLine, is_sure
from scanwright.engine.rescoring.second_pass import classic_reading
from scanwright.engine.search.tokens import Token

SAFE_MARGIN = 7.0  # nats that both readers must have
SHORTEST_SAFE_WORD = 3


def agreed_letters(classic: ClassicReader, lines: Sequence[DecodedLine], blob_count: int) -> Ints:
    """Return a number for each blob: that of its letter, if both readers are sure of it in a listed word.

    It is 0 for all else: digits, codes, marks, letters in pieces, and whatever either reader doubts.
    """
    agreed = np.zeros(blob_count, np.int32)
    for read in lines:
        if read.line.is_detected or not read.recogniser.writing.separate_letters:
            continue
        for phrase, start, stop in read.with_pieces():
            if any(map(_is_safe, phrase.tokens)):
                second = classic_reading(classic, read, phrase, start, stop)
                safe = {token.text for token in phrase.tokens if _is_safe(token) and is_sure(token)}
                for token in second.tokens:
                    if token.text in safe and _is_safe(token):
                        _mark_letters(agreed, token, second, classic.names)
    return agreed


def _is_safe(token: Token) -> bool:
    core = token.core
    return token.is_listed and token.margin >= SAFE_MARGIN and len(core) >= SHORTEST_SAFE_WORD and core.isalpha()


def _mark_letters(agreed: Ints, token: Token, phrase: Phrase, names: Sequence[str]) -> None:
    blobs = phrase.ink.pieces["blob"].tolist()
    for glyph in token.glyphs:
        own, name = set(blobs[glyph.start // 2 : glyph.stop // 2]), names[glyph.label]
        whole = len(own) == 1 and blobs.count(min(own)) == glyph.stop // 2 - glyph.start // 2
        if whole and min(own) >= 0 and name.isalpha() and glyph.origin < NOT_TO_LEARN:
            agreed[min(own)] = zlib.crc32(name.encode()) >> 1 or 1
