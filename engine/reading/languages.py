"""The languages that a document is read in: those asked for, or those that its first page with enough text shows.

One network reads a page. Where the languages need several, each page gets the one whose script it is in.
"""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from scanwright.engine.language.catalogue import LANGUAGES, Language
from scanwright.engine.language.detection import detect_languages
from scanwright.engine.language.squares import letters_of
from scanwright.engine.network.alphabet import LONG_S
from scanwright.engine.network.families import FAMILIES, Family, family_in, family_of
from scanwright.engine.network.model import SHIPPED, SHIPPED_OLD, LineNetwork, network_for
from scanwright.engine.reading.other_scripts import (
    FIRST_LINES,
    glance,
    has_other_script,
    languages_of,
    longest,
    unread_lines,
)
from scanwright.engine.reading.recogniser import Recogniser
from scanwright.engine.records import Bytes, EngineName, Page, TextLine

DETECTION_LINES = 40  # that are read to tell a document's language
FALLBACK = (LANGUAGES["eng"],)  # while `auto` has seen too little text to tell
FRAKTUR, POLYTONIC = LANGUAGES["deu_latf"], LANGUAGES["grc"]
UNFAMILIAR = 0.13  # nats of doubt for each character, from which old print is tried too; Fraktur has 0.2
ILLEGIBLE = 0.3  # the same for the networks of the other scripts
LONG_S_SHARE = 0.008  # of the characters; in old print it is about 0.03
GREEK_SHARE, POLYTONIC_SHARE = 0.1, 0.025  # the same for Greek letters, and for those with breathings and old accents
_GREEK_LETTERS, _POLYTONIC_LETTERS = "[α-ω]", "[\u1f00-\u1fff]"


class LanguageChoice:
    def __init__(self, asked: tuple[Language, ...], engine: EngineName, words: list[str], adapt: bool, threads: int):
        self._asked, self._is_known, self._engine = asked, bool(asked), engine
        self._open: Callable[[Path], LineNetwork] = cache(partial(LineNetwork, threads=threads))
        self._recogniser_for = partial(Recogniser, open_network=self._open, engine=engine, words=words, adapt=adapt)
        self._kept: dict[Family | None, Recogniser] = {}
        self._use(self._asked_with(family_in(asked)) or FALLBACK)

    def _use(self, languages: tuple[Language, ...]) -> Recogniser:
        family = family_in(languages)
        if family not in self._kept or self._kept[family].languages != languages:
            self._kept[family] = self._recogniser_for(languages)
        self.recogniser: Recogniser = self._kept[family]
        return self.recogniser

    def _asked_with(self, family: Family | None) -> tuple[Language, ...]:
        """The languages that its network reads."""
        if family is None:
            return tuple(language for language in self._asked if not family_of(language))
        own = [language for language in self._asked if family_of(language) is family]
        return (*own, *(language for language in self._asked_with(None) if language.script == "Latn")) if own else ()

    def choose(self, by_ink: list[TextLine], learned: list[TextLine], grey: Bytes) -> Recogniser:
        """The one to read a page with first."""
        if not self._is_known:
            found = self._detect(longest(by_ink or learned, DETECTION_LINES), learned, grey)
            self._is_known = bool(found)
            return self._use(found or FALLBACK)
        # Only a family's network sees its few words on a Latin page.
        family = self.recogniser.family or family_in(self._asked)
        return self._use(self._asked_with(family)) if self._asked and family else self.recogniser

    def reconsider(self, page: Page, learned: list[TextLine], grey: Bytes) -> Recogniser | Language | None:
        """After a first reading: one that reads the page better, or else the language that it should be asked for."""
        current = self.recogniser
        if found := self._other_languages(unread_lines(learned, page), grey):
            if not self._asked:
                self._is_known = True
                beside = detect_languages(page.text.split(), ["Latn"]) if family_in(found) else ()
                return self._use((*found, *beside))
            if found[0].script not in {language.script for language in self._asked}:
                return found[0]
            return self._use(self._asked_with(family_of(found[0])))
        if not current.family or not page.words or has_other_script(page):
            return None
        if self._asked:
            return self._use(alphabetic) if (alphabetic := self._asked_with(None)) else None
        return self._use(self._detect(longest(learned, DETECTION_LINES), [], grey) or FALLBACK)

    def _other_languages(self, lines: list[TextLine], grey: Bytes) -> tuple[Language, ...]:
        """Those of the lines, if the languages at hand lack their script."""
        family = self.recogniser.family
        if not lines or (family and self._is_own_script(lines, grey, family)):
            return ()
        families = [*FAMILIES.values(), *[None] * bool(family)]
        found = languages_of(lines, grey, families, self._open)
        scripts = {"Latn", *(language.script for language in self.recogniser.languages)}
        return found if found and found[0].script not in scripts else ()

    def _is_own_script(self, lines: list[TextLine], grey: Bytes, family: Family) -> bool:
        """Whether the lines are only in poor print, which spares the other networks."""
        seen = glance(self._open(network_for(self.recogniser.languages)), longest(lines, FIRST_LINES), grey, family)
        letters = "".join(letters_of(language) for language in self.recogniser.languages if family_of(language))
        return seen.doubt < ILLEGIBLE and 2 * sum(one in letters for one in seen.text) > len(seen.text)

    def _detect(self, lines: list[TextLine], learned: list[TextLine], grey: Bytes) -> tuple[Language, ...]:
        modern = glance(self._open(SHIPPED), lines, grey)
        if modern.doubt > ILLEGIBLE and (other := languages_of(learned, grey, [*FAMILIES.values()], self._open)):
            return other
        found = tuple(language for language in detect_languages(modern.text.split()) if not language.old_print)
        if self._engine == "classic" or (modern.doubt < UNFAMILIAR and modern.share_of(_GREEK_LETTERS) < GREEK_SHARE):
            return found
        old = glance(self._open(SHIPPED_OLD), lines, grey)
        in_old = detect_languages(old.text.replace(LONG_S, "s").split())
        if in_old and old.doubt < modern.doubt and old.share_of(LONG_S) > LONG_S_SHARE:
            others = [language for language in in_old if language.code != FRAKTUR.includes]
            return (*others, FRAKTUR) if in_old[0] in others else (FRAKTUR, *others)
        if old.doubt < min(modern.doubt, ILLEGIBLE) and old.share_of(_POLYTONIC_LETTERS) > POLYTONIC_SHARE:
            return (POLYTONIC, *(language for language in in_old if language.script != POLYTONIC.script))
        return found

    def forget(self) -> None:
        for recogniser in self._kept.values():
            recogniser.forget()
        self._is_known = bool(self._asked)
