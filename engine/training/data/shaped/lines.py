"""Makes a model's training lines. They are worn, scanned and cut as the Latin ones are, and some are Latin."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from random import Random

from scanwright.engine.language.catalogue import CJK_SCRIPTS, Language
from scanwright.engine.language.cjk import letters_of
from scanwright.engine.network.models import CJK, Model
from scanwright.engine.records import Floats
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.lines import LineMaker
from scanwright.engine.training.data.shaped.cjk_setting import typeset_cjk
from scanwright.engine.training.data.shaped.cjk_texts import CjkVocabulary, invent_cjk
from scanwright.engine.training.data.shaped.conventions import CONVENTIONS
from scanwright.engine.training.data.shaped.faces import ShapedFace
from scanwright.engine.training.data.shaped.texts import ScriptVocabulary, invent_shaped
from scanwright.engine.training.data.shaped.typesetting import typeset_shaped
from scanwright.engine.training.data.texts import Vocabulary
from scanwright.engine.training.data.typesetting import Process, Setting

BOOK_SHARE = 0.65
SHORT_SHARE = 0.15
CROSSED_SHARE = 0.5
"""The share that these lines get of the rules, streaks and stamps that run through Latin lines."""
LEAST_COVERAGE = 0.9
"""The share of a language's letters that a face must have to print it."""


class ShapedLineMaker(LineMaker):
    leading, fineness = 1.35, 1.5

    def __init__(
        self,
        model: Model,
        faces: Sequence[tuple[str, ShapedFace, float]],
        vocabularies: Sequence[tuple[Vocabulary, float]],
        latin_faces: Mapping[Process, Sequence[tuple[Face, float]]],
    ) -> None:
        """Take faces with their scripts and shares. One of the vocabularies must be in Latin letters."""
        super().__init__(latin_faces, vocabularies)
        self.framing, self._model = model.framing, model
        self._latin = next(one for one, _ in vocabularies if one.language.script == "Latn")
        self._shaped = {
            one.language: [
                (face, share)
                for script, face, share in faces
                if script == one.language.script and prints(face, one.language)
            ]
            for one, _ in vocabularies
            if one.language.script in model.scripts
        }
        self._companions: dict[Face, ShapedFace] = {}

    def _conditions(self, random: Random) -> tuple[Process, float]:
        """Return milder conditions than for Latin, as a dot that is lost leaves another letter."""
        return "book" if random.random() < BOOK_SHARE else "office", random.random() ** 1.7

    def _cross(self, random: Random, canvas: Floats, process: Process) -> bool:
        return random.random() < CROSSED_SHARE and super()._cross(random, canvas, process)

    def _classes(self, text: str) -> Sequence[str]:
        return tuple(self._model.one_class.findall(text))

    def _face(self, random: Random, process: Process, vocabulary: Vocabulary) -> Face:
        return super()._face(random, process, self._latin if vocabulary.language in self._shaped else vocabulary)

    def _set(self, random: Random, process: Process, vocabulary: Vocabulary) -> Setting:
        if not isinstance(vocabulary, ScriptVocabulary):
            return super()._set(random, process, vocabulary)
        language, short = vocabulary.language, random.random() < SHORT_SHARE
        figures = 0.4 if short else 0.35 if random.random() < 0.1 else 0.03 if language.spaced else 0.2
        text = invent_shaped(random, vocabulary, self._latin, 0 if short else random.randint(12, 44), figures)
        faces = self._three_faces(random, process, language)
        return typeset_shaped(random, self._noise, text, self._model, language, faces)

    def _three_faces(self, random: Random, process: Process, language: Language) -> list[ShapedFace]:
        own, other = random.choices(*zip(*self._shaped[language], strict=True), k=2)
        return [own, self._companion(random, process), other]

    def _companion(self, random: Random, process: Process) -> ShapedFace:
        """Return a face for the Latin letters and signs that a line's own lacks."""
        face = self._face(random, process, self._latin)
        if face not in self._companions:
            self._companions[face] = ShapedFace(face.path, "H", 0.9 / self._model.framing.size)
        return self._companions[face]


class CjkLineMaker(ShapedLineMaker):
    leading, fineness = 0.95, 1.65

    def _conditions(self, random: Random) -> tuple[Process, float]:
        """Return still milder conditions. A book's wear takes the hairlines, and here whole strokes are hairlines."""
        return "book" if random.random() < 0.25 else "office", random.random() ** 2

    def _set(self, random: Random, process: Process, vocabulary: Vocabulary) -> Setting:
        if not isinstance(vocabulary, CjkVocabulary):
            return super()._set(random, process, vocabulary)
        length = random.choice([0, 0, 2]) if random.random() < 0.25 else random.randint(5, 24)
        text = invent_cjk(random, vocabulary, self._latin, length, 0.4 if random.random() < 0.12 else 0.03)
        faces = self._three_faces(random, process, vocabulary.language)
        return typeset_cjk(random, self._noise, text, self._model, vocabulary.language, faces)


def line_maker_of(model: Model) -> type[ShapedLineMaker]:
    return CjkLineMaker if model is CJK else ShapedLineMaker


def vocabulary_for(language: Language, words: Sequence[tuple[str, float]]) -> Vocabulary:
    return (CjkVocabulary if language.script in CJK_SCRIPTS else ScriptVocabulary)(language, words)


def face_for(path: Path, script: str) -> ShapedFace:
    return ShapedFace(path, CONVENTIONS[script].probe, CONVENTIONS[script].height)


def prints(face: ShapedFace, language: Language) -> bool:
    letters = [letter for letter in letters_of(language) if letter.isprintable()]
    return len(face.characters.intersection(letters)) >= LEAST_COVERAGE * len(letters)
