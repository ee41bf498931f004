"""Which files go into which document, and under what name. No output ever takes the place of an input."""

import itertools
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.errors import InputError, UsageError
from scanwright.drivers.images.kinds import files_in
from scanwright.engine.formats.suffixes import SUFFIXES, format_of


class Source(NamedTuple):
    path: Path
    stem: Path
    """Its name without the suffix, under the sub-folders that lie between it and the folder it was found in."""


class Document(NamedTuple):
    files: list[Path]
    targets: dict[str, Path]
    renamed: bool = False
    """True when the input's own stem could not be used."""
    separate: bool = False
    """True when each item on its pages makes a document, under the names of `names_of`."""
    protected: frozenset[tuple[int, int]] = frozenset()
    """The identities of the inputs, whose names those must not take."""


def find_sources(paths: Iterable[Path], out_dir: Path | None, failed: Callable[[Exception], None]) -> list[Source]:
    sources = []
    for path in paths:
        try:
            if not path.is_dir():
                sources.append(Source(path, Path(path.stem)))
            elif files := list(files_in(path, without=out_dir)):
                sources += [Source(file, file.parent.relative_to(path) / file.stem) for file in files]
            else:
                failed(InputError(f"{path}: the folder holds no images or PDFs"))
        except OSError as error:
            failed(InputError(f"{path}: {(error.strerror or str(error)).lower()}"))
    return sources


def one_document(sources: Sequence[Source], output: Path, formats: Sequence[str], inputs: Iterable[Path]) -> Document:
    """The suffix of `output` picks a format; further `formats` go beside it."""
    if output.is_dir():
        raise UsageError(f"{output} is a folder; use --out-dir for one document per file, or name a file after -o")
    if not (chosen := format_of(output)):
        raise UsageError(f"{output}: the suffix picks the format, and must be one of {', '.join(SUFFIXES.values())}")
    targets = {name: output.with_suffix(SUFFIXES[name]) for name in formats} | {chosen: output}
    protected = _identities(inputs)
    for target in targets.values():
        if _identities([target]) & protected:
            raise UsageError(f"{target} is one of the inputs, which are never overwritten; choose another name")
    return Document([source.path for source in sources], targets)


def document_per_file(
    sources: Sequence[Source], folder: Path, formats: Sequence[str], inputs: Iterable[Path]
) -> list[Document]:
    """`folder/<stem>.<format>`. Where that is an input, or an earlier file has the stem, it is `<stem>-2` and so on."""
    protected = _identities(inputs)
    reserved = {_spelling(source.stem) for source in sources}
    used: set[str] = set()
    documents = []
    for source in sources:
        for number in itertools.count(1):
            stem = source.stem if number == 1 else Path(f"{source.stem}-{number}")
            targets = {name: folder / f"{stem}{SUFFIXES[name]}" for name in formats}
            taken = _spelling(stem) in used or (number > 1 and _spelling(stem) in reserved)
            if not taken and not _identities(targets.values()) & protected:
                break
        used.add(_spelling(stem))
        documents.append(Document([source.path], targets, renamed=number > 1))
    return documents


def for_separate_items(documents: Iterable[Document], inputs: Iterable[Path]) -> list[Document]:
    protected = frozenset(_identities(inputs))
    return [document._replace(separate=True, protected=protected) for document in documents]


def names_of(document: Document) -> Iterator[dict[str, Path]]:
    """Its targets. Separate items get `<stem>-1` and so on: as all then end in a number, two files' never meet."""
    if not document.separate:
        yield document.targets
        return
    for number in itertools.count(1):
        targets = {name: path.with_stem(f"{path.stem}-{number}") for name, path in document.targets.items()}
        if not _identities(targets.values()) & document.protected:
            yield targets


def main_file(targets: dict[str, Path]) -> Path:
    """The one by which a note names the document."""
    return targets.get("pdf") or next(iter(targets.values()))


def _spelling(stem: Path) -> str:
    """Network shares and memory sticks do not tell letter cases apart."""
    return unicodedata.normalize("NFC", str(stem)).casefold()


def _identities(paths: Iterable[Path]) -> set[tuple[int, int]]:
    """Device and inode of those that exist, which see through links and other spellings of a path."""
    identities = set()
    for path in paths:
        try:
            status = path.resolve().stat()
        except (OSError, RuntimeError):
            continue
        identities.add((status.st_dev, status.st_ino))
    return identities
