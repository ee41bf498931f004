"""What client and workers must have in common to give one text. A worker imports this before it is known to fit."""

import zlib
from functools import cache
from pathlib import Path

from scanwright.engine.formats import facts

_PACKAGE = Path(__file__).resolve().parents[3]


@cache
def release() -> str:
    """Return the version, and a checksum of the code and the trained files, as checkouts of one version may differ."""
    files = [file for folder in ("daemon", "drivers", "engine") for file in (_PACKAGE / folder).rglob("*.py")]
    checksum = 0
    for file in sorted({*files, *filter(Path.is_file, (_PACKAGE / "engine/data").iterdir())}):
        checksum = zlib.crc32(file.read_bytes(), checksum)
    return f"{facts.RELEASE}+{checksum:08x}"
