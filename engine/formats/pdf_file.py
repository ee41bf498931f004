"""The syntax of a PDF file, written front to back.

A PDF library keeps every stream in memory until it saves. Here an object goes to disk as soon as it is known, and only
its offset is remembered, so a document may have any number of pages.
"""

import hashlib
import zlib
from typing import BinaryIO


class PdfFile:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._offsets: list[int] = []
        self._length = 0
        self._digest = hashlib.sha256()
        self._write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def reserve(self) -> int:
        """Return the number of an object that is referred to before it is written."""
        self._offsets.append(0)
        return len(self._offsets)

    def add(self, entries: str, stream: bytes | None = None, reserved: int | None = None) -> int:
        """Write a dictionary, or a stream with its dictionary, and return its object number."""
        number = reserved or self.reserve()
        self._offsets[number - 1] = self._length
        if stream is None:
            self._write(f"{number} 0 obj\n<<{entries}>>\nendobj\n".encode())
        else:
            self._write(f"{number} 0 obj\n<<{entries}/Length {len(stream)}>>\nstream\n".encode())
            self._write(stream)
            self._write(b"\nendstream\nendobj\n")
        return number

    def add_deflated(self, entries: str, stream: bytes) -> int:
        return self.add(entries + "/Filter/FlateDecode", zlib.compress(stream))

    def finish(self, catalogue: int, information: int) -> bytes:
        """Write the cross-reference table, and return the SHA-256 of the whole file."""
        start, size, identifier = self._length, len(self._offsets) + 1, self._digest.hexdigest()[:32]
        table = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets)
        trailer = f"/Size {size}/Root {catalogue} 0 R/Info {information} 0 R/ID[<{identifier}><{identifier}>]"
        self._write(f"xref\n0 {size}\n0000000000 65535 f \n{table}".encode())
        self._write(f"trailer\n<<{trailer}>>\nstartxref\n{start}\n%%EOF\n".encode())
        return self._digest.digest()

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._digest.update(data)
        self._length += len(data)


def reals(*values: float, digits: int = 5) -> str:
    """Numbers as PDF writes them: without an exponent."""
    return " ".join(f"{value:z.{digits}f}".rstrip("0").rstrip(".") for value in values)


def text_string(text: str) -> str:
    return f"<feff{text.encode('utf-16-be').hex()}>"
