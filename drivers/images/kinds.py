"""What kind of file this is, by its first bytes: suffixes are often wrong. And which files of a folder are pages."""

import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from scanwright.drivers.images.errors import ImageFileError

SUFFIXES = frozenset(
    {".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".tif", ".tiff", ".pnm", ".pbm", ".pgm", ".ppm", ".bmp", ".gif"}
    | {".webp", ".jp2", ".j2k", ".jpx", ".jpf", ".pdf", ".heic", ".heif", ".hif", ".avif"}
)
"""Of files that are meant as pages, so that one which cannot be read is worth a message."""
HEAD_BYTES = 1024
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "PNM": rb"P[4-6]\s+[#\d]",
    "plain PNM": rb"P[1-3]\s+[#\d]",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF....WEBP",
    "JPEG 2000": rb"\x00\x00\x00\x0cjP  |\xff\x4f\xff\x51",
    # Either may call itself plain HEIF first, and name its coding among the brands that follow.
    "AVIF": rb"....ftyp(....){0,8}avi[fs]",
    "HEIC": rb"....ftyp(he[iv].|m[is]f1)",
    "PDF": rb".*%PDF-\d",
}
_NOT_READ = {"DjVu": rb"AT&TFORM", "PAM": rb"P7\n"}


def kind_of(path: Path, head: bytes) -> str:
    if not head:
        raise ImageFileError(path, "the file is empty")
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return kind
    for kind, signature in _NOT_READ.items():
        if re.match(signature, head, re.DOTALL):
            raise ImageFileError(path, f"{kind} files are not read; save it as PNG, JPEG or TIFF")
    raise ImageFileError(path, "not an image or a PDF; use PNG, JPEG, TIFF, HEIC or another common kind")


def is_meant_as_pages(path: Path) -> bool:
    if path.suffix.lower() in SUFFIXES:
        return True
    if not path.is_file():
        return False
    try:
        with path.open("rb") as stream:
            head = stream.read(HEAD_BYTES)
        # Notes and archives may mention a PDF's signature further on.
        return kind_of(path, head) != "PDF" or head.startswith(b"%PDF")
    except (OSError, ImageFileError):
        return False


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts `page2` before `Page10`, and `été` among the e's."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    parts = re.split(r"(\d+)", Path(plain).stem.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def files_in(folder: Path, without: Path | None = None) -> Iterator[Path]:
    """Return the page files in and below a folder in natural order, without hidden files and linked folders."""
    for path in sorted(folder.iterdir(), key=lambda path: natural_key(path.name)):
        if path.name.startswith((".", "@eaDir")):  # the second holds a Synology's thumbnails
            continue
        if not path.is_dir():
            if is_meant_as_pages(path):
                yield path
        elif not path.is_symlink() and not (without and without.exists() and path.samefile(without)):
            # A folder that cannot be listed is given out itself, so that opening it reports why.
            yield from files_in(path, without) if os.access(path, os.R_OK | os.X_OK) else [path]
