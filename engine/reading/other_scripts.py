"""Notices print in a script that none of the page's recognisers reads.

The detector knows lines of any script. Where it is sure of long lines and the recognisers are not, the other networks
each try a few. A page that reads well pays next to nothing for this, since its long lines have to be recognised anyway.
"""

from collections.abc import Sequence

import numpy as np

from scanwright.engine.layout.groups import total
from scanwright.engine.layout.turning import longest, total_width
from scanwright.engine.network.models import LATIN, OTHER_SCRIPTS, Languages
from scanwright.engine.reading.script_detection import FIRST_LINES, ScriptDetector, is_mostly_other_script
from scanwright.engine.recognition.recogniser import LineRecogniser, RoutedLine
from scanwright.engine.records import Flags, TextLine
from scanwright.engine.selection.detected_page import DetectedPage
from scanwright.engine.selection.tracks import meetings, tracks_of

SURE_LINE = 0.75  # the detector's score
LONG_LINE = 8.0  # ascents
LEAST_UNREAD = 0.15  # of the length of a page's long lines
READ_LINE = 0.3  # the share of a line's length that legible lines must cover
ILLEGIBLE = 0.3  # nats for each character of the best path
FEWEST_CHARACTERS = 0.5  # for each ascent; a network may take foreign print for no text at all


def find_illegible(page: DetectedPage, routed: list[RoutedLine]) -> tuple[list[RoutedLine], list[TextLine]]:
    """Return the routed lines, some now with a result, and the long lines that none of them reads, if they are many."""
    long = [line for line in page.detected if line.detector_score >= SURE_LINE and line.length > LONG_LINE]
    routed, legible = list(routed), []

    def probe(numbers: list[int]) -> None:
        for number, one in zip(numbers, page.recognise([routed[number] for number in numbers]), strict=True):
            if _is_legible(one):
                legible.append(one.line)
            routed[number] = one

    wide = [number for number, one in enumerate(routed) if one.line.length > LONG_LINE]
    probe([n for n in wide if not routed[n].line.is_detected and routed[n].recogniser.writing.separate_letters])
    if total_width(legible) >= (1 - LEAST_UNREAD / 2) * total_width(long):
        return routed, []
    detected = [number for number in wide if routed[number].line.is_detected]
    covered = _covered([routed[number].line for number in detected], legible, page)
    probe([number for number, is_covered in zip(detected, covered, strict=True) if not is_covered])
    unread = [line for line, is_covered in zip(long, _covered(long, legible, page), strict=True) if not is_covered]
    enough = sum(line.length for line in unread) >= LEAST_UNREAD * sum(line.length for line in long)
    return routed, unread if enough else []


def other_languages(
    page: DetectedPage, detector: ScriptDetector, lines: list[TextLine], recognisers: Sequence[LineRecogniser]
) -> Languages:
    """Return the languages of the illegible lines, if they need a network that none of the recognisers has."""
    for recogniser in recognisers:
        if recogniser.model in OTHER_SCRIPTS:  # Poor print of a known script is not worth the other networks' time.
            own = recogniser.writing.lines_to_read(longest(lines, FIRST_LINES), page.turn, page.ink.grey)
            sample = detector.best_path(recogniser.model, own)
            if sample.doubt < ILLEGIBLE and is_mostly_other_script(sample.text):
                return ()
    only_alphabets = all(recogniser.writing.separate_letters for recogniser in recognisers)
    found = detector.languages_of(lines, OTHER_SCRIPTS if only_alphabets else (*OTHER_SCRIPTS, LATIN))
    known = {"Latn", *(script for recogniser in recognisers for script in recogniser.model.scripts)}
    return found if found and found[0].script not in known else ()


def _is_legible(one: RoutedLine) -> bool:
    lattices = one.recognition.lattices
    letters = max(lattices.characters, one.line.length)  # A CJK character counts for its width.
    return lattices.characters >= FEWEST_CHARACTERS * one.line.length and lattices.cost < ILLEGIBLE * letters


def _covered(lines: list[TextLine], others: list[TextLine], page: DetectedPage) -> Flags:
    if not lines or not others:
        return np.zeros(len(lines), np.bool_)
    tracks = tracks_of(lines, *page.size)
    met = meetings(tracks, tracks_of(others, *page.size))
    return total(met.first, met.of_first, len(lines)) >= READ_LINE * tracks.lengths
