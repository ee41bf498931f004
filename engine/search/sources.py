"""The word sources, as one automaton that a search steps through character by character.

Each run of letters pays for its cheapest source: the dictionary with the user's words (by rarity, so that frequent
words pay least), the document's own words, or its spelling alone. What lies between the runs pays by `patterns`,
which are waived in a word that turns out to be an address.
No letter's spelling costs more than MOST_PER_LETTER, so the sources can settle a doubt but cannot overrule clear ink.

Where no spaces part the words, a run may end before any letter, so the search also finds the likeliest words.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.kernels.decorators import inlined
from scanwright.engine.language.cjk import CJK_LETTERS
from scanwright.engine.language.folding import is_word
from scanwright.engine.language.lexicon import CODE_POINTS, Lexicon
from scanwright.engine.language.unspaced import UNSPACED_LETTERS
from scanwright.engine.language.vocabulary import FIRST_LETTER, TRIGRAM_UNIT
from scanwright.engine.records import Bytes, Flags, Floats, Ints
from scanwright.engine.search.patterns import Kind, State, kind_of, transitions
from scanwright.engine.search.weights import SourceWeights

MOST_PER_LETTER = 5.5  # nats before weighting
FREQUENT_RARITY = 9.5  # nats; about a language's thousand commonest words, and the user's own
USUAL_RARITY = 11.0  # nats; what a word that is still in the dictionary is expected to cost when it ends
SHORTEST_PART = 4  # letters in a part of a compound; shorter entries are mostly abbreviations
LONGEST_UNIT = 3  # letters after a μ, as in μmol
ORDINAL_RARITY = 3.0  # nats; the ending of 1er or 1st is rare as a word, but not after a number
LOOKALIKE_IN_CODE = 0.25  # of what an O beside a digit costs in a number; a code may well have one
LIKE_DIGITS = "OoIlОоΟοІΙ"
SHORTEST_DOCUMENT_WORD = 3  # letters
DOCUMENT_SLOTS = 1 << 14  # a word that finds its slot taken replaces the older one, so memory stays flat
_PLAIN_FORMS = dict(zip("‘’“”–ıłøđŁØĐ", "''\"\"-ilodLOD", strict=True))
_SMALL_I, _SMALL_L, _SMALL_X, _MICRO, _AT, _SLASH, _BACKSLASH = map(ord, "ilxμ@/\\")
_HASH_FACTOR = 0x100000001B3
_HASH_MASK = (1 << 62) - 1


def _hash_of(word: str) -> int:
    return sum(ord(letter) * _HASH_FACTOR**place for place, letter in enumerate(reversed(word))) & _HASH_MASK


_WWW = _hash_of("www")
_ORDINAL_ENDINGS = tuple(map(_hash_of, ("st", "er", "re", "ère", "ste")))
"""The endings of "first", which would lose to a word that begins with an I or an l."""

# How well a word is vouched for, from best to worst. A word with several runs has the worst of theirs.
NO_LETTERS, FREQUENT, LISTED, IN_DOCUMENT, UNLISTED, MALFORMED = range(6)
PARTED = 8
"""Added to a word's source where the next word follows without a space."""
# Whether a run may end before a letter, and whether that makes two words. Korean's endings are its words' parts.
SPACED, HAS_PARTS, UNSPACED = range(3)
WIDE_NODE = 32  # edges, beyond which one is looked for by halving

CHARACTER = np.dtype(
    [
        ("code", np.int32),
        ("folded", np.int32),
        ("family", np.int32),
        ("kind", np.uint8),
        ("symbol", np.uint8),
        ("script", np.uint8),  # 0 for what all scripts share
        ("foreign", np.bool_),
        ("figure", np.uint8),  # 1 for a digit, 2 for a letter that looks like one
        ("spacing", np.uint8),
        ("cjk", np.bool_),
    ]
)
PROGRESS = np.dtype(
    [
        ("settled", np.float32),  # the cost of all before the current run of letters
        ("spelling", np.float32),  # of the current run
        ("oddness", np.float32),  # what the word has paid for patterns that an address may well have
        ("node", np.int32),  # in the dictionary; -1 when the run has left it
        ("letters", np.int32),
        ("unit_after", np.int32),  # the μ of μl or the stroke of mg/l, if the run follows one
        ("hash", np.int64),
        ("state", np.uint8),
        ("before", np.uint8),  # the last two trigram symbols
        ("last", np.uint8),
        ("script", np.uint8),
        ("source", np.uint8),
        ("figure", np.uint8),  # of the last character
        ("spacing", np.uint8),  # of the word's last letter or digit
        ("has_parts", np.bool_),  # a run has ended without a space
        ("in_compound", np.bool_),
        ("in_address", np.bool_),  # a URL, a mail address or a path
        ("in_code", np.bool_),  # the word has a capital that looks like no digit
        ("after_digit", np.bool_),  # the run of letters follows one
        ("ended_source", np.uint8),  # of the word that the last space ended
    ],
    align=True,
)


class Sources(NamedTuple):
    """The lexicon and the weights for one reader, and the strings that its labels stand for."""

    first_edge: Ints
    label: Ints
    target: Ints
    rarity: Bytes
    word_cost: Floats
    trigram: Bytes
    compounds: bool
    document: NDArray[np.int64]
    following: Bytes
    pattern_cost: Floats
    weights: SourceWeights
    first_character: Ints
    characters: NDArray[np.void]


def family_of(character: str) -> int:
    """Return the code point of the letter without accents, or of the plain form of the quote or hyphen."""
    return ord(unicodedata.normalize("NFD", _PLAIN_FORMS.get(character, character))[0])


def spell(names: Sequence[str], lexicon: Lexicon) -> tuple[Ints, NDArray[np.void]]:
    """Return where each name's characters begin, and what the sources need to know of each."""
    scripts, text = {"": 0}, "".join(names)
    in_greek = bool(lexicon.symbol[_MICRO] >= FIRST_LETTER)
    rows = np.zeros(len(text), CHARACTER)
    rows["code"] = rows["family"] = codes = np.array([*map(ord, text)], np.int32).clip(max=CODE_POINTS - 1)
    rows["folded"], rows["symbol"], rows["foreign"] = lexicon.fold[codes], lexicon.symbol[codes], lexicon.foreign[codes]
    rows["cjk"] = _among(CJK_LETTERS, text)
    rows["spacing"] = np.where(_among(UNSPACED_LETTERS, text), UNSPACED, HAS_PARTS * rows["cjk"])
    for at in np.flatnonzero(~rows["cjk"]).tolist():  # The thousands of those are all small letters of no script.
        row, character = rows[at], text[at]
        row["family"], row["kind"] = family_of(character), (kind := kind_of(character, in_greek))
        cased = kind <= Kind.CAPITAL and character not in "ªºμ\u200c"
        row["script"] = scripts.setdefault(unicodedata.name(character).split()[0] if cased else "", len(scripts))
        row["figure"] = 1 if kind == Kind.DIGIT else 2 * (character in LIKE_DIGITS)
    return np.cumsum([0, *map(len, names)], dtype=np.int32), rows


def _among(letters: str, text: str) -> Flags:
    found = np.zeros(len(text), np.bool_)
    for run in re.finditer(f"[{letters}]+", text):
        found[run.start() : run.end()] = True
    return found


def make_sources(lexicon: Lexicon, document: "DocumentWords", weights: SourceWeights, names: Sequence[str]) -> Sources:
    following, pattern_cost = transitions(weights)
    first_character, characters = spell(names, lexicon)
    return Sources(
        first_edge=lexicon.first_edge,
        label=lexicon.label,
        target=lexicon.target,
        rarity=lexicon.rarity,
        word_cost=lexicon.word_cost,
        trigram=lexicon.trigram,
        compounds=lexicon.compounds,
        document=document.slots,
        following=following,
        pattern_cost=pattern_cost,
        weights=weights,
        first_character=first_character,
        characters=characters,
    )


class DocumentWords:
    """Hashes of the names and terms that were read with confidence twice; once, a word would vouch for itself."""

    def __init__(self, lexicon: Lexicon, learns: bool) -> None:
        self._fold, self._learns = lexicon.fold, learns
        self.slots, self._seen_once = np.zeros((2, DOCUMENT_SLOTS), np.int64)

    def forget(self) -> None:
        self.slots[:] = self._seen_once[:] = 0

    def add(self, letters: str) -> None:
        if not self._learns or len(letters) < SHORTEST_DOCUMENT_WORD or not is_word(letters):
            return
        value = 0
        for letter in letters:
            value = (value * _HASH_FACTOR + int(self._fold[min(ord(letter), CODE_POINTS - 1)])) & _HASH_MASK
        slot = value % DOCUMENT_SLOTS
        (self.slots if self._seen_once[slot] == value else self._seen_once)[slot] = value


@inlined
def mixed_in(value: int, code: int) -> int:
    return (value * _HASH_FACTOR + code) & _HASH_MASK


@inlined
def _child(sources: Sources, node: int, folded: int) -> int:
    if node >= 0:
        first, stop = sources.first_edge[node], sources.first_edge[node + 1]
        while stop - first > WIDE_NODE:
            middle = (first + stop) >> 1
            first, stop = (middle, stop) if sources.label[middle] <= folded else (first, middle)
        for edge in range(first, stop):
            if sources.label[edge] >= folded:
                return sources.target[edge] if sources.label[edge] == folded else -1
    return -1


@inlined
def _spelling(sources: Sources, progress: np.record, symbol: int) -> float:
    cost = min(sources.trigram[progress.before, progress.last, symbol] * TRIGRAM_UNIT, MOST_PER_LETTER)
    in_capitals = progress.state == State.CAPITALS.value or progress.state == State.CODE.value
    return cost * (sources.weights.capitals_spelling if in_capitals else sources.weights.spelling)


@inlined
def _listed_cost(sources: Sources, node: int) -> float:
    return sources.weights.dictionary * sources.word_cost[sources.rarity[node]] if node >= 0 else np.inf


@inlined
def _settle(progress: np.record, cost: float, source: int) -> None:
    progress.settled += cost
    progress.source = max(progress.source, source)
    progress.spelling = progress.node = progress.letters = progress.hash = progress.before = progress.last = 0


@inlined
def _end_run(sources: Sources, progress: np.record, broken: bool) -> None:
    """Pay for the run of letters. One that is `broken` off at a line's end need only be the start of a word."""
    weights = sources.weights
    cost, source = weights.unlisted + progress.spelling + _spelling(sources, progress, 0), UNLISTED
    if progress.state == State.CODE.value:
        cost = progress.spelling
    if sources.document[progress.hash % DOCUMENT_SLOTS] == progress.hash:
        cost, source = min(cost, weights.document), IN_DOCUMENT
    listed = _listed_cost(sources, progress.node)
    if broken and progress.node > 0:
        listed = min(listed, weights.dictionary * USUAL_RARITY)
    if progress.after_digit and progress.state == State.SMALL.value and progress.hash in _ORDINAL_ENDINGS:
        listed = min(listed, weights.dictionary * ORDINAL_RARITY)
    if progress.in_compound and progress.letters < SHORTEST_PART:
        listed = np.inf
    if listed < np.inf:
        cost = min(cost, listed)
        source = FREQUENT if listed < weights.dictionary * FREQUENT_RARITY else LISTED
    if progress.hash == _SMALL_L and progress.state == State.SMALL.value and not progress.unit_after:
        cost += weights.lookalike  # alone, it is an I or a 1
    if progress.hash == _SMALL_I and progress.state == State.INITIAL.value and progress.unit_after:
        cost += weights.lookalike  # in a unit, it is the litre
    progress.in_compound = False
    _settle(progress, cost, source)


@inlined
def _is_hump(progress: np.record, character: np.record) -> bool:
    """Tell whether this is a capital after small letters, as in the names of products."""
    return character.kind == Kind.CAPITAL.value and progress.state == State.SMALL.value


@inlined
def _begins_word(sources: Sources, progress: np.record, character: np.record) -> bool:
    """Tell whether the character begins a word although no space comes before it. No CJK word is spelled freely."""
    if progress.state <= State.OPENED.value:
        return False
    if character.spacing and progress.spacing and progress.letters:
        return character.cjk and _child(sources, progress.node, character.folded) < 0
    if character.spacing:
        return True
    return progress.spacing != SPACED and (character.kind <= Kind.OPENING.value or character.kind == Kind.SIGN.value)


@inlined
def _part(sources: Sources, progress: np.record, character: np.record) -> None:
    """End a run as a space would."""
    if progress.letters:
        _end_run(sources, progress, False)
    if max(progress.spacing, character.spacing) == UNSPACED:
        progress.ended_source, progress.source = progress.source + PARTED, NO_LETTERS
    progress.state, progress.script, progress.figure, progress.spacing = State.START.value, 0, 0, SPACED
    progress.in_address, progress.in_code, progress.oddness, progress.unit_after = False, False, 0.0, 0
    progress.has_parts = True


@inlined
def may_split(sources: Sources, progress: np.record, character: np.record) -> bool:
    """Tell whether this character has a second meaning: it begins a compound's next part, or it is a mark that ends
    the word although the dictionary could go on through it (l'autre beside don't, a full stop beside e.g.)."""
    if character.spacing:
        return progress.letters > 0 and not _begins_word(sources, progress, character)
    if progress.node <= 0 or progress.spacing:
        return False
    if character.kind > Kind.CAPITAL.value:
        return _child(sources, progress.node, character.folded) >= 0
    if sources.rarity[progress.node] == 0 or progress.letters < SHORTEST_PART:
        return False
    return _is_hump(progress, character) or (sources.compounds and progress.state != State.ELIDED.value)


@inlined
def _opens_address(progress: np.record, character: np.record) -> bool:
    """Tell whether this is the @ after a name, the stroke after `http:` or `C:`, or the stop after `www`."""
    if character.code == _AT:
        return progress.letters > 0 or progress.figure == 1
    if character.code in (_SLASH, _BACKSLASH):
        return progress.state == State.CLOSED.value
    return character.kind == Kind.STOP.value and progress.hash == _WWW


@inlined
def advance(sources: Sources, progress: np.record, character: np.record, split: bool, ends_line: bool) -> None:
    """Step over one character, in its second meaning if `split`."""
    weights, kind = sources.weights, character.kind
    progress.ended_source &= PARTED - 1
    if (character.spacing or progress.spacing) and (split or _begins_word(sources, progress, character)):
        _part(sources, progress, character)
        split = False
    if kind <= Kind.DIGIT.value or kind == Kind.SPACE.value:
        progress.spacing = character.spacing
    if character.code == _SMALL_X and progress.state == State.DIGITS.value:  # 80x80, so that only ink tells it from ×
        kind = np.uint8(Kind.SIGN.value)
    child = _child(sources, progress.node, character.folded)
    is_letter = kind <= Kind.CAPITAL.value
    opens_address = not is_letter and _opens_address(progress, character)
    opens_unit = character.code == _MICRO or (character.code == _SLASH and progress.state == State.SMALL.value)
    if is_letter and split:
        _settle(progress, _listed_cost(sources, progress.node) + weights.compound, LISTED)
        progress.in_compound = True
        child = _child(sources, 0, character.folded)
    if is_letter:
        if character.script and progress.script and character.script != progress.script:
            progress.settled += 3 * weights.odd
        progress.script = character.script or progress.script
        progress.spelling += _spelling(sources, progress, character.symbol)
        progress.before, progress.last = progress.last, character.symbol
        progress.settled += weights.foreign * character.foreign
        if progress.unit_after == _MICRO and progress.letters == LONGEST_UNIT and character.code < 128:
            progress.settled += 3 * weights.odd
    if is_letter or (child >= 0 and not split and (progress.letters or kind == Kind.DIGIT.value)):
        progress.node, progress.hash = child, mixed_in(progress.hash, character.folded)
        progress.letters += 1
    elif progress.letters:
        if kind == Kind.APOSTROPHE.value and child >= 0 and sources.rarity[child]:
            progress.node, progress.hash = child, mixed_in(progress.hash, character.folded)
        elif kind == Kind.APOSTROPHE.value and progress.letters == 1:  # P'air for l'air
            progress.settled += weights.unusual
        _end_run(sources, progress, ends_line and kind == Kind.HYPHEN.value)
    cost = sources.pattern_cost[progress.state, kind]
    if split and _is_hump(progress, character):
        cost = weights.punctuation
    if is_letter and child >= 0 and progress.state == State.STOPPED.value and progress.letters > 1:
        cost = 0.0  # e.g.
    if kind == Kind.RARE.value and child > 0 and progress.node == child:
        cost = 0.0  # col·legi
    if opens_address:
        progress.settled -= progress.oddness
        progress.in_address, progress.oddness, progress.source = True, 0.0, min(progress.source, UNLISTED)
    usual = weights.digit + weights.number if kind == Kind.DIGIT.value else 2 * weights.punctuation
    usual *= kind != Kind.SMALL.value
    if progress.in_address:
        cost = min(cost, weights.unusual if kind == Kind.RARE.value else usual)
    elif kind != Kind.RARE.value:
        progress.oddness += max(cost - usual, 0.0)
    if cost >= weights.odd:
        progress.source = MALFORMED
    lookalike = weights.lookalike * (LOOKALIKE_IN_CODE if progress.in_code else 1.0)
    progress.settled += cost + lookalike * (progress.figure + character.figure == 3)
    progress.in_code = kind <= Kind.DIGIT.value and (
        progress.in_code or (kind == Kind.CAPITAL.value and not character.figure)
    )
    progress.figure = 1 if progress.figure == 1 and character.figure else character.figure  # each O of 5OO pays
    progress.state = sources.following[progress.state, kind]
    if kind == Kind.SPACE.value:
        progress.ended_source, progress.source = progress.source, NO_LETTERS
        progress.in_address, progress.oddness = False, 0.0
    progress.unit_after = character.code if opens_unit else progress.unit_after * is_letter
    progress.after_digit = kind == Kind.DIGIT.value or (is_letter and progress.after_digit)
    if kind >= Kind.HYPHEN.value:
        progress.script = 0


@inlined
def outlook(sources: Sources, progress: np.record) -> float:
    """Return the cost so far, with a guess at what the unfinished run will cost."""
    weights = sources.weights
    if progress.node < 0:
        return progress.settled + weights.unlisted + progress.spelling
    return progress.settled + min(progress.spelling, weights.dictionary * USUAL_RARITY)
