"""Decides which words a mask does not hold well enough.

A line that the mask hardly distorts keeps it, and one that it distorts much loses it. A close call is read back from
the drawn layers, and the words that then read differently lose it. Close calls are taken in the order of their risk,
and are trusted once several in a row have read the same.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scanwright.engine.compress.distortion import distortions
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.records import Box, Bytes
from scanwright.engine.search.path_words import EDGE_MARKS

HARMLESS, HARMFUL = 0.012, 0.15
"""Distortions. Below the first no more words change than between two scans; above the second, one in ten or more."""
UNREAD = 0.5
"""The mean confidence below which a line counts as not read, as handwriting and barcodes are not."""
SURE, SURE_WEIGHT = 0.7, 2
"""The confidence of a word whose change is the mask's fault, and not chance; and how many others it counts for."""
LEAST_RISK = 0.002
"""Distortion times the number of a line's words that are likely wrong. A line with less is not read back."""
ENOUGH_WORDS = 25
"""So many words in a row that read the same vouch for the lines of less risk."""
MOST_DISTORTED, MOST_CHANGED, FEWEST_CHANGED = 0.3, 0.12, 4
"""The shares of a page's words, in distorted lines and changed when read back, beyond which the whole page loses its
mask; and the number of changed words that never costs it that."""


class Proof(NamedTuple):
    failed: list[Box]
    """The words that need their tones."""
    holds: bool
    """False if the mask fails so many words that the page needs another form. `failed` is then incomplete."""


def proofread(scan: Bytes, drawing: Bytes, text: PageText, bearable: float) -> Proof:
    """Compare the drawing with the scan. `bearable` is the highest mean distortion at which its mask holds."""
    lines = text.lines
    distortion, counts = distortions(scan, drawing, lines), np.array([len(line.words) for line in lines])
    doubts = np.array([len(line.words) - sum(line.confidences) for line in lines])
    is_lost = (distortion > HARMFUL) | (doubts > (1 - UNREAD) * counts)
    failed = [box for number in np.flatnonzero(is_lost).tolist() for box in lines[number].boxes]
    if counts[is_lost].sum() > MOST_DISTORTED * counts.sum() or np.average(distortion, weights=counts) > bearable:
        return Proof(failed, holds=False)
    risk = np.where(is_lost | (distortion < HARMLESS), 0, distortion * doubts)
    same_in_a_row = sure_changed = all_changed = 0
    for number in np.argsort(-risk, kind="stable")[: np.count_nonzero(risk > LEAST_RISK)].tolist():
        line = lines[number]
        changed = _changed(text, number, scan, drawing)
        failed += [line.boxes[place] for place in changed]
        sure_changed += sum(line.confidences[place] >= SURE for place in changed)
        all_changed += len(changed)
        if max(SURE_WEIGHT * sure_changed, all_changed) > max(MOST_CHANGED * counts.sum(), FEWEST_CHANGED):
            return Proof(failed, holds=False)
        same_in_a_row = 0 if changed else same_in_a_row + len(line.words)
        if same_in_a_row >= ENOUGH_WORDS:
            break
    return Proof(failed, holds=True)


def _changed(text: PageText, number: int, scan: Bytes, drawing: Bytes) -> list[int]:
    """Return the places of a line's words that read differently in the drawing. Without a reader, the doubtful ones."""
    line = text.lines[number]
    if text.read_back is None:
        return [place for place, confidence in enumerate(line.confidences) if confidence < SURE]
    read = _cores(text.read_back(number, drawing))
    missing = _cores(line.words) - read
    # The page's words may have had a second pass, which a line that is read back has not.
    if not missing or read == _cores(text.read_back(number, scan)):
        return []
    return [place for place, word in enumerate(line.words) if word.strip(EDGE_MARKS) in missing]


def _cores(words: Sequence[str]) -> Counter[str]:
    return Counter(core for word in words if (core := word.strip(EDGE_MARKS)))
