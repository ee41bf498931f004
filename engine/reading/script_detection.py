"""Tells the script and the language of some lines, by reading a few of them with each network."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from scanwright.engine.language.cjk import length_of
from scanwright.engine.language.detection import detect_languages, likeliest_language
from scanwright.engine.language.folding import OTHER_SCRIPT, is_letter
from scanwright.engine.layout.turning import longest, row_or_column, upside_down
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import CJK, LATIN, Languages, Model
from scanwright.engine.network.strip import cut_strip
from scanwright.engine.records import Bytes, TextLine
from scanwright.engine.scripts.writing_systems import writing_system_of

WORD = 3.0  # ascents
FIRST_LINES, MOST_LINES = 3, 14  # that a network tries, and that it reads if it knows them
FOREIGN = 0.4  # nats of doubt for each character, from which a network does not know a script; mostly it has 0.6
FAMILIAR = 0.2  # the same, under which it does even if no frequent words bear that out
CLEAR_LEAD = 0.55  # of the next best network's doubt, under which the same holds
FAMILIAR_CJK = 0.06  # Among so many characters, some are like any blot.
PLAINLY_LATIN = 0.8  # the share of ASCII in what another script's network reads
OWN_SHARE = 0.5  # of the letters that such a network reads, those that must be of its scripts


class BestPath(NamedTuple):
    """A greedy reading of some lines, with no lexicon."""

    text: str
    doubt: float
    """Nats for each character."""

    def share_of(self, letters: str) -> float:
        return len(re.findall(letters, self.text)) / max(len(self.text), 1)


class ScriptDetector:
    def __init__(self, grey: Bytes, open_network: Callable[[Path], LineNetwork]) -> None:
        self._grey, self._open = grey, open_network

    def best_path(self, model: Model, lines: Sequence[TextLine]) -> BestPath:
        network, writing = self._open(model.path), writing_system_of(model)
        outputs = network.read([cut_strip(self._grey, line, framing=model.framing) for line in lines])
        text = " ".join(network.best_text(writing.in_reading_order(frames, network.classes)) for frames in outputs)
        return BestPath(text, -sum(float(frames.max(axis=1).sum()) for frames in outputs) / max(length_of(text), 1))

    def languages_of(self, lines: Sequence[TextLine], models: Sequence[Model]) -> Languages:
        """Return the languages of the model that reads the lines best, or none if no model reads them.

        The page's orientation depends on its script, and is not known yet. So each way up is tried, and then columns.
        """
        lines, size = [line for line in lines if line.length > WORD], self._grey.shape[::-1]
        turns = Counter(line.turn for line in lines).most_common(2)
        ways = [[line for line in lines if line.turn == turn] for turn, _ in turns]
        for way in ways + [[upside_down(line, *size) for line in way] for way in ways[:1]]:
            if (found := self._languages_of(way, models)) is not None:
                return found
        if CJK in models:
            for way, turn in product(ways, (1, 3)):
                columns = [row_or_column(line, (line.turn + turn) % 4, *size) for line in way]
                if found := self._languages_of(columns, [CJK]):
                    return found
        return ()

    def _languages_of(self, lines: Sequence[TextLine], models: Sequence[Model]) -> Languages | None:
        """Return () for lines that are plainly Latin, such as codes, and None if no model knows them this way up."""
        lines, plausible, doubts = longest(lines, MOST_LINES), [], []
        for model in models:
            first = self.best_path(model, lines[:FIRST_LINES])
            doubts.append(first.doubt)
            if first.doubt < FAMILIAR and LATIN not in models and first.share_of("[!-~]") > PLAINLY_LATIN:
                return ()
            if first.doubt < FOREIGN and (model is LATIN or is_mostly_other_script(first.text)):
                plausible.append((first, model))
        if not plausible:
            return None
        first, model = min(plausible, key=lambda one: one[0].doubt)
        rest = self.best_path(model, lines[FIRST_LINES:])
        words = f"{first.text} {rest.text}".split()
        if found := detect_languages(words, model.scripts):
            return found
        if model is CJK:
            familiar = FAMILIAR_CJK
        else:
            familiar = min(max(FAMILIAR, CLEAR_LEAD * min(sorted(doubts)[1:], default=0)), FOREIGN)
        if model is not LATIN and max(first.doubt, rest.doubt) < familiar:
            return (likeliest_language(words, model.scripts),)
        return None


def is_mostly_other_script(text: str) -> bool:
    return len(OTHER_SCRIPT.findall(text)) >= OWN_SHARE * sum(map(is_letter, text)) > 0
