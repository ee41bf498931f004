"""What goes from the client to the process that reads, and what comes back."""

import pickle
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.batch.progress import Failure
from scanwright.daemon.batch.recipe import Recipe
from scanwright.daemon.errors import InputError
from scanwright.engine.formats.facts import Note
from scanwright.engine.language.catalogue import parse_languages, spell_languages


class Order(NamedTuple):
    path: Path
    """The path on the client, for messages."""
    content: bytes
    pages: int
    formats: tuple[str, ...]
    numbered: bool


class Made(NamedTuple):
    """One document."""

    files: dict[str, list[bytes]]
    """The contents of its files, by format. Only images of pages are more than one."""
    notes: list[Note]
    """Notes without a source are about the document itself."""


class Answer(NamedTuple):
    documents: list[Made]
    failures: list[Failure]
    ends_batch: bool = False
    """True if the failure is not this file's, and every other would meet it too."""


def packed(recipe: Recipe) -> bytes:
    """Pickle the recipe, with the files of the trained packs that it names."""
    languages = parse_languages(recipe.language)
    try:
        packs = {
            str(pack): {file.name: file.read_bytes() for file in pack.iterdir() if file.is_file()}
            for language in languages
            if (pack := language.pack)
        }
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from error
    return pickle.dumps((replace(recipe, language=tuple(spell_languages(languages))), packs))


def unpacked(packed_recipe: bytes, folder: Path) -> Recipe:
    """Return the recipe, with its packs laid out in that folder."""
    recipe, packs = pickle.loads(packed_recipe)
    places = {pack: folder / f"pack-{number}" for number, pack in enumerate(packs)}
    for pack, place in places.items():
        place.mkdir()
        for name, content in packs[pack].items():
            (place / name).write_bytes(content)
    return replace(recipe, language=tuple(str(places.get(name, name)) for name in recipe.language))
