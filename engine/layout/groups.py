"""Statistics of many groups at once. A grouping is an array of labels from 0 to `count`, one for each item."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.ink.components import root_of
from scanwright.engine.kernels.decorators import kernel

Indices = NDArray[np.intp]
Reals = NDArray[np.float64]


@kernel
def _connect(count: int, first: Indices, second: Indices) -> tuple[Indices, int]:
    parent = np.empty(count, np.int32)
    for item in range(count):
        parent[item] = item
    for link in range(len(first)):
        a, b = root_of(parent, first[link]), root_of(parent, second[link])
        parent[max(a, b)] = min(a, b)
    labels, groups = np.empty(count, np.intp), 0
    for item in range(count):
        if parent[item] == item:
            labels[item] = groups
            groups += 1
        else:
            labels[item] = labels[parent[item]]
    return labels, groups


def connect(count: int, first: Indices, second: Indices) -> tuple[Indices, int]:
    """Group `count` items by the links from `first` to `second`. Return the labels and the number of groups."""
    return _connect(int(count), np.ascontiguousarray(first), np.ascontiguousarray(second))


def renumber(labels: Indices) -> tuple[Indices, int]:
    """Return the same grouping without empty groups."""
    used = np.bincount(labels) > 0
    return (np.cumsum(used) - 1)[labels], int(used.sum())


def least(labels: Indices, values: NDArray[Any], count: int) -> Reals:
    result = np.full(count, np.inf)
    np.minimum.at(result, labels, values.astype(np.float64, copy=False))
    return result


def greatest(labels: Indices, values: NDArray[Any], count: int) -> Reals:
    result = np.full(count, -np.inf)
    np.maximum.at(result, labels, values.astype(np.float64, copy=False))
    return result


def total(labels: Indices, values: NDArray[Any], count: int) -> Reals:
    return np.bincount(labels, values, count).astype(np.float64, copy=False)


def mean(labels: Indices, values: NDArray[Any], count: int) -> Reals:
    """Return each group's mean; 0 for an empty group."""
    return total(labels, values, count) / np.maximum(np.bincount(labels, minlength=count), 1)


def order_within(labels: Indices, values: NDArray[Any]) -> Indices:
    """Return the order that sorts by group, then by value. Values are pixels: to a sixteenth, and below a million."""
    keys = (labels << 26) + (np.clip(values, -1e6, 1e6) * 16).astype(np.intp)
    bits = max(len(keys), 1).bit_length()
    if len(keys) and int(labels.max()).bit_length() + 27 + bits > 63:
        return np.argsort(keys, kind="stable")
    return np.sort((keys << bits) + np.arange(len(keys))) & ((1 << bits) - 1)  # several times faster than argsort


def quantile(labels: Indices, values: NDArray[Any], count: int, share: float = 0.5) -> Reals:
    """Return each group's item at that share of its sorted values, the upper one of two; NaN for an empty group."""
    sizes = np.bincount(labels, minlength=count)
    result, filled = np.full(count, np.nan), sizes > 0
    ranks = np.cumsum(sizes) - sizes + (share * (sizes - 1) + 0.5).astype(np.intp)
    result[filled] = values[order_within(labels, values)[ranks[filled]]]
    return result


def cheapest(labels: Indices, costs: NDArray[Any]) -> Indices:
    """Return the item of least cost in each group that has any."""
    order = order_within(labels, costs)
    return order[np.flatnonzero(np.diff(labels[order], prepend=-1))]


def weighted_quantile(values: NDArray[Any], weights: NDArray[Any], share: float = 0.5) -> float:
    order = np.argsort(values)
    reached = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(reached, share * reached[-1])]])
