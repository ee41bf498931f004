"""What can be wrong with an image file."""

from pathlib import Path


class ImageFileError(Exception):
    """A file cannot be read as pages. The message is one line that names the file and the cause."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"
