"""The patterns that words, numbers and codes follow, as a small automaton over kinds of character.

It knows that case runs "word", "Word" or "WORD"; that amounts, dates and times are digits joined by one mark; that a
code such as an IBAN, once it has mixed capitals and digits, goes on mixing them; and where punctuation stands.
Raised and lowered figures and fractions go with any word or number: 10³, H₂O, 1½.
Nothing is forbidden, only dear. That is how I, l and 1, or O and 0, are told apart by their neighbours.
"""

from enum import IntEnum

import numpy as np

from scanwright.engine.language.folding import FRACTIONS, SMALL_FIGURES, is_letter
from scanwright.engine.records import Bytes, Floats
from scanwright.engine.search.weights import SourceWeights


class Kind(IntEnum):
    SMALL = 0
    CAPITAL = 1
    DIGIT = 2
    OPENING = 3
    CLOSING = 4
    QUOTE = 5
    APOSTROPHE = 6
    STOP = 7
    COMMA = 8
    COLON = 9
    EXCLAMATION = 10
    HYPHEN = 11
    LINK = 12
    SIGN = 13
    RARE = 14
    SPACE = 15
    SMALL_FIGURE = 16
    """Raised or lowered."""
    FRACTION = 17


class State(IntEnum):
    START = 0
    AFTER_CAPITALS = 1
    AFTER_NUMBER = 2
    OPENED = 3
    SMALL = 4
    INITIAL = 5
    CAPITALS = 6
    DIGITS = 7
    JOINT = 8
    """A mark after digits, which more digits may follow."""
    CODE = 9
    ELIDED = 10
    STOPPED = 11
    CLOSED = 12
    LINKED = 13
    LOOSE = 14
    """Punctuation that began its word."""
    SMALL_FIGURE = 15


_MARKS = {
    Kind.OPENING: "([‘“„‚¿¡「『【《〈〔",
    Kind.CLOSING: ")]”™®」』】》〉〕",
    Kind.QUOTE: '"«»‹›',
    Kind.APOSTROPHE: "'’",
    Kind.STOP: ".۔。٫",
    Kind.COMMA: ",،、٬",
    Kind.COLON: ":;؛।॥",
    Kind.EXCLAMATION: "?!؟",
    Kind.HYPHEN: "-",
    Kind.LINK: "/–—_\\",
    Kind.SIGN: "$£€¥₹₽₴₺₫₩₪฿#%٪‰&*+=@§•°±×<>≤≥≠≈☐☒✓✗℃〒",
    Kind.SPACE: " ",
    Kind.SMALL_FIGURE: SMALL_FIGURES,
    Kind.FRACTION: FRACTIONS,
}
_KIND_OF_MARK = {mark: kind for kind, marks in _MARKS.items() for mark in marks}


def kind_of(character: str, in_greek: bool) -> Kind:
    """Outside Greek, a μ is the sign before a unit. Within it, a raised dot is the semicolon."""
    if character == ("·" if in_greek else "μ"):
        return Kind.COLON if in_greek else Kind.SIGN
    if character.isdecimal():
        return Kind.DIGIT
    if is_letter(character):
        return Kind.CAPITAL if character.isupper() else Kind.SMALL
    return _KIND_OF_MARK.get(character, Kind.RARE)


def transitions(weights: SourceWeights) -> tuple[Bytes, Floats]:
    """Return the next state and the cost, by state and kind of character."""
    following, costs = np.zeros((len(State), len(Kind)), np.uint8), np.zeros((len(State), len(Kind)), np.float32)
    for state in State:
        for kind in Kind:
            step = _to_mark if kind > Kind.DIGIT else _to_digit if kind == Kind.DIGIT else _to_letter
            following[state, kind], costs[state, kind] = step(state, kind, weights)
    return following, costs


_STARTS = (State.START, State.AFTER_CAPITALS, State.AFTER_NUMBER)
_LETTERS = (State.SMALL, State.INITIAL, State.CAPITALS)


def _to_letter(state: State, kind: Kind, weights: SourceWeights) -> tuple[State, float]:
    stray = {State.STOPPED: weights.unusual, State.JOINT: weights.unusual, State.CLOSED: weights.odd}
    stray[State.LOOSE] = weights.unusual
    if kind == Kind.SMALL:
        stray |= {State.DIGITS: weights.unusual, State.CAPITALS: weights.odd, State.CODE: weights.unusual}
        stray[State.SMALL_FIGURE] = weights.unusual
        return State.SMALL, stray.get(state, weights.context if state == State.AFTER_CAPITALS else 0.0)
    if state in (State.DIGITS, State.CODE):
        return State.CODE, weights.unusual if state == State.DIGITS else weights.punctuation
    if state in (State.INITIAL, State.CAPITALS):
        return State.CAPITALS, weights.punctuation if state == State.INITIAL else 0.0
    stray |= {State.SMALL: weights.odd, State.STOPPED: weights.punctuation}
    return State.INITIAL, stray.get(state, weights.punctuation - weights.context * (state == State.AFTER_CAPITALS))


def _to_digit(state: State, _: Kind, weights: SourceWeights) -> tuple[State, float]:
    if state in (State.INITIAL, State.CAPITALS, State.CODE):
        return State.CODE, weights.digit + (0.0 if state == State.CODE else weights.unusual)
    if state in (State.DIGITS, State.JOINT):
        return State.DIGITS, weights.digit
    stray = {State.SMALL: weights.odd, State.CLOSED: weights.unusual, State.ELIDED: weights.unusual}
    stray |= {State.AFTER_NUMBER: -weights.context, State.SMALL_FIGURE: weights.odd}
    return State.DIGITS, weights.digit + weights.number + stray.get(state, 0.0)


def _to_mark(state: State, kind: Kind, weights: SourceWeights) -> tuple[State, float]:
    mark, unusual = weights.punctuation, weights.unusual
    begins = state in (*_STARTS, State.OPENED)
    in_word = state in (*_LETTERS, State.DIGITS, State.CODE, State.SMALL_FIGURE)
    if kind == Kind.SPACE:
        next_states = {State.CAPITALS: State.AFTER_CAPITALS, State.DIGITS: State.AFTER_NUMBER}
        return next_states.get(state, State.START), weights.space + mark * (state == State.OPENED)
    if kind == Kind.SMALL_FIGURE:  # as dear as a plain digit there, so that the ink decides between 103 and 10³
        return State.SMALL_FIGURE, weights.digit + weights.number * (not in_word)
    if kind == Kind.FRACTION:  # it looks like the far commoner %
        return State.SMALL_FIGURE, min(weights.digit + unusual, weights.odd - mark)
    if kind == Kind.RARE:
        return State.LINKED, weights.odd
    if kind == Kind.SIGN:
        return State.LINKED, mark + (unusual if state in _LETTERS else mark)
    if kind == Kind.OPENING:
        return State.OPENED, 2 * mark + (0.0 if begins or state == State.LINKED else unusual)
    if kind in (Kind.QUOTE, Kind.APOSTROPHE) and begins:
        return State.OPENED, 2 * mark + mark * (kind == Kind.APOSTROPHE)
    if kind == Kind.APOSTROPHE and state in (*_LETTERS, State.DIGITS):  # 1990’s, 1’000
        return State.ELIDED, 2 * mark
    if kind in (Kind.HYPHEN, Kind.LINK):
        return State.LINKED, mark + mark * (not in_word) + mark * (kind == Kind.LINK and state != State.DIGITS)
    if begins or state == State.LOOSE:
        return State.LOOSE, mark + (mark if kind in (Kind.COLON, Kind.EXCLAMATION) else unusual)
    if state in (State.DIGITS, State.CODE) and kind in (Kind.STOP, Kind.COMMA, Kind.COLON):
        return State.JOINT, mark
    if kind in (Kind.STOP, Kind.COMMA):
        return State.STOPPED if kind == Kind.STOP else State.CLOSED, mark + mark * (not in_word)
    return State.CLOSED, 2 * mark + mark * (not in_word and kind not in (Kind.QUOTE, Kind.CLOSING))
