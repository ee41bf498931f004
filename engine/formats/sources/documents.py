"""Rewrites a document that has pages from other PDFs, so that all else in those files comes along.

The first such PDF becomes the document, and so keeps even the parts that nobody here has heard of. Of later ones come
the pages with their annotations and fields, the bookmarks, the attachments and the page labels.
"""

import contextlib
import itertools
import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import pikepdf
from pikepdf import Dictionary, Name

from scanwright.engine.errors import OutputError
from scanwright.engine.formats.facts import Facts, Note
from scanwright.engine.formats.sources.archival import describe, save_as_archival
from scanwright.engine.formats.sources.grafting import Graft, graft
from scanwright.engine.formats.sources.signatures import remove_signatures

_DAMAGE = (pikepdf.PdfError, pikepdf.PasswordError, AttributeError, LookupError, TypeError, ValueError, RuntimeError)
"""How pikepdf answers a structure that is not what it should be."""
_UNSIGNED = "The original is digitally signed, but the result is unsigned. Keep the original."
_UNENCRYPTED = (
    "The original is encrypted with an owner password, which may limit printing, copying or changes. "
    "The result is not encrypted, and has no such limits."
)


@dataclass
class _Run:
    """Pages of the document that come from one file, in its order. Only our own pages may lie between them."""

    path: Path
    pages: dict[int, Graft | None] = field(default_factory=dict)


class SourceDocuments:
    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self._own: dict[int, int] = {}
        """By their places in the document, the pages of our own file that are from no PDF."""

    def __len__(self) -> int:
        return len(self._own) + sum(len(run.pages) for run in self._runs)

    @property
    def has_any(self) -> bool:
        return bool(self._runs)

    def add(self, path: Path | None, index: int, how: Graft | None = None) -> None:
        """Every page of the document in turn: page `index` of `path`, or of our own file."""
        if path is None:
            self._own[len(self)] = index
            return
        if not self._runs or self._runs[-1].path != path or index <= next(reversed(self._runs[-1].pages)):
            self._runs.append(_Run(path))
        self._runs[-1].pages[index] = how

    def rewrite(self, file: BinaryIO, facts: Facts) -> list[Note]:
        """Rewrite `file`, a whole PDF of all the pages that were read, with what their sources hold."""
        notes: list[Note] = []
        grafts = [how for run in self._runs for how in run.pages.values()]
        with tempfile.TemporaryFile(dir=Path(file.name).parent) as joined:
            try:
                self._join(Path(file.name), joined, facts, notes)
            except _DAMAGE as error:
                sources = ", ".join(dict.fromkeys(str(run.path) for run in self._runs))
                if not all(how and how.replaces == "content" for how in grafts):
                    raise OutputError(f"a page of {sources} cannot be copied: {error}") from error
                loss = "Only the scans could be taken from the original, without its notes, fields or signatures"
                return [Note(f"{loss} ({error}). Keep the original.", warning=True)]
            file.seek(0)
            file.truncate()
            reason = _save_if_archival(joined, file, facts) if all(grafts) else "it has pages that are kept as they are"
            if reason:
                notes.append(Note(f"The result does not claim to be PDF/A: {reason}."))
                joined.seek(0)
                shutil.copyfileobj(joined, file)
        file.flush()
        return notes

    def _join(self, own_path: Path, target: BinaryIO, facts: Facts, notes: list[Note]) -> None:
        with contextlib.ExitStack() as stack:
            own = _opened(own_path, stack)
            first = self._runs[0]
            pdf = _grafted(first, own, stack, notes)
            whole = len(first.pages) == len(pdf.pages) == len(self)
            labels = [] if whole else _labels(pdf, first)
            for index in sorted(set(range(len(pdf.pages))) - set(first.pages), reverse=True):
                del pdf.pages[index]
            for run in self._runs[1:]:
                with contextlib.ExitStack() as briefly:  # a folder may hold more files than can be open at once
                    source = _grafted(run, own, briefly, notes)
                    pdf.add_pages_from(source, list(run.pages))
                    _copy_attachments(pdf, source)
                    labels += _labels(source, run)
            for place, index in self._own.items():
                pdf.pages.insert(place, own.pages[index])
                labels.insert(place, None)
            if any(label is not None for label in labels):
                _set_labels(pdf, labels)
            describe(pdf, own, facts)
            pdf.save(target, min_version="1.7", stream_decode_level=pikepdf.StreamDecodeLevel.none)


def _opened(path: Path, stack: contextlib.ExitStack) -> pikepdf.Pdf:
    try:
        return stack.enter_context(pikepdf.open(stack.enter_context(path.open("rb"))))
    except OSError as error:
        raise OutputError(f"a page of {path} cannot be copied: {error.strerror}") from error


def _grafted(run: _Run, own: pikepdf.Pdf, stack: contextlib.ExitStack, notes: list[Note]) -> pikepdf.Pdf:
    pdf = _opened(run.path, stack)
    for index, how in run.pages.items():
        page = pdf.pages[index]
        if how:
            graft(pdf, page, own, how)
    if pdf.is_encrypted:
        notes.append(Note(_UNENCRYPTED, warning=True, source=run.path))
    if remove_signatures(pdf):
        notes.append(Note(_UNSIGNED, warning=True, source=run.path))
    return pdf


def _save_if_archival(joined: BinaryIO, file: BinaryIO, facts: Facts) -> str | None:
    try:
        with pikepdf.open(joined) as pdf:
            return save_as_archival(pdf, file, facts)
    except _DAMAGE as error:
        return f"part of it is damaged ({error})"


def _copy_attachments(pdf: pikepdf.Pdf, source: pikepdf.Pdf) -> None:
    for name, attached in source.attachments.items():
        names = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
        copy = pdf.copy_foreign(source.make_indirect(attached.obj))
        if "/Names" not in pdf.Root:
            pdf.Root.Names = Dictionary()
        if "/EmbeddedFiles" not in pdf.Root.Names:
            pdf.Root.Names.EmbeddedFiles = pikepdf.NameTree.new(pdf).obj
        tree = pikepdf.NameTree(pdf.Root.Names.EmbeddedFiles)
        tree[next(name for name in names if name not in tree)] = copy


def _labels(pdf: pikepdf.Pdf, run: _Run) -> list[Dictionary | None]:
    """Return, for each page of the run, a range of labels that begins with its own."""
    tree = pikepdf.NumberTree(pdf.make_indirect(pdf.Root.PageLabels)) if "/PageLabels" in pdf.Root else {}
    ranges = dict(tree.items())

    def label(index: int) -> Dictionary | None:
        if (start := max((start for start in ranges if start <= index), default=None)) is None:
            return None
        result = Dictionary(St=int(ranges[start].get("/St", 1)) + index - start)
        if "/S" in ranges[start]:
            result.S = Name(str(ranges[start].S))
        if "/P" in ranges[start]:
            result.P = str(ranges[start].P)
        return result

    return [label(index) for index in run.pages]


def _set_labels(pdf: pikepdf.Pdf, labels: list[Dictionary | None]) -> None:
    tree = pikepdf.NumberTree.new(pdf)
    for index, label in enumerate(labels):
        tree[index] = Dictionary(S=Name.D, St=index + 1) if label is None else label
    pdf.Root.PageLabels = tree.obj
