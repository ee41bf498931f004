"""Lattices written out by hand, and their readings."""

import string
from functools import cache

import numpy as np

from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.search.lattice import EDGE
from scanwright.engine.search.sources import DocumentWords, make_sources
from scanwright.engine.search.tokens import Context, Readings
from scanwright.engine.search.weights import load_weights

NAMES = ("", " ", *string.ascii_letters, *string.digits, *".,'’-/üßéмоскваМ<:@_μ·³₂½%", "fi")


@cache
def setting(language="eng", words=()):
    lexicon = load_lexicon(parse_languages(language), words)
    document = DocumentWords(lexicon, learns=True)
    return make_sources(lexicon, document, load_weights().classic_sources, NAMES), document


def lattice(*slots):
    """Each slot is a string of sure characters, or a dictionary of choices with their costs."""
    slots = [one for slot in slots for one in ([slot] if isinstance(slot, dict) else [{sure: 0} for sure in slot])]
    rows = [
        (at, at + 1, NAMES.index(name), cost, at, 0) for at, slot in enumerate(slots) for name, cost in slot.items()
    ]
    return np.array(rows, EDGE)


def read(*slots, language="eng", words=(), **context):
    return Readings(setting(language, words)[0], lattice(*slots), Context(**context))
