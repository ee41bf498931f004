"""Which input a result was made from, so that resuming a batch tells `scan.tif`'s result from `scan.jpg`'s.

The input's name is an extended attribute of the result. Where the file system has none, or an earlier release made the
result, the times decide: an input that arrived after the result cannot have made it.
"""

import contextlib
import os
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

_ATTRIBUTE = "user.scanwright.source.1"


def record_source(sources: Sequence[Path], results: Iterable[Path]) -> None:
    if len(sources) != 1:
        return
    with contextlib.suppress(OSError):
        for result in results:
            os.setxattr(result, _ATTRIBUTE, os.fsencode(sources[0].name))


def recorded_source(result: Path) -> str | None:
    try:
        return os.fsdecode(os.getxattr(result, _ATTRIBUTE))
    except OSError:
        return None


def possible_sources(result: Path, inputs: Collection[Path]) -> list[Path]:
    """Return those of the inputs that may have made the result: all of them, if nothing tells them apart."""
    if (name := recorded_source(result)) is not None:
        return [path for path in inputs if path.name == name]
    with contextlib.suppress(OSError):
        made = result.stat().st_mtime_ns
        if earlier := [path for path in inputs if path.stat().st_ctime_ns <= made]:
            return earlier
    return list(inputs)
