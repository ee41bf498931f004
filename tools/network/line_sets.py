"""Reads sets of real lines; docs/developing.md names the public ones and gives the format of their archives."""

import csv
import io
import tarfile
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from scanwright.engine.training.data.real_lines import RealLine

BASELINE, ASCENT = 40, 28
"""Pixels, in every archive."""
HELD_OUT_SHARE = 0.07
FEWEST_WRITERS = 20
"""A set with fewer has none to spare."""


class Entry(NamedTuple):
    line: RealLine
    writer: str
    kind: str
    """hand, digits, print or typewriter."""
    gaps: tuple[int, ...] | None
    """The columns between its words, if known."""
    held_out: bool
    """Whether its writer is kept out of training. That depends on the name alone, so it never changes."""


def read_line_set(path: Path) -> list[Entry]:
    try:
        with tarfile.open(path) as archive:
            files = {member.name: file.read() for member in archive if (file := archive.extractfile(member))}
    except (OSError, tarfile.TarError) as error:
        raise SystemExit(f"{path} is not a set of lines: {error}") from error

    def rows(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader(files.get(name, b"").decode().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE))

    index = rows("index.tsv")
    gaps = {row["file"]: tuple(map(int, row["gaps"].split())) for row in rows("gaps.tsv") if "-" not in row["gaps"]}
    can_spare = len({row["writer"] for row in index}) >= FEWEST_WRITERS
    entries = []
    for row in index:
        grey = np.asarray(Image.open(io.BytesIO(files[row["file"]])).convert("L"))
        held_out = can_spare and zlib.crc32(row["writer"].encode()) % 1000 < 1000 * HELD_OUT_SHARE
        line = RealLine(grey, " ".join(row["text"].split()), BASELINE, ASCENT)
        entries.append(Entry(line, row["writer"], row["kind"], gaps.get(row["file"]), held_out))
    return entries
