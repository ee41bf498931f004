"""What is left to do of a batch. A file appears whole or not at all, so one that exists is done."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from scanwright.daemon.batch.naming import Document, Source, names_of


def without_results(sources: Iterable[Source], out_dir: Path) -> list[Source]:
    """Where the results lie among the inputs, the PDFs of the earlier run would be taken for further inputs."""
    folder = out_dir.resolve()
    return [source for source in sources if not _is_result(source.path, folder)]


def _is_result(path: Path, folder: Path) -> bool:
    if path.suffix != ".pdf" or not path.parent.resolve().is_relative_to(folder) or not path.is_file():
        return False
    import pikepdf

    try:
        with path.open("rb") as file, pikepdf.open(file) as pdf:
            return str(pdf.docinfo.get("/Producer", "")).startswith("Scanwright ")
    except Exception:  # whatever is wrong with it is reported when it is read
        return False


def unfinished(documents: Iterable[Document]) -> Iterator[Document]:
    """Each with only the formats that it lacks. Of separate items the first is written last, and stands for all."""
    for document in documents:
        if missing := [name for name, path in next(names_of(document)).items() if not _exists(path)]:
            yield document._replace(targets={name: document.targets[name] for name in missing})


def _exists(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # writing it will say what is wrong
        return False
