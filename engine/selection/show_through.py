"""Print on the paper's other side. It gives itself away by reading as words in a mirror.

Scraps of it are too short for that. They are known by being as faint as a line that did, and reading no better.
"""

import numpy as np

from scanwright.engine.layout.groups import Reals, quantile
from scanwright.engine.recognition.rating import POOR
from scanwright.engine.records import Bytes, TextLine
from scanwright.engine.selection.candidates import Candidates
from scanwright.engine.selection.tracks import tracks_of

PROOF = 10  # letters of listed words
AS_FAINT = 1.4  # times the contrast of the lines that are proven


def show_through(candidates: Candidates) -> set[int]:
    """Return the numbers of the rated lines that are show-through."""
    own = candidates.ratings
    poor = candidates.rate_mirrored([n for n, rating in own.items() if rating.share < POOR and rating.letters >= PROOF])
    proven = [n for n, other in poor.items() if other.listed >= PROOF + 2 * own[n].listed and other.beats(own[n])]
    if not proven:
        return set()
    contrast = _contrasts(candidates.lines, candidates.page.ink.grey)
    faint = contrast <= AS_FAINT * contrast[proven].max()
    others = candidates.rate_mirrored([n for n in own if faint[n] and own[n].listed < max(PROOF, own[n].letters / 2)])
    return {n for n, other in others.items() if own[n].letters < PROOF or own[n].share < max(other.share, POOR)}


def _contrasts(lines: list[TextLine], grey: Bytes) -> Reals:
    """Measure the grey levels between the paper and the ink along each line's middle."""
    tracks = tracks_of(lines, *grey.shape[::-1])
    along = tracks.grey_along(grey)
    levels, line = along.ravel(), np.tile(tracks.line, len(along))
    return quantile(line, levels, len(lines), 0.9) - quantile(line, levels, len(lines), 0.05)
