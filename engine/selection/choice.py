"""Chooses the set of lines with the highest total score in which no two overlap."""

from collections.abc import Sequence


def choose(scores: Sequence[float], rivals: Sequence[Sequence[int]], start: set[int]) -> set[int]:
    """Beginning with `start`, trade a line for its rivals, or the reverse, for as long as that gains anything."""
    chosen, improved = {line for line in start if scores[line] > 0}, True
    while improved:
        improved = False
        for line in range(len(scores)):
            # Two rows of pieces that overlap like bricks can only be traded whole.
            for entering in (rivals[line], _side_of(line, rivals, chosen)) if line in chosen else ([line],):
                wanted = {one for one in entering if scores[one] > 0}
                leaving = {rival for one in wanted for rival in rivals[one]} & chosen
                if sum(scores[one] for one in sorted(wanted)) > sum(scores[one] for one in sorted(leaving)) + 1e-6:
                    chosen -= leaving
                    chosen |= wanted
                    improved = True
                    break
    return chosen


def _side_of(line: int, rivals: Sequence[Sequence[int]], chosen: set[int], steps: int = 3) -> set[int]:
    """Return the rivals of a chosen line, and those of the chosen lines that they would displace in turn."""
    entering = set(rivals[line])
    for _ in range(steps):
        entering |= {far for one in entering for near in rivals[one] if near in chosen for far in rivals[near]}
    return entering
