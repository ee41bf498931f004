"""Reopens a PDF before it is delivered: are these the bytes that were written, and does another parser read them?

Images are not decoded; that would take longer than all the rest of the page.
"""

import hashlib
from pathlib import Path

import pikepdf

from scanwright.engine.errors import OutputError


def check_bytes(path: Path, digest: bytes) -> None:
    with path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").digest() != digest:
            raise OutputError("the PDF reads back differently from how it was written; check the disk")


def check_pages(path: Path, count: int, contents: bool = True) -> None:
    """Check the pages. `contents=False` is for pages made elsewhere, whose faults are kept along with them."""
    try:
        with path.open("rb") as file, pikepdf.open(file, attempt_recovery=False) as pdf:
            if len(pdf.pages) != count:
                raise OutputError(f"the PDF failed its check: it has {len(pdf.pages)} pages instead of {count}")
            if contents:
                for page in pdf.pages:
                    _read_page(page)
            if problems := pdf.get_warnings():
                raise OutputError(f"the PDF failed its check: {problems[0]}")
    except (pikepdf.PdfError, AttributeError, KeyError) as error:
        raise OutputError(f"the PDF failed its check: {error}") from error


def _read_page(page: pikepdf.Page) -> None:
    images = page.obj.Resources.XObject
    for instruction in pikepdf.parse_content_stream(page, "Do"):
        image = images[str(instruction.operands[0])]
        for layer in (image, image.Mask) if "/Mask" in image else (image,):
            if not layer.read_raw_bytes():
                raise OutputError("the PDF failed its check: an image is empty")
