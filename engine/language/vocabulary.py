"""One language's words and letter trigrams, and the file that holds them.

The file is a NumPy archive of plain arrays; loading it runs no code. It is not deflated, since inflating would take
longer than all the rest of loading. Half of the graph's edges are the first to reach
their target, which is then simply the next node, so only the other targets are stored.
"""

import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.dawg import Dawg, edge_starts
from scanwright.engine.records import Bytes

VERSION = 1
BOUNDARY = 0
"""The trigram symbol before and after a word."""
OTHER_LETTER = 1
"""The trigram symbol for a letter outside the alphabet."""
FIRST_LETTER = 2
MOST_LETTERS = 256 - FIRST_LETTER
TRIGRAM_UNIT = 1 / 16
"""Nats for each step of a trigram's cost."""


class Vocabulary(NamedTuple):
    words: Dawg
    """Folded words. A word's rarity is -ln of its share of running text, rounded."""
    alphabet: str
    """The letters of the trigram symbols from `FIRST_LETTER` on."""
    trigram: Bytes
    """`trigram[a, b, c] * TRIGRAM_UNIT` is -ln of the probability of symbol c after a and b."""

    def save(self, path: Path) -> None:
        """Write a vocabulary whose graph is numbered as `build_dawg` numbers it."""
        graph = self.words
        reaches_first = np.diff(np.maximum.accumulate(graph.target), prepend=0) > 0
        labels, label_index = np.unique(graph.label, return_inverse=True)
        degree = np.diff(graph.first_edge)
        others = graph.target[~reaches_first]
        with path.open("wb") as file:
            np.savez(
                file,
                version=VERSION,
                degree=degree.astype(np.min_scalar_type(degree.max())),
                rarity=graph.rarity,
                labels=labels,
                label_index=label_index.astype(np.min_scalar_type(len(labels))),
                reaches_first=np.packbits(reaches_first),
                target_low=others.astype(np.uint16),
                target_high=(others >> 16).astype(np.min_scalar_type(len(degree) >> 16)),
                alphabet=np.array([ord(letter) for letter in self.alphabet], np.int32),
                trigram=self.trigram,
            )


def load_vocabulary(path: Path) -> Vocabulary:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
            if int(arrays["version"]) > VERSION:
                raise TrainedFileError(f"{path} was made by a later release. Upgrade Scanwright, or build it again.")
            label = arrays["labels"].astype(np.int32).take(arrays["label_index"])
            reaches_first = np.unpackbits(arrays["reaches_first"], count=len(label))
            target = np.cumsum(reaches_first, dtype=np.int32)
            others = arrays["target_high"].astype(np.int32) << 16 | arrays["target_low"]
            target[np.flatnonzero(reaches_first == 0)] = others
            graph = Dawg(edge_starts(arrays["degree"]), label, target, arrays["rarity"].astype(np.uint8))
            vocabulary = Vocabulary(graph, "".join(map(chr, arrays["alphabet"])), arrays["trigram"].astype(np.uint8))
            _check(vocabulary)
    except OSError as error:
        raise TrainedFileError(f"The lexicon {path} cannot be read: {error.strerror or error}.") from error
    except (ValueError, KeyError, IndexError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise TrainedFileError(f"The lexicon {path} is damaged ({error}). Install or build it again.") from error
    return vocabulary


def _check(vocabulary: Vocabulary) -> None:
    """Check that nothing in the arrays points outside, since kernels index with them unchecked."""
    graph = vocabulary.words
    nodes = len(graph.first_edge) - 1
    if not nodes or graph.rarity.shape != (nodes,) or graph.label.shape != (graph.first_edge[-1],):
        raise ValueError("its arrays differ in length")
    if np.diff(graph.first_edge).min() < 0 or graph.target.view(np.uint32).max(initial=0) >= nodes:
        raise ValueError("an edge leads nowhere")
    if vocabulary.trigram.shape != (FIRST_LETTER + len(vocabulary.alphabet),) * 3:
        raise ValueError("its trigrams do not fit its alphabet")
