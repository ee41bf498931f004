"""A folder of images, each with its true text beside it."""

import unicodedata
from pathlib import Path

from scanwright.daemon.errors import InputError
from scanwright.daemon.settings.text_files import TextFileError, read_text
from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.kinds import files_in
from scanwright.drivers.images.pages import Scan
from scanwright.engine.tuning.samples import Sample

_MOST_TEXT_BYTES = 1 << 20


def read_samples(folder: Path) -> list[Sample]:
    """`page.png` goes with `page.txt`, `page.gt.txt` or `page.png.txt`. Form feeds part the texts of a file's pages."""
    if not folder.is_dir():
        raise InputError(f"{folder}: not a folder; samples are a folder of images, each with its text as a .txt file")
    try:
        images = list(files_in(folder))
        folders = {folder, *(image.parent for image in images)}
        texts = {_key(path): path for parent in folders for path in parent.iterdir() if _is_text(path)}
    except OSError as error:
        raise InputError(f"{error.filename}: {(error.strerror or str(error)).lower()}") from error

    pairs = {image: _text_of(image, texts) for image in images}
    faults = {
        "images with no .txt beside them": [image for image, text in pairs.items() if text is None],
        "texts with no image": sorted(set(texts.values()) - set(pairs.values())),
    }
    truths = {image: _read(text) for image, text in pairs.items() if text}
    faults["images whose .txt is empty"] = [image for image, truth in truths.items() if not truth.strip()]
    if any(faults.values()):
        named = {fault: ", ".join(str(path.relative_to(folder)) for path in paths) for fault, paths in faults.items()}
        raise InputError(f"{folder}: " + "; ".join(f"{fault}: {names}" for fault, names in named.items() if names))
    if not images:
        raise InputError(f"{folder}: the folder holds no images")
    return [sample for image, truth in truths.items() for sample in _pages(image, truth, folder)]


def _is_text(path: Path) -> bool:
    return path.suffix.lower() == ".txt" and not path.name.startswith(".")


def _key(path: Path) -> tuple[Path, str]:
    return path.parent, unicodedata.normalize("NFC", path.name).casefold()


def _text_of(image: Path, texts: dict[tuple[Path, str], Path]) -> Path | None:
    keys = (_key(image.with_name(name + ".txt")) for name in (image.name, image.stem + ".gt", image.stem))
    return next((texts[key] for key in keys if key in texts), None)


def _read(path: Path) -> str:
    try:
        return read_text(path, _MOST_TEXT_BYTES)
    except TextFileError as error:
        raise InputError(str(error)) from error


def _pages(image: Path, truth: str, folder: Path) -> list[Sample]:
    name = str(image.relative_to(folder))
    with ImageFile(image, reread=True) as file:
        texts = truth.rstrip().split("\f") if len(file) > 1 else [truth]
        if len(texts) != len(file):
            raise InputError(
                f"{image}: it has {len(file)} pages but its text has {len(texts)}; "
                "part the pages' texts with form feeds, or save each page as a file of its own"
            )
        return [
            Sample(f"{name}, page {index + 1}" if len(file) > 1 else name, page.pixels, text)
            for index, text in enumerate(texts)
            if isinstance(page := file.page(index), Scan)
        ]
