"""A line that reads doubtfully is read again: without coloured ink, sharpened, or smoothed. What reads better stays."""

from dataclasses import replace

import numpy as np

from scanwright.engine.layout.groups import total
from scanwright.engine.network.strip import BASELINE, cut_strip
from scanwright.engine.records import Bytes, TextLine
from scanwright.engine.selection.candidates import Candidates
from scanwright.engine.selection.tracks import tracks_of

DOUBTFUL = 0.85  # the share of a line's letters that are likely to be right
BETTER = 0.05  # in that share
TRIAL_LINES = 5
BLEACHED = 70  # grey levels by which coloured ink pales, and tinted paper does not
DOTTED = 18.0  # grey levels between neighbours in a strip, on average, above and below the letters


def retry_doubtful(candidates: Candidates) -> None:
    """Try each filter on the doubtful lines. Most are sharpened only if that helps one of the first few."""
    _take_colour_off(candidates)
    lines = candidates.lines
    doubtful = {n: lines[n] for n, own in candidates.ratings.items() if lines[n].is_detected and own.share < DOUBTFUL}
    sharpened = [(number, replace(line, strip_filter="sharpen")) for number, line in doubtful.items()]
    candidates.try_instead(dict(sharpened[:TRIAL_LINES]), BETTER)
    if any(candidates.routed[number].line.strip_filter for number in doubtful):
        candidates.try_instead(dict(sharpened[TRIAL_LINES:]), BETTER)
    dotted = {number: line for number, line in doubtful.items() if _lies_on_dots(line, candidates.page.ink.grey)}
    candidates.try_instead({number: replace(line, strip_filter="smooth") for number, line in dotted.items()}, 0.0)


def _take_colour_off(candidates: Candidates) -> None:
    ink, tried = candidates.page.ink, sorted(candidates.ratings)
    if not (ink.uncoloured and tried):
        return
    bleached = ink.grey.copy()
    for rows, grey in ink.uncoloured:
        bleached[rows] = grey
    lines = candidates.lines
    tracks = tracks_of([lines[number] for number in tried], *ink.grey.shape[::-1])
    paled = tracks.grey_along(bleached).astype(np.int32) - tracks.grey_along(ink.grey) > BLEACHED
    crossed = np.array(tried)[total(tracks.line, paled.sum(axis=0), len(tried)) > 0].tolist()
    candidates.try_instead({number: replace(lines[number], scan=bleached) for number in crossed}, 0.0)


def _lies_on_dots(line: TextLine, grey: Bytes) -> bool:
    pixels = cut_strip(grey, line).pixels.astype(np.int16)
    return all(np.abs(np.diff(rows)).mean() > DOTTED for rows in (pixels[2:6], pixels[BASELINE + 2 : BASELINE + 6]))
