"""A word's confidence: a logistic model of the evidence that its reading left, fitted by `tools.fit_confidence`.

A word counts as right when its letters and digits are, whatever the punctuation at its ends.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.words.lattice import BEAM_MARGIN
from scanwright.engine.words.sources import FREQUENT, IN_DOCUMENT, MALFORMED, NO_LETTERS, UNLISTED
from scanwright.engine.words.tokens import Token

MOST_MISFIT = 3.0


def evidence(line: Sequence[Token]) -> NDArray[np.float64]:
    """A row of measures for each word of a line. The last three are the line's: junk seldom stands alone."""
    rows = []
    for token in line:
        misfits = [min(glyph.misfit, MOST_MISFIT) for glyph in token.glyphs]
        margin, source = min(max(token.margin, 0.0), BEAM_MARGIN), token.source
        rows.append(
            (
                *(math.sqrt(margin), sum(misfits) / len(misfits), source >= UNLISTED),
                *(1.0, margin, max(misfits), math.log1p(token.dissent), 1 / max(len(token.core), 1), 1 / len(line)),
                *(source == NO_LETTERS, source == FREQUENT, source == IN_DOCUMENT, source == MALFORMED),
            )
        )
    own = np.array(rows, np.float64)
    return np.hstack([own, np.broadcast_to(own[:, :3].mean(0), (len(line), 3))])


def calibrate(line: Sequence[Token], coefficients: Sequence[float]) -> None:
    """Give each word of a line its confidence."""
    if line:
        for token, odds in zip(line, (evidence(line) @ coefficients).tolist(), strict=True):
            token.confidence = 0.5 + 0.5 * math.tanh(odds / 2)
