"""The words of training text, which come from the shipped lexicons."""

import math
import re

import numpy as np

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.dawg import Dawg
from scanwright.engine.language.lexicon import shipped_path
from scanwright.engine.language.vocabulary import load_vocabulary
from scanwright.engine.training.data.texts import Vocabulary

RAREST_WORD = 14
"""The greatest rarity in nats, which leaves a lexicon's commonest 50,000 words or so."""
_CAPITALISED = {"eng": re.compile(r"i('.*)?"), "deu": re.compile(r".{4,}(?<![et])(?<!e[nrsm])|.*ungen")}
"""A rough guess at the words that print never sets in small letters, as lexicons hold them."""


def vocabulary_of(language: Language) -> Vocabulary:
    words = common_words(load_vocabulary(shipped_path(language.code)).words)
    if nouns := _CAPITALISED.get(language.code):
        words = [(word.capitalize() if nouns.fullmatch(word) else word, share) for word, share in words]
    return Vocabulary(language, sorted(words, key=lambda entry: -entry[1]))


def common_words(graph: Dawg) -> list[tuple[str, float]]:
    """Return a lexicon's commoner words, in small letters, with their shares of running text."""
    nodes, spellings = np.zeros(1, np.int32), np.zeros((1, 0), "<u4")
    words = []
    while len(nodes):
        degree = graph.first_edge[nodes + 1] - graph.first_edge[nodes]
        parents = np.repeat(np.arange(len(nodes)), degree)
        edges = np.arange(len(parents)) + (graph.first_edge[nodes] - degree.cumsum() + degree)[parents]
        nodes, spellings = graph.target[edges], np.c_[spellings[parents], graph.label[edges].astype("<u4")]
        rarity = graph.rarity[nodes]
        for number in np.flatnonzero((rarity > 0) & (rarity <= RAREST_WORD)):
            words.append((spellings[number].tobytes().decode("utf-32-le"), math.exp(-int(rarity[number]))))
    return words
