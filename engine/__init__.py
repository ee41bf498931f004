"""The OCR engine: read an image or a stream of scanlines, and write a document.

These names are its whole public interface. Each is imported when it is first used, since Numba takes a while.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scanwright.engine.errors import EngineError, LanguageError, OutputError, PixelsError, TrainedFileError
    from scanwright.engine.formats.document import DocumentWriter
    from scanwright.engine.reading.reader import PageStream, Reader
    from scanwright.engine.records import Block, Box, Cell, Line, Page, Word

__all__ = [
    "Block",
    "Box",
    "Cell",
    "DocumentWriter",
    "EngineError",
    "LanguageError",
    "Line",
    "OutputError",
    "Page",
    "PageStream",
    "PixelsError",
    "Reader",
    "TrainedFileError",
    "Word",
]
_HOMES = {"DocumentWriter": "formats.document", "PageStream": "reading.reader", "Reader": "reading.reader"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = _HOMES.get(name, "errors" if name.endswith("Error") else "records")
    return getattr(import_module(f"{__name__}.{home}"), name)
