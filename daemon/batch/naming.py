"""Which files go into which document, and under what name. No output ever takes the place of an input."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.batch.provenance import possible_sources
from scanwright.daemon.errors import InputError, UsageError
from scanwright.drivers.images.kinds import files_in
from scanwright.engine.formats.suffixes import PAGE_FORMATS, SUFFIXES, format_of

_PAGE_NUMBER = re.compile(r"-\d{3,}$")
_NUMBER = re.compile(r"-\d+$")


class Source(NamedTuple):
    path: Path
    stem: Path
    """The name without the suffix, under the sub-folders that lie between it and the folder it was found in."""


class Document(NamedTuple):
    files: list[Path]
    targets: dict[str, Path]
    renamed: bool = False
    """True when the input's own stem could not be used."""
    numbered: bool = False
    """True when its pages may make several documents, under the names of `names_of`."""
    protected: "Inputs | None" = None
    """The inputs, whose names those must not take."""


class Inputs:
    """The files that no output may replace."""

    def __init__(self, paths: Iterable[Path]) -> None:
        paths = list(paths)
        self._files = _identities(paths)
        self._like_pages = {_page_family(path) for path in paths if _PAGE_NUMBER.search(path.stem)}

    def clash_with(self, targets: dict[str, Path]) -> bool:
        """Tell whether a target is an input, or would be once its pages are numbered."""
        if _identities(targets.values()) & self._files:
            return True
        return any(_family(path) in self._like_pages for name, path in targets.items() if name in PAGE_FORMATS)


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
    """Name one document. The suffix of `output` picks a format; further `formats` go beside it."""
    if output.is_dir():
        raise UsageError(f"{output} is a folder; use --out-dir for one document per file, or name a file after -o")
    if not (chosen := format_of(output)):
        raise UsageError(f"{output}: the suffix picks the format, and must be one of {', '.join(SUFFIXES.values())}")
    targets = {name: output.with_suffix(SUFFIXES[name]) for name in formats} | {chosen: output}
    protected = Inputs(inputs)
    for name, target in targets.items():
        if protected.clash_with({name: target}):
            raise UsageError(f"{target} is one of the inputs, which are never overwritten; choose another name")
    return Document([source.path for source in sources], targets)


def document_per_file(
    sources: Sequence[Source],
    folder: Path,
    formats: Sequence[str],
    inputs: Iterable[Path],
    existing: Callable[[dict[str, Path]], Path | None] = lambda _: None,
) -> list[Document]:
    """Name each `folder/<stem>.<format>`, or `<stem>-2` and so on where that is an input or is another file's.

    `existing` finds an earlier result under such a name. The name then stays with the input that made that result.
    """
    protected = Inputs(inputs)
    reserved = {_spelling(source.stem) for source in sources}
    # The pages of `a` are `a-001` onwards, which must not be the result of another input.
    of_pages = set()
    if any(name in PAGE_FORMATS for name in formats):
        of_pages = {_PAGE_NUMBER.sub("", stem) for stem in reserved if _PAGE_NUMBER.search(stem)}
    by_stem = defaultdict(list)
    for source in sources:
        by_stem[_spelling(source.stem)].append(source.path)
    used: set[str] = set()

    def is_free(stem: Path, targets: dict[str, Path], source: Source) -> bool:
        spelling = _spelling(stem)
        if spelling in used or spelling in of_pages or protected.clash_with(targets):
            return False
        if result := existing(targets):
            rivals = {*by_stem.get(spelling, ()), *by_stem.get(_NUMBER.sub("", spelling), ())}
            makers = possible_sources(result, rivals)
            if source.path not in makers or len(makers) == 1:
                return source.path in makers
        return stem == source.stem or spelling not in reserved

    documents = []
    for source in sources:
        for number in itertools.count(1):
            stem = source.stem if number == 1 else Path(f"{source.stem}-{number}")
            targets = {name: folder / f"{stem}{SUFFIXES[name]}" for name in formats}
            if is_free(stem, targets, source):
                break
        used.add(_spelling(stem))
        documents.append(Document([source.path], targets, renamed=number > 1))
    return documents


def with_numbered_names(documents: Iterable[Document], inputs: Iterable[Path]) -> list[Document]:
    protected = Inputs(inputs)
    return [document._replace(numbered=True, protected=protected) for document in documents]


def names_of(document: Document) -> Iterator[dict[str, Path]]:
    """Yield the targets of each document. Several get `<stem>-1` onwards: all end in a number, so none can meet."""
    if not document.numbered:
        yield document.targets
        return
    for number in itertools.count(1):
        targets = {name: path.with_stem(f"{path.stem}-{number}") for name, path in document.targets.items()}
        if not (document.protected and document.protected.clash_with(targets)):
            yield targets


def main_file(targets: dict[str, Path]) -> Path:
    """Return the file by which a note names the document."""
    return targets.get("pdf") or next(iter(targets.values()))


def _spelling(stem: Path) -> str:
    """Network shares and memory sticks do not tell letter cases apart."""
    return unicodedata.normalize("NFC", str(stem)).casefold()


def _family(target: Path) -> tuple[frozenset[tuple[int, int]], str]:
    return frozenset(_identities([target.parent])), _spelling(Path(target.name))


def _page_family(page: Path) -> tuple[frozenset[tuple[int, int]], str]:
    return _family(page.with_name(_PAGE_NUMBER.sub("", page.stem) + page.suffix))


def _identities(paths: Iterable[Path]) -> set[tuple[int, int]]:
    """Return the device and inode of those that exist, which see through links and other spellings of a path."""
    identities = set()
    for path in paths:
        try:
            status = path.resolve().stat()
        except (OSError, RuntimeError):
            continue
        identities.add((status.st_dev, status.st_ino))
    return identities
