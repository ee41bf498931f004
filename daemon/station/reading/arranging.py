"""From the pages of a job to its documents: collate a manual duplex stack, then split, then drop blank pages.

Collation comes first, because it pairs fronts with backs by counting them.
"""

import itertools
import logging
from collections.abc import Sequence
from typing import NamedTuple

log = logging.getLogger(__name__)


class Sheet(NamedTuple):
    """What arranging needs to know of one scanned side."""

    number: int
    press: int = 1
    blank: bool = False
    separator: bool = False


def arrange(sheets: Sequence[Sheet], manual_duplex: bool) -> list[list[int]]:
    """The page numbers of each document."""
    ordered = _collated(sheets) if manual_duplex else list(sheets)
    parts = (part for separator, part in itertools.groupby(ordered, lambda sheet: sheet.separator) if not separator)
    documents = [kept for part in parts if (kept := [sheet.number for sheet in part if not sheet.blank])]
    # A stack that went in face down must not vanish without a trace.
    return documents or [[sheet.number for sheet in ordered]]


def _collated(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Presses come in pairs: the fronts, then the stack turned over, which gives the backs from last to first."""
    passes = [list(group) for _, group in itertools.groupby(sheets, lambda sheet: sheet.press)]
    ordered: list[Sheet] = []
    for fronts, backs in zip(passes[::2], [*passes[1::2], []], strict=False):
        if len(fronts) == len(backs):
            ordered += itertools.chain.from_iterable(zip(fronts, reversed(backs), strict=True))
            continue
        if backs:
            log.warning(
                "%d fronts but %d backs: the pages stay in the order they were scanned", len(fronts), len(backs)
            )
        ordered += fronts + backs
    return ordered
