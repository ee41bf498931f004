"""Any image file or PDF as a numbered row of pages. Opening reads headers only; each page is decoded when asked for."""

import contextlib
import stat
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Protocol, Self

from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.kinds import HEAD_BYTES, kind_of
from scanwright.drivers.images.pages import Detail, Scan, TypesetPage, check_size
from scanwright.drivers.images.pnm import PnmPages
from scanwright.drivers.images.raster import RasterPages
from scanwright.drivers.images.resolution import believable_dpi, square_size, stretched


class _Pages(Protocol):
    count: int
    most_pixels: int

    def page(self, index: int, detail: Detail) -> Scan | TypesetPage: ...

    def close(self) -> None: ...


class ImageFile:
    """A context manager. Whatever is wrong with the file comes out as `ImageFileError`."""

    def __init__(self, path: Path, *, reread: bool = False) -> None:
        """Open the file. With `reread`, PDF pages come as pixels even when they have text."""
        self.path, self._kind = path, "file"
        with self._faults_named(""), contextlib.ExitStack() as stack:
            if not stat.S_ISREG(path.stat().st_mode) and not path.is_dir():
                raise ImageFileError(path, "not a regular file; save it to one first")
            stream = stack.enter_context(path.open("rb"))
            self._kind = kind_of(path, stream.read(HEAD_BYTES))
            self._pages = self._open(stream, reread)
            stack.callback(self._pages.close)
            self._stack = stack.pop_all()

    def _open(self, stream: BinaryIO, reread: bool) -> _Pages:
        if self._kind == "PNM":
            return PnmPages(self.path, stream)
        if self._kind != "PDF":
            return RasterPages(self.path, stream, self._kind)
        from scanwright.drivers.images.pdf import PdfPages

        return PdfPages(self.path, stream, reread)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def __len__(self) -> int:
        return self._pages.count

    @property
    def most_pixels(self) -> int:
        return self._pages.most_pixels

    def page(self, index: int, detail: Detail = "colour") -> Scan | TypesetPage:
        with self._faults_named(f"page {index + 1}: " if len(self) > 1 else ""):
            page = self._pages.page(index, detail)
            if isinstance(page, TypesetPage):
                return page
            height, width = page.pixels.shape[:2]
            # A PDF's page size is no mere tag: it is what its user has been seeing and printing.
            dpi = page.dpi if self._kind == "PDF" else believable_dpi(page.dpi, width, height)
            size = square_size(width, height, dpi)
            if size == (width, height):
                return replace(page, dpi=dpi)
            check_size(self.path, *size)
            return Scan(*stretched(page.pixels, dpi, size), rotation=page.rotation, place=page.place)

    def drawn(self, index: int, remarks: bool) -> Scan:
        """Return a page of a PDF as a viewer shows it, with its annotations and fields or without."""
        from scanwright.drivers.images.pdf import PdfPages

        assert isinstance(self._pages, PdfPages)
        with self._faults_named(f"page {index + 1}: " if len(self) > 1 else ""):
            return self._pages.drawn(index, remarks)

    @contextlib.contextmanager
    def _faults_named(self, where: str) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about metadata
                yield
        except ImageFileError as error:
            raise ImageFileError(self.path, where + error.cause) from None
        except MemoryError:
            raise ImageFileError(self.path, where + "there is not enough memory to decode it") from None
        except Exception as error:  # decoders answer damage with every kind of exception
            if isinstance(error, OSError) and error.strerror:
                raise ImageFileError(self.path, error.strerror.lower()) from error
            raise ImageFileError(self.path, f"{where}truncated or damaged {self._kind} ({error})") from error
