"""The shipped line networks: a record for each, and which of them reads which languages."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from scanwright.engine.language.catalogue import ALPHABETS, CJK_SCRIPTS, Language
from scanwright.engine.language.folding import UNREAD_MARKS
from scanwright.engine.network import alphabet, script_classes
from scanwright.engine.network.strip import ALPHABETIC, Framing

DATA = Path(__file__).parents[1] / "data"
PACK_NETWORK = "network.onnx"
"""The file in a pack's folder that holds its network."""


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    scripts: tuple[str, ...]
    file: str
    list_classes: Callable[[], tuple[str, ...]]
    """Gives the classes that it is trained with. A trained file lists its own."""
    framing: Framing = ALPHABETIC
    second_pass_file: str = ""
    """A larger network with the same classes. Without one, the second pass uses the first network again."""

    @property
    def path(self) -> Path:
        return DATA / self.file

    @cached_property
    def classes(self) -> tuple[str, ...]:
        return self.list_classes()

    @cached_property
    def known(self) -> frozenset[str]:
        return frozenset(self.classes)

    @cached_property
    def one_class(self) -> re.Pattern[str]:
        """A pattern that cuts a text into classes, some of which have several characters."""
        return re.compile("|".join([*(name for name in self.classes if len(name) > 1), f"[^{UNREAD_MARKS}]"]))


def _model(name: str, scripts: tuple[str, ...], classes: tuple[str, ...], framing: Framing = ALPHABETIC) -> Model:
    return Model(name, scripts, f"network_{name}.onnx", lambda: classes, framing)


LATIN = Model("latin", ALPHABETS, "network.onnx", lambda: alphabet.CLASSES, second_pass_file="network_large.onnx")
"""Reads Cyrillic and Greek too."""
OLD = _model("old", ALPHABETS, alphabet.OLD_CLASSES)
"""Reads Fraktur and polytonic Greek."""
CJK = Model("cjk", CJK_SCRIPTS, "network_cjk.onnx", script_classes.cjk_classes, Framing(1.42, -0.22, 0.9, bare=0.08))
OTHER_SCRIPTS = (
    _model("semitic", ("Arab", "Hebr"), script_classes.SEMITIC, Framing(1, 0.14, 1.2, 0.3)),
    _model("devanagari", ("Deva",), script_classes.DEVANAGARI, Framing(1.15, 0.05, 1.12)),
    _model("dravidian", ("Taml", "Knda", "Telu"), script_classes.DRAVIDIAN, Framing(1.12, 0.1, 1.2)),
    _model("bengali", ("Beng",), script_classes.BENGALI, Framing(1.1, 0.05, 1.12)),
    _model("thai", ("Thai",), script_classes.THAI, Framing(1, 0, 1.2)),
    CJK,
)
MODELS = {model.name: model for model in (LATIN, OLD, *OTHER_SCRIPTS)}

Languages = tuple[Language, ...]


def model_of(language: Language) -> Model:
    if language.model:
        return MODELS[language.model]
    return next(model for model in MODELS.values() if language.script in model.scripts)


def model_for(languages: Sequence[Language]) -> Model:
    """Return the model that reads a group of languages. Every model reads Latin letters."""
    return next((model for model in map(model_of, languages) if model is not LATIN), LATIN)


def in_alphabets(languages: Sequence[Language]) -> Languages:
    """Return those of the languages that are written in Latin, Cyrillic or Greek letters."""
    return tuple(language for language in languages if language.script in ALPHABETS)


def grouped_by_model(languages: Sequence[Language]) -> list[Languages]:
    """Part the languages into the groups that one model reads, with the alphabets last.

    The languages in Latin letters also join every other group, whose lines may quote them.
    """
    alphabetic = in_alphabets(languages)
    latin = [language for language in alphabetic if language.script == "Latn"]
    models = dict.fromkeys(model_of(language) for language in languages if language not in alphabetic)
    groups = [(*(language for language in languages if model_of(language) is model), *latin) for model in models]
    return [*groups, alphabetic] if alphabetic else groups


def network_files(languages: Sequence[Language]) -> tuple[Path, Path]:
    """Return the networks of the first and the second pass for a group of languages. A pack's serves for both."""
    model = model_for(languages)
    for language in languages:
        if language.pack and language.script in model.scripts and (language.pack / PACK_NETWORK).exists():
            return language.pack / PACK_NETWORK, language.pack / PACK_NETWORK
    return model.path, DATA / (model.second_pass_file or model.file)
