"""A word list as a directed acyclic word graph, in which words share their beginnings and their endings.

Both algorithms work on one depth of the graph at a time, as array operations, so nothing here needs compiling.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.records import Bytes, Ints

LONGEST_WORD = 64
"""The most letters in a word. Longer entries are left out: no line is read as one such word."""
_CODE_POINT_BITS = 21


class Dawg(NamedTuple):
    """A word graph. Node 0 is the root; node i has the edges `first_edge[i]:first_edge[i + 1]`, by ascending label."""

    first_edge: Ints
    label: Ints
    """Each edge's code point."""
    target: Ints
    rarity: Bytes
    """The mark of the words that end at each node; 0 if none does."""

    def rarity_of(self, word: str) -> int:
        node = 0
        for character in word:
            first, end = self.first_edge[node : node + 2]
            edge = first + np.searchsorted(self.label[first:end], ord(character))
            if edge == end or self.label[edge] != ord(character):
                return 0
            node = self.target[edge]
        return int(self.rarity[node])


def edge_starts(degree: NDArray[np.integer]) -> Ints:
    """Return `first_edge` for nodes with these numbers of edges."""
    first_edge = np.zeros(len(degree) + 1, np.int32)
    np.cumsum(degree, out=first_edge[1:])
    return first_edge


def build_dawg(rarities: Mapping[str, int]) -> Dawg:
    """Return the smallest graph of these words. Its nodes are numbered in the order in which edges first reach them."""
    parent, label, rarity, level_ends = _trie(rarities)

    # Nodes with the same endings below them get the same fingerprint. With 64 bits and a few million nodes, the
    # chance that any two others do is below one in a million.
    fingerprint = _scramble(rarity.astype(np.uint64) + np.uint64(1))
    for start, end in zip(level_ends[-2::-1], level_ends[:0:-1], strict=True):
        edges = _scramble(_scramble(fingerprint[start:end]) + label[start:end].astype(np.uint64))
        np.add.at(fingerprint, parent[start:end], edges)

    _, first_alike, kind = np.unique(fingerprint, return_index=True, return_inverse=True)
    kept = np.zeros(len(parent), bool)
    kept[first_alike] = True
    number = (np.cumsum(kept) - 1)[first_alike[kind]].astype(np.int32)
    children = 1 + np.flatnonzero(kept[parent[1:]])
    degree = np.bincount(number[parent[children]], minlength=len(first_alike))
    return Dawg(edge_starts(degree), label[children], number[children], rarity[kept])


def _trie(rarities: Mapping[str, int]) -> tuple[Ints, Ints, Bytes, list[int]]:
    """Return each node's parent, incoming label and rarity, breadth first; and the node at which each depth ends."""
    words = sorted(word for word in rarities if 0 < len(word) <= LONGEST_WORD)
    text = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<i4")
    length = np.array([len(word) for word in words], np.int64)
    start = np.cumsum(length) - length
    mark = np.array([rarities[word] for word in words], np.uint8)

    parents, labels, marks, level_ends = [np.zeros(1, np.int32)], [np.zeros(1, np.int32)], [np.zeros(1, np.uint8)], [1]
    node = np.zeros(len(words), np.int32)
    for depth in range(length.max(initial=0)):
        going_on = length > depth
        node, start, length, mark = node[going_on], start[going_on], length[going_on], mark[going_on]
        letter = text[start + depth]
        branches = np.r_[True, (node[1:] != node[:-1]) | (letter[1:] != letter[:-1])]
        parents.append(node[branches])
        labels.append(letter[branches])
        marks.append(np.where(length == depth + 1, mark, 0)[branches])  # A word sorts before its continuations.
        node = (level_ends[-1] - 1 + np.cumsum(branches)).astype(np.int32)
        level_ends.append(level_ends[-1] + len(parents[-1]))
    return np.concatenate(parents), np.concatenate(labels), np.concatenate(marks), level_ends


def _scramble(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Apply SplitMix64's bijection, in which every bit of the input stirs every bit of the output."""
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))


def union(one: Dawg, other: Dawg, cost: NDArray[np.float32]) -> Dawg:
    """Return the words of both graphs. A word in both keeps the rarity with the lower `cost`; `cost[0]` is infinite.

    Only the beginnings that both graphs know need new nodes, one for each pair of old ones; from where the two part,
    edges lead into the old graphs, which are kept whole behind the new nodes.
    """
    both = Dawg(
        np.r_[one.first_edge[:-1], other.first_edge + len(one.label)],
        np.r_[one.label, other.label],
        np.r_[one.target, other.target + len(one.rarity)],
        np.r_[one.rarity, other.rarity],
    )
    old_nodes = len(both.rarity)
    left, right = np.array([0]), np.array([len(one.rarity)])
    degrees: list[NDArray[np.intp]] = []
    labels, targets, rarities = [], [], []
    new_nodes = 1
    while len(left):
        if len(degrees) > LONGEST_WORD:
            raise ValueError("a word graph has a loop")
        rarities.append(both.rarity[np.where(cost[both.rarity[left]] <= cost[both.rarity[right]], left, right)])
        (left_key, left_target), (right_key, right_target) = _edges(both, left), _edges(both, right)
        key, target = np.r_[left_key, right_key], np.r_[left_target, right_target]
        order = np.argsort(key, kind="stable")
        key, target = key[order], target[order]
        shared = np.flatnonzero(key[1:] == key[:-1])
        pairs, pair = np.unique(target[shared].astype(np.int64) * old_nodes + target[shared + 1], return_inverse=True)
        target[shared] = ~(new_nodes + pair)  # Negative until the number of new nodes is known.
        key, target = np.delete(key, shared + 1), np.delete(target, shared + 1)
        degrees.append(np.bincount(key >> _CODE_POINT_BITS, minlength=len(left)))
        labels.append((key & ((1 << _CODE_POINT_BITS) - 1)).astype(np.int32))
        targets.append(target)
        new_nodes += len(pairs)
        left, right = np.divmod(pairs, old_nodes)

    target = np.concatenate([*targets, both.target])
    return Dawg(
        edge_starts(np.concatenate([*degrees, np.diff(both.first_edge)])),
        np.concatenate([*labels, both.label]),
        np.where(target < 0, ~target, target + new_nodes),
        np.concatenate([*rarities, both.rarity]),
    )


def _edges(graph: Dawg, nodes: NDArray[np.int64]) -> tuple[NDArray[np.int64], Ints]:
    """Return these nodes' edges: an ascending key made of the node's place in `nodes` and the label, and the target."""
    first = graph.first_edge[nodes]
    degree = graph.first_edge[nodes + 1] - first
    place = np.repeat(np.arange(len(nodes), dtype=np.int64), degree)
    edge = np.arange(len(place)) + (first - edge_starts(degree)[:-1])[place]
    return (place << _CODE_POINT_BITS) | graph.label[edge], graph.target[edge]
