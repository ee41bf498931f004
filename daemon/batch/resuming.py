"""What is left to do of a batch. A file appears whole or not at all, so one that exists is done."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from scanwright.daemon.batch.naming import Document, Source, names_of
from scanwright.daemon.batch.provenance import recorded_source
from scanwright.engine.formats.suffixes import PAGE_FORMATS


def without_results(sources: Iterable[Source], out_dir: Path) -> list[Source]:
    """Leave out the results of an earlier run, which may lie among the inputs."""
    folder = out_dir.resolve()
    return [source for source in sources if not _is_result(source.path, folder)]


def _is_result(path: Path, folder: Path) -> bool:
    if not path.parent.resolve().is_relative_to(folder) or not path.is_file():
        return False
    if path.suffix != ".pdf":
        return recorded_source(path) is not None
    import pikepdf

    try:
        with path.open("rb") as file, pikepdf.open(file) as pdf:
            return str(pdf.docinfo.get("/Producer", "")).startswith("Scanwright ")
    except Exception:  # whatever is wrong with it is reported when it is read
        return False


def unfinished(documents: Iterable[Document]) -> Iterator[Document]:
    """Yield each with only the formats that it lacks. Of several, the first is written last and stands for all."""
    for document in documents:
        if missing := [name for name, path in next(names_of(document)).items() if not _result(name, path)]:
            yield document._replace(targets={name: document.targets[name] for name in missing})


def earlier_result(targets: dict[str, Path], numbered: bool) -> Path | None:
    """Return a file that an earlier run has made for these targets."""
    first = next(names_of(Document([], targets, numbered=numbered)))
    return next(filter(None, (_result(name, path) for name, path in first.items())), None)


def _result(format_name: str, target: Path) -> Path | None:
    """Return the target if it exists, or else the first of its numbered pages."""
    choices = [target]
    if format_name in PAGE_FORMATS:
        choices += [target.with_stem(f"{target.stem}-{1:0{digits}}") for digits in (3, 4, 5)]
    return next(filter(_exists, choices), None)


def _exists(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # writing it will say what is wrong
        return False
