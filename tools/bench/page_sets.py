"""Folders of pages to measure on: images, each with its truth beside it as a `.txt` file of the same name."""

from pathlib import Path

from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.kinds import SUFFIXES
from scanwright.drivers.images.pages import Scan


def find_sets(folder: Path) -> dict[str, list[Path]]:
    """Return the images that have a truth, in the folder itself and in each of its subfolders, by the folder's name."""
    sets = {}
    for place in [folder, *sorted(path for path in folder.iterdir() if path.is_dir())]:
        images = [path for path in sorted(place.iterdir()) if path.suffix.lower() in SUFFIXES]
        if pages := [path for path in images if path.with_suffix(".txt").is_file()]:
            sets[place.resolve().name] = pages
    return sets


def truth_of(image: Path) -> str:
    return image.with_suffix(".txt").read_text(encoding="utf-8")


def load_grey(image: Path) -> Scan:
    """Return the file's first page."""
    with ImageFile(image, reread=True) as file:
        scan = file.page(0, "grey")
    assert isinstance(scan, Scan)  # with `reread`, every page is pixels
    return scan
