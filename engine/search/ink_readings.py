"""What a lattice's ink alone may say, best first: more readings than the beam keeps, and no word source's bias."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import groupby

from scanwright.engine.search.lattice import Edges
from scanwright.engine.search.sources import Sources

MOST_STEPS = 5000
"""The most nodes visited, which bounds the time spent on a smudge: it has countless readings, none worth having."""


def ink_readings(
    sources: Sources, edges: Edges, spelled: Callable[[str], str], reach: float
) -> Iterator[tuple[float, str]]:
    """Yield each text within `reach` nats of the best, with the nats by which it lies behind. Labels are `spelled`.

    It is an A* search whose estimate, the cheapest way from a node to the end, is exact.
    """
    codes, first = sources.characters["code"], sources.first_character
    rows = edges[["start", "stop", "label", "cost"]].tolist()
    names = {n: spelled("".join(map(chr, codes[first[n] : first[n + 1]]))) for n in {row[2] for row in rows}}
    last = rows[-1][1]
    to_end = {last: 0.0}
    for start, stop, _, cost in reversed(rows):
        to_end[start] = min(to_end.get(start, math.inf), cost + to_end.get(stop, math.inf))
    leaving = {start: list(own) for start, own in groupby(rows, lambda row: row[0])}

    waiting: list[tuple[float, int, str]] = [(0.0, 0, "")]
    seen: set[tuple[int, str]] = set()
    while waiting and len(seen) < MOST_STEPS:
        behind, node, text = heapq.heappop(waiting)
        if (node, text) in seen:
            continue
        seen.add((node, text))
        if node == last:
            yield behind, text
        for _, stop, label, cost in leaving.get(node, ()):
            if (further := behind + (cost + to_end.get(stop, math.inf) - to_end[node])) <= reach:
                heapq.heappush(waiting, (further, stop, text + names[label]))
