"""Decodes the scripts whose classes are shapes, which each language spells in its own way."""

from collections.abc import Sequence
from functools import cached_property

from scanwright.engine.language.catalogue import ALPHABETS, LANGUAGES, Language
from scanwright.engine.language.folding import OTHER_SCRIPT, is_letter
from scanwright.engine.network.decoding import Decoder
from scanwright.engine.network.script_classes import spellings

LATER_LANGUAGE = 0.2
"""Nats for a spelling that the first language lacks. It settles only what no lexicon does, such as the digits."""
FOREIGN_LETTER = 1.5
"""Nats for a letter of the network's that none of the languages has."""
OWN_LETTER = -2.5
"""Nats for one that Arabic lacks and they have: it is commoner in them than in the network's mixed training."""
_EVERYONES = {*LANGUAGES["ara"].letters, *LANGUAGES["heb"].letters, *LANGUAGES["eng"].letters}


class ShapedDecoder(Decoder):
    @cached_property
    def _own(self) -> list[Language]:
        return [language for language in self._languages if language.script not in ALPHABETS]

    def _spellings(self, classes: Sequence[str], languages: Sequence[Language]) -> list[dict[str, float]]:
        letters = {letter for language in languages for letter in language.letters}
        return [self._spelt(name, letters) for name in classes]

    def _spelt(self, name: str, letters: set[str]) -> dict[str, float]:
        # Hebrew has no say in how an Arabic shape is spelled.
        concerned = [one for one in self._own if one.script == "Arab"] or self._own
        costs: dict[str, float] = {}
        for place, language in enumerate(concerned):
            for spelling in spellings(name, language):
                foreign = bool(OTHER_SCRIPT.match(spelling)) and is_letter(spelling[0]) and spelling[0] not in letters
                own = language.script == "Arab" and name.isalpha() and name in letters - _EVERYONES
                costs.setdefault(spelling, LATER_LANGUAGE * bool(place) + FOREIGN_LETTER * foreign + OWN_LETTER * own)
        return costs
