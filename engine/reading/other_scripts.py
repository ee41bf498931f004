"""Notices print in a script that the network at hand cannot read, and finds which it is.

The learned finder knows lines of any script. Where it is sure of long lines and their words are not, the other networks
each try a few. A page that reads well pays for none of this.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scanwright.engine.joining.poses import posed
from scanwright.engine.joining.tracks import tracks_of
from scanwright.engine.joining.way_up import upside_down
from scanwright.engine.language.catalogue import ALPHABETS, Language
from scanwright.engine.language.detection import detect_languages, likeliest_language
from scanwright.engine.language.direction import RIGHT_TO_LEFT
from scanwright.engine.language.folding import OTHER_SCRIPT, is_letter
from scanwright.engine.language.squares import length_of
from scanwright.engine.layout.boxes import Boxes, touches
from scanwright.engine.layout.groups import total
from scanwright.engine.network.families import Family
from scanwright.engine.network.family_decoding import in_reading_order
from scanwright.engine.network.model import SHIPPED, LineNetwork, shipped_of
from scanwright.engine.network.strip import cut_strip
from scanwright.engine.records import Block, Bytes, Line, Page, TextLine, enclosing
from scanwright.engine.search.path_words import EDGE_MARKS

SURE_LINE, SURE_WORD = 0.75, 0.7  # the finder's score, and a word's confidence
CERTAIN_WORD = 0.9  # the same among noise
WORD, LONG_LINE = 3.0, 8.0  # ascents
READ_PAGE, READ_LINE = 0.75, 0.3  # the share of their length that lies under sure words
LEAST_UNREAD = 0.15  # of the length of a page's long lines
FIRST_LINES, MOST_LINES = 3, 14  # that a network tries, and that it reads if it knows them
FOREIGN = 0.4  # nats of doubt for each character, from which a network does not know a script; mostly it has 0.6
FAMILIAR = 0.2  # the same, under which it does even if no frequent words bear that out
CLEAR_LEAD = 0.55  # of the next best network's doubt, under which the same holds
FAMILIAR_SQUARES = 0.06  # Among so many characters, some are like any blot.
PLAINLY_LATIN = 0.8  # the share of ASCII in what a family's network reads
OWN_SHARE = 0.5  # of the letters that a family's network reads, those that must be of its scripts


class Glance(NamedTuple):
    text: str
    doubt: float
    """Nats for each character."""

    def share_of(self, letters: str) -> float:
        return len(re.findall(letters, self.text)) / max(len(self.text), 1)


def longest(lines: Iterable[TextLine], count: int) -> list[TextLine]:
    return sorted(lines, key=lambda line: (line.left - line.right) / line.ascent)[:count]


def glance(network: LineNetwork, lines: Sequence[TextLine], grey: Bytes, family: Family | None = None) -> Glance:
    answers = network.read([cut_strip(grey, line, framing=family.framing if family else None) for line in lines])
    if family and family.scripts[0] in RIGHT_TO_LEFT:
        answers = [in_reading_order(frames, network.classes)[0] for frames in answers]
    text = " ".join(map(network.best_text, answers))
    return Glance(text, -sum(float(frames.max(axis=1).sum()) for frames in answers) / max(length_of(text), 1))


def unread_lines(learned: Sequence[TextLine], page: Page) -> list[TextLine]:
    """The long lines with hardly a sure word, if they are more than a few of the page's."""
    sure = [word for word in page.words if word.confidence >= SURE_WORD]
    length = sum(line.right - line.left for line in learned)
    if sum(abs(complex(*word.end) - complex(*word.start)) for word in sure) >= READ_PAGE * length:
        return []
    long = [line for line in learned if line.learned >= SURE_LINE and line.right - line.left > LONG_LINE * line.ascent]
    if not long:
        return []
    tracks = tracks_of(long, page.width, page.height)
    is_read = touches(tracks.squares(), Boxes(*np.array([word.box for word in sure], np.float64).reshape(-1, 4).T))
    unread = total(tracks.line, tracks.length * is_read, len(long)) < READ_LINE * tracks.lengths
    enough = tracks.lengths[unread].sum() >= LEAST_UNREAD * tracks.lengths.sum()
    return [line for line, chosen in zip(long, unread, strict=True) if chosen and enough]


def languages_of(
    lines: Sequence[TextLine],
    grey: Bytes,
    families: Sequence[Family | None],
    open_network: Callable[[Path], LineNetwork],
) -> tuple[Language, ...]:
    """Those of the family whose network reads the lines best, if it reads them. None stands for the alphabets.

    The finder takes some lines of these scripts to be upside down, so each way up is tried by itself.
    """
    lines = [line for line in lines if line.right - line.left > WORD * line.ascent]
    turns = Counter(line.turn for line in lines).most_common(2)
    ways = [[line for line in lines if line.turn == turn] for turn, _ in turns]
    for way in ways + [[upside_down(line, *grey.shape[::-1]) for line in way] for way in ways[:1]]:
        if (found := _languages_of(way, grey, families, open_network)) is not None:
            return found
    squares = [family for family in families if family and family.is_square]
    for way, turn in product(ways, (1, 3)):  # as columns
        columns = [posed(line, (line.turn + turn) % 4, *grey.shape[::-1]) for line in way]
        if found := _languages_of(columns, grey, squares, open_network):
            return found
    return ()


def _languages_of(
    lines: Sequence[TextLine],
    grey: Bytes,
    families: Sequence[Family | None],
    open_network: Callable[[Path], LineNetwork],
) -> tuple[Language, ...] | None:
    """Empty for lines that are plainly Latin, such as codes; None if no network knows them this way up."""
    lines, tried, doubts = longest(lines, MOST_LINES), [], []
    for family in families:
        network = open_network(shipped_of(family) if family else SHIPPED)
        first = glance(network, lines[:FIRST_LINES], grey, family)
        doubts.append(first.doubt)
        own = len(OTHER_SCRIPT.findall(first.text)) >= OWN_SHARE * sum(map(is_letter, first.text)) > 0
        if first.doubt < FAMILIAR and None not in families and first.share_of("[!-~]") > PLAINLY_LATIN:
            return ()
        if first.doubt < FOREIGN and (own or not family):
            tried.append((first, network, family))
    if not tried:
        return None
    first, network, family = min(tried, key=lambda one: one[0].doubt)
    rest = glance(network, lines[FIRST_LINES:], grey, family)
    words, scripts = f"{first.text} {rest.text}".split(), family.scripts if family else ALPHABETS
    found = detect_languages(words, scripts)
    familiar = max(FAMILIAR, CLEAR_LEAD * sorted(doubts)[1]) if doubts[1:] else FAMILIAR
    familiar = FAMILIAR_SQUARES if family and family.is_square else min(familiar, FOREIGN)
    if family and not found and max(first.doubt, rest.doubt) < familiar:
        return (likeliest_language(words, scripts),)
    return found or None


def has_other_script(page: Page) -> bool:
    """Whether a sure word is in another script than Latin, Cyrillic or Greek."""
    return any(word.confidence >= SURE_WORD and OTHER_SCRIPT.findall(word.text)[1:] for word in page.words)


def without_noise(blocks: Iterable[Block]) -> tuple[Block, ...]:
    """Only the lines that read well, of a page with a script that was not read."""
    kept = []
    for block in blocks:
        if (lines := tuple(filter(_reads_well, block.lines))) == block.lines:
            kept.append(block)
        elif lines:
            kept.append(Block("text", enclosing([line.box for line in lines]), lines))
    return tuple(kept)


def _reads_well(line: Line) -> bool:
    """Foreign letters pass for short words and figures, so those do not count."""
    words = (word for word in line.words if word.confidence >= CERTAIN_WORD)
    sure = sum(length_of(word.text) for word in words if length_of(word.text.strip(EDGE_MARKS)) > 2)
    return 2 * sure > sum(length_of(word.text) for word in line.words)
