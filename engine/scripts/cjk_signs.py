"""Finishes a line of CJK characters: the forms of its signs, and which of its gaps are spaces."""

from itertools import pairwise
from statistics import median_low

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.unspaced import ROOMY_SIGN, with_full_width_signs
from scanwright.engine.search.tokens import Token

# In heights of the line:
SIGNS_GAP = 1.2
"""Half of a stop's or a bracket's square is bare, and no space."""
SPACE_GAP = 0.6
"""Beyond the line's usual gap. The network leaves out such a space where it takes the print for spaced out."""


def finish_cjk(tokens: list[Token], language: Language) -> None:
    """Give the signs, which the network knows by their ASCII forms, their full width, and settle the spaces."""
    line = "".join(token.text if token.joined else " " + token.text for token in tokens)
    line, end = with_full_width_signs(line, language.code == "jpn"), 0
    for token in tokens:
        start = end + (not token.joined)
        token.text = line[start : (end := start + len(token.text))]
    if len(tokens) < 2:
        return
    height = max(token.box.bottom - token.box.top for token in tokens) or 1
    gaps = [(following.box.left - word.box.right) / height for word, following in pairwise(tokens)]
    usual = median_low(gaps) if len(gaps) > 1 else 0
    for (word, following), gap in zip(pairwise(tokens), gaps, strict=True):
        if not language.spaced and ROOMY_SIGN.search(word.text[-1] + following.text[0]):
            following.joined = gap < SIGNS_GAP + usual
        elif gap > SPACE_GAP + usual:
            following.joined = False
