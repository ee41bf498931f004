"""A word's confidence: a logistic model of the evidence that its reading left, fitted by `tools.fitting.confidence`.

A word counts as right when its letters and digits are, whatever the punctuation at its ends.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.language.cjk import length_of
from scanwright.engine.search.lattice import BEAM_MARGIN
from scanwright.engine.search.path_words import MOST_MISFIT
from scanwright.engine.search.sources import FREQUENT, IN_DOCUMENT, MALFORMED, NO_LETTERS, UNLISTED
from scanwright.engine.search.tokens import Token


def evidence(lines: Sequence[Sequence[Token]]) -> NDArray[np.float64]:
    """Return a row of measures for each word. The last three are its line's: junk seldom stands alone."""
    own = [
        (token.margin, token.mean_misfit, token.worst_misfit, token.dissent, length_of(token.core), token.source)
        for line in lines
        for token in line
    ]
    margin, mean_misfit, worst_misfit, dissent, letters, source = np.array(own, np.float64).reshape(-1, 6).T
    margin, line = margin.clip(0, BEAM_MARGIN), np.repeat(np.arange(len(lines)), [*map(len, lines)])
    shared, words = (np.sqrt(margin), mean_misfit, source >= UNLISTED), np.bincount(line)[line]
    return np.column_stack(
        [
            *shared,
            *(np.ones(len(line)), margin, np.minimum(worst_misfit, MOST_MISFIT), np.log1p(dissent)),
            *(1 / np.maximum(letters, 1), 1 / words),
            *(source == kind for kind in (NO_LETTERS, FREQUENT, IN_DOCUMENT, MALFORMED)),
            *(np.bincount(line, measure)[line] / words for measure in shared),
        ]
    )


def calibrate(lines: Sequence[Sequence[Token]], coefficients: Sequence[float]) -> None:
    """Give each word its confidence."""
    if tokens := [token for line in lines for token in line]:
        probabilities = 0.5 + 0.5 * np.tanh(evidence(lines) @ coefficients / 2)
        for token, probability in zip(tokens, probabilities.tolist(), strict=True):
            token.confidence = probability
