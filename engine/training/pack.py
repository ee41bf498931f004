"""Trains a user's pack: the classic tables, the fine-tuned line network and a lexicon, in one folder of data files.

Ordinary fonts found on the machine are trained along with the user's, so that the pack goes on reading the rest of the
page. It still reads other print less well than the shipped data, which saw hundreds of fonts.
"""

import json
import math
import re
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

from scanwright.engine.errors import OutputError
from scanwright.engine.language.building import build_vocabulary
from scanwright.engine.language.catalogue import ALPHABETS, PACK_MANIFEST, PACK_VERSION, Language, with_included
from scanwright.engine.language.lexicon import PACK_WORDS
from scanwright.engine.network.alphabet import CHARACTERS, LONG_S
from scanwright.engine.network.models import OLD, PACK_NETWORK, Model, grouped_by_model, model_for, model_of
from scanwright.engine.shapes.table_file import PACK_TABLES, TrainedShapes, letters_of, load_shapes, save_shapes
from scanwright.engine.training.data.common_words import vocabulary_of
from scanwright.engine.training.data.font_files import FontError, installed_fonts
from scanwright.engine.training.data.glyphs import Face
from scanwright.engine.training.data.lines import HABITS, LineMaker
from scanwright.engine.training.data.texts import Vocabulary
from scanwright.engine.training.tables import SYMBOLS, TableFont, joined_shapes, train_tables

Progress = Callable[[str, float], object]
"""Hears the name of a stage and how far it is, from 0 to 1."""

OWN_SHARE = 0.65
"""The share of training lines in the user's fonts."""
OWN_WORDS_SHARE = 0.1
"""The share of training lines made of the user's words."""
RATE = 0.3
"""The share of the first training's peak learning rate."""
LEAST_COVERAGE = 0.4
"""The share of a language's letters that a font must have. A font of capitals alone has half."""
CALIBRATION_LINES = 100
_ORDINARY = re.compile(
    r"(Liberation(Serif|Sans|Mono)|DejaVu(Serif|Sans|SansMono)|Noto(Serif|Sans)|Nimbus(Roman|Sans|MonoPS)|C059|P052"
    r"|Carlito)(-Regular|-Roman|-Bold|-Italic)?\.[ot]tf"
)


def ordinary_fonts() -> list[Path]:
    return installed_fonts(_ORDINARY)


def train_pack(
    folder: Path,
    fonts: Sequence[Path],
    words: Sequence[str],
    languages: Sequence[Language],
    seconds: float,
    seed: int = 0,
    progress: Progress = lambda stage, share: None,
) -> None:
    """The pack builds on the first language. `seconds` go to the network. Without fonts, it is a lexicon alone.

    An earlier pack in `folder` is replaced once the new one is complete; any other folder must be empty.
    """
    languages = grouped_by_model(languages)[-1 if languages[0].script in ALPHABETS else 0]
    model = model_for(languages)
    own, shaped = [], None
    if model.scripts == ALPHABETS:
        own = [_checked_face(path, languages[0]) for path in fonts]
    elif fonts:
        shaped = _shaped_maker(model, fonts, words, languages)
    if folder.exists() and not (folder / PACK_MANIFEST).is_file() and (folder.is_file() or any(folder.iterdir())):
        raise OutputError(f"{folder} exists and is not a pack. Name a new or an empty folder.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".train-", dir=folder if folder.exists() else folder.parent) as name:
        staging = Path(name)
        if words:
            build_vocabulary(dict.fromkeys(words, 1)).save(staging / PACK_WORDS)
        if shaped:
            _tune_network(model.path, shaped, seconds, seed, staging / PACK_NETWORK, progress)
        if own:
            others = [Face(path) for path in ordinary_fonts()]
            maker = _line_maker(own, others, words, languages)
            _tune_network(model.path, maker, seconds, seed, staging / PACK_NETWORK, progress)
            save_shapes(_shapes(own, others, languages, progress), staging / PACK_TABLES)
        manifest = {"version": PACK_VERSION, "language": languages[0].code, "fonts": [path.name for path in fonts]}
        (staging / PACK_MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n")
        folder.mkdir(exist_ok=True)
        for file in (PACK_WORDS, PACK_NETWORK, PACK_TABLES, PACK_MANIFEST):
            if (staging / file).exists():
                (staging / file).replace(folder / file)
            else:
                (folder / file).unlink(missing_ok=True)


def _checked_face(path: Path, language: Language) -> Face:
    face, letters = Face(path), letters_of(language)
    if sum(face.glyph(letter) is not None for letter in letters) < LEAST_COVERAGE * len(letters):
        raise FontError(f"{path} lacks most letters of {language.name}. Is it a symbol font, or for another language?")
    return face


def _line_maker(own: list[Face], others: list[Face], words: Sequence[str], languages: Sequence[Language]) -> LineMaker:
    faces = [(face, OWN_SHARE / len(own)) for face in own] + [(face, (1 - OWN_SHARE) / len(others)) for face in others]
    languages = with_included(languages)
    if any(model_of(language) is OLD and language.script == "Latn" for language in languages):
        for face in own:
            face.long_s = float(LONG_S in face.characters)
    vocabularies = [(vocabulary_of(language), 1 / len(languages)) for language in languages]
    if readable := [(word, 1.0) for word in words if set(word) <= set(CHARACTERS) and len(word) <= 40]:
        vocabularies.append((Vocabulary(languages[0], readable), OWN_WORDS_SHARE))
    return LineMaker(dict.fromkeys(HABITS, faces), vocabularies, least_coverage=LEAST_COVERAGE)


def _shaped_maker(
    model: Model, fonts: Sequence[Path], words: Sequence[str], languages: Sequence[Language]
) -> LineMaker:
    """The classic reader takes no part in these scripts, so their packs have no tables."""
    from scanwright.engine.training.data.shaped.pack_lines import pack_line_maker

    own = [language for language in languages if model_of(language) is model]
    return pack_line_maker(model, own, fonts, ordinary_fonts(), words, OWN_SHARE, OWN_WORDS_SHARE)


def _tune_network(base: Path, maker: LineMaker, seconds: float, seed: int, target: Path, progress: Progress) -> None:
    # PyTorch takes seconds to import, which neither a refusal nor a pack of words alone should wait for.
    from scanwright.engine.training.loop import Trainer, rate_at
    from scanwright.engine.training.recogniser.graph import export
    from scanwright.engine.training.recogniser.network import load_weights, weights_of
    from scanwright.engine.training.recogniser.objective import LineObjective

    network = load_weights(weights_of(base))
    trainer, random = Trainer(network, LineObjective(network.classes, maker.make), seed), Random(seed)
    typical = [maker.make(random).pixels for _ in range(CALIBRATION_LINES)]
    began = time.monotonic()
    while (share := (time.monotonic() - began) / seconds) < 1:
        progress("network", share)
        trainer.step(RATE * rate_at(share))
    export(trainer.averaged, typical, target)


def _shapes(own: list[Face], others: list[Face], languages: Sequence[Language], progress: Progress) -> TrainedShapes:
    """New tables for the classes that the user's outline fonts have, and the shipped ones for the rest."""
    shipped, outlines = load_shapes(), [face for face in own if not face.raster]
    if not outlines:
        return shipped
    # Listed several times, the user's fonts make up a third of the samples, which gives them the pruner's full weight.
    faces = outlines * math.ceil(max(len(others), 1) / 2 / len(outlines)) + others
    letters = sorted({letter for language in languages for letter in letters_of(language)})
    letters = [letter for letter in letters if any(letter in face.characters for face in outlines)]
    names = [*letters, *SYMBOLS]
    fonts = [TableFont(face.path, face.characters) for face in faces]
    new = train_tables(fonts, letters, lambda name: progress("tables", names.index(name) / len(names)))
    return joined_shapes(new, shipped)
