"""Binary PNM files. Pillow reads only the first of the pages that Ghostscript strings together, and takes many seconds
over the 16-bit colour that `scanimage` writes.
"""

import os
import re
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
from PIL import Image

from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.modes import to_pixels, white_for
from scanwright.drivers.images.pages import Detail, Scan, check_count, check_size

_NUMBER = rb"(?:\s|#[^\r\n]*[\r\n])+(\d{1,10})"
_HEADER = re.compile(rb"\s*(?:P4" + _NUMBER * 2 + rb"|P[56]" + _NUMBER * 3 + rb")\s")
_HEADER_BYTES = 1 << 14


class _Frame(NamedTuple):
    start: int
    width: int
    height: int
    mode: str
    white: int

    @property
    def length(self) -> int:
        samples = (self.width + 7) // 8 if self.mode == "1" else self.width * len(self.mode)
        return samples * self.height * (2 if self.white > 255 else 1)


class PnmPages:
    def __init__(self, path: Path, stream: BinaryIO) -> None:
        self._stream = stream
        self._frames: list[_Frame] = []
        position = 0
        while header := _HEADER.match(os.pread(stream.fileno(), _HEADER_BYTES, position)):
            width, height, white = [*map(int, filter(None, header.groups())), 1][:3]
            check_size(path, width, height)
            mode = {b"P4": "1", b"P5": "L", b"P6": "RGB"}[header[0].lstrip()[:2]]
            self._frames.append(frame := _Frame(position + header.end(), width, height, mode, max(white, 1)))
            check_count(path, len(self._frames))
            position = frame.start + frame.length
        if not self._frames or position > os.fstat(stream.fileno()).st_size:
            raise ImageFileError(path, f"truncated or damaged: the PNM ends inside page {len(self._frames) or 1}")
        self.count = len(self._frames)
        self.most_pixels = max(frame.width * frame.height for frame in self._frames)

    def page(self, index: int, detail: Detail) -> Scan:
        frame = self._frames[index]
        self._stream.seek(frame.start)
        samples = np.frombuffer(self._stream.read(frame.length), ">u2" if frame.white > 255 else np.uint8)
        if frame.mode != "1" and frame.white != 255:
            white = min(frame.white, white_for(samples.max())) if frame.white > 255 else frame.white
            samples = np.rint(np.arange(1 << 16) * (255 / white)).clip(0, 255).astype(np.uint8)[samples]
        packing = "1;I" if frame.mode == "1" else frame.mode
        image = Image.frombytes(frame.mode, (frame.width, frame.height), samples.data, "raw", packing)
        return Scan(to_pixels(image, detail != "grey"), (0.0, 0.0))

    def close(self) -> None:
        pass
