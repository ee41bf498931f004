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
    """On the client, for messages."""
    content: bytes
    pages: int
    formats: tuple[str, ...]
    separate: bool


class Made(NamedTuple):
    """One document."""

    files: dict[str, bytes]
    """By format."""
    notes: list[Note]
    """Those without a source are about the document itself."""


class Answer(NamedTuple):
    documents: list[Made]
    failures: list[Failure]
    ends_batch: bool = False
    """True if the failure is not this file's, and every other would meet it too."""


def packed(recipe: Recipe) -> bytes:
    """With the files of the trained packs that it names."""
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


def unpacked(parcel: bytes, folder: Path) -> Recipe:
    """Its packs are laid out in that folder."""
    recipe, packs = pickle.loads(parcel)
    places = {pack: folder / f"pack-{number}" for number, pack in enumerate(packs)}
    for pack, place in places.items():
        place.mkdir()
        for name, content in packs[pack].items():
            (place / name).write_bytes(content)
    return replace(recipe, language=tuple(str(places.get(name, name)) for name in recipe.language))
