"""Counts and lists as the messages write them."""

from collections.abc import Sequence

MOST_NAMED = 10


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def listed(names: Sequence[object]) -> str:
    text = ", ".join(map(str, names[:MOST_NAMED]))
    return text if len(names) <= MOST_NAMED else f"{text} and {len(names) - MOST_NAMED} more"


def pages_named(numbers: Sequence[int]) -> str:
    return f"page {numbers[0]}" if len(numbers) == 1 else f"pages {listed(numbers)}"
