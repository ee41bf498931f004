"""How a page writes its figures. Among amounts like 12,50, a doubtful 4.50 or 450 is more likely 4,50."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

MOST = 3.0  # nats that a figure gains by its form
MALFORMED = 3.0  # nats, for one mark both between the thousands and before the cents

_FIGURE = re.compile(r"[^\w]*(\d+)((?:[.,:/]\d+)*%?)[^\w]*")
_MALFORMED = re.compile(r"(?<![\d.,])\d{1,3}([.,])\d{3}\1\d\d(?![.,]?\d)")


def _form(word: str) -> str | None:
    """Return what follows the whole number, with a 9 for each digit."""
    figure = _FIGURE.fullmatch(word)
    return figure and re.sub(r"\d", "9", figure[2])


class NumberFormats:
    def __init__(self, words: Iterable[str]) -> None:
        """`words` are those that were read with little doubt."""
        self._seen = Counter(_form(word) for word in words if not word.isalpha())

    def strangeness(self, texts: Sequence[str]) -> NDArray[np.float64]:
        """Charge each of a phrase's readings for its format, in nats. That chooses only among figures."""
        forms = [[form for form in map(_form, text.split()) if form is not None] for text in texts]
        usual = [min((min(math.log1p(self._seen[form]), MOST) for form in own), default=math.nan) for own in forms]
        most = max((value for value in usual if value >= 0), default=0.0)
        return np.nan_to_num(most - np.array(usual)) + [MALFORMED * bool(_MALFORMED.search(text)) for text in texts]
