"""Holds a page's real text against what the page shows: is it all of its print, and are these its letters?"""

import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from scanwright.engine.ink.blobs import blobs_of
from scanwright.engine.ink.threshold import threshold
from scanwright.engine.layout.boxes import Boxes, touches, upright_boxes
from scanwright.engine.reading.typeset import SizedWord
from scanwright.engine.records import Box, Bytes, Dpi, Page, Word, enclosing

LETTER_MM = (1.0, 20.0)
"""The longer side of a blob that may be a letter."""
UNCOVERED = 0.03
"""The share of such blobs that lie outside the words on a page that was read whole: dirt, and bits of rules."""
SAMPLE_LINES, SAMPLE_WORDS = 2, 8
"""Of each font, that are read."""
MARGIN = 30
"""Pixels of ground around a run that is read, at most."""
FEWEST_LETTERS = 10
"""That must be read surely, before a font is doubted."""
SURE, SURE_SHARE = 0.9, 0.7
"""The confidence of such words, and their share of the sample's letters. A script that the reader lacks has fewer."""
READ_SHARE = 0.5
"""The share of the letters that are said which must be read surely, too."""
ALIKE = 0.3
"""The share of a reading's pairs of letters that a true text has, at least. A wrong map leaves hardly any."""

Run = Sequence[SizedWord]


def covers_all_print(words: Sequence[Box], grey: Bytes, dpi: Dpi) -> bool:
    """Return whether the picture has blobs like letters, and nearly all of them lie in the words' boxes."""
    blobs = upright_boxes(blobs_of(threshold(grey)))
    side = np.maximum(blobs.width / dpi[0], blobs.height / dpi[1]) * 25.4
    letters = blobs.at((side >= LETTER_MM[0]) & (side <= LETTER_MM[1]))
    covered = touches(letters, Boxes(*np.array(words, np.float64).reshape(-1, 4).T))
    return bool(len(covered) and 1 - covered.mean() <= UNCOVERED)


def fonts_with_other_letters(runs: Mapping[int, Sequence[Run]], grey: Bytes, read: Callable[[Bytes], Page]) -> set[int]:
    """Return the fonts in which the page shows other letters than their runs of words say, as with a wrong map."""
    samples = {font: sample for font, own in runs.items() if (sample := _sample(own))}
    if not samples:
        return set()
    parts = [_cut_out(run, grey) for sample in samples.values() for run in sample]
    fonts = np.repeat([font for font, sample in samples.items() for _ in sample], [len(part) for part in parts])
    width = max(part.shape[1] for part in parts)
    page = read(np.vstack([np.pad(part, ((0, 0), (0, width - part.shape[1])), "edge") for part in parts]))
    if page.missing_language:
        return set()
    seen: dict[int, list[Word]] = {}
    for word in page.words:
        seen.setdefault(int(fonts[(word.box.top + word.box.bottom) // 2]), []).append(word)
    return {font for font, words in seen.items() if _differ([one.word for run in samples[font] for one in run], words)}


def _sample(runs: Sequence[Run]) -> list[Run]:
    """Return the beginnings of the longest runs; none if they are too short to judge by."""
    beginnings = sorted((run[:SAMPLE_WORDS] for run in runs), key=_length, reverse=True)[:SAMPLE_LINES]
    return beginnings if sum(map(_length, beginnings)) >= FEWEST_LETTERS else []


def _length(run: Run) -> int:
    return sum(len(one.word.text) for one in run)


def _differ(said: list[Word], seen: list[Word]) -> bool:
    """Return whether the words were read surely, and few of their pairs of letters are those that are said."""
    sure = _letters([word for word in seen if word.confidence >= SURE])
    if len(sure) < max(FEWEST_LETTERS, SURE_SHARE * len(_letters(seen)), READ_SHARE * len(_letters(said))):
        return False
    # Pairs, because a file may hold a line's words in any order.
    in_reading, in_text = (Counter(pairwise(_letters(words))) for words in (seen, said))
    return (in_reading & in_text).total() < ALIKE * in_reading.total()


def _letters(words: list[Word]) -> str:
    text = unicodedata.normalize("NFKD", "".join(word.text for word in words))
    return "".join(filter(str.isalnum, text.casefold()))


def _cut_out(run: Run, grey: Bytes) -> Bytes:
    """Return the pixels of the words' boxes on a plain ground, turned by quarters so that they run to the right."""
    left, top, right, bottom = enclosing([one.word.box for one in run])
    pixels = grey[top:bottom, left:right]
    ground = np.median(pixels) if pixels.size else 255
    part = np.full_like(pixels, ground)
    for box in (one.word.box for one in run):
        within = np.s_[box.top - top : box.bottom - top, box.left - left : box.right - left]
        part[within] = pixels[within]
    along = complex(*run[0].word.end) - complex(*run[0].word.start)
    part = np.rot90(part, round(np.angle(along) / (np.pi / 2)))
    return np.pad(part, min(len(part) // 2, MARGIN) + 1, constant_values=ground)
