"""Sharing out the pages of a batch among worker processes.

A worker reads a run of consecutive pages, so that it still adapts to their typeface. The runs depend only on the
inputs and the number of jobs, never on timing, so the same command gives the same text.
"""

import contextlib
import math
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.batch.naming import Document
from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.files import ImageFile

_LONGEST_RUN = 16
"""Pages. Adaptation has long settled by then, and the last worker does not keep the others waiting."""
_WORKER_BYTES = 150 << 20
_BYTES_PER_PIXEL = 16
"""Twice what reading and compressing a colour page takes at its peak."""


class PageAt(NamedTuple):
    path: Path
    number: int
    """Counted from 0."""


class Share(NamedTuple):
    document: Document
    pages: list[PageAt]
    whole: bool = True
    """True when these are all the document's pages, so that the worker can write it too."""


def survey(documents: Iterable[Document], failed: Callable[[Exception], None]) -> tuple[list[Share], int]:
    """Return, from the headers alone, each document that has pages, and the pixels of the largest page."""
    shares, most_pixels = [], 0
    for document in documents:
        pages: list[PageAt] = []
        for path in document.files:
            try:
                with ImageFile(path) as file:
                    pages += [PageAt(path, number) for number in range(len(file))]
                    most_pixels = max(most_pixels, file.most_pixels)
            except ImageFileError as error:
                failed(error)
        if pages:
            shares.append(Share(document, pages))
    return shares, most_pixels


def divided(shares: list[Share], jobs: int) -> list[Share]:
    """Documents that are too long for one worker are cut into even runs, as many for each worker."""
    if jobs == 1:
        return shares
    longest = min(_LONGEST_RUN, math.ceil(sum(len(share.pages) for share in shares) / jobs))
    runs = []
    for document, pages, _ in shares:
        count = math.ceil(len(pages) / longest)
        if count > jobs:
            count = min(len(pages), jobs * math.ceil(count / jobs))
        cuts = [len(pages) * run // count for run in range(count + 1)]
        runs += [Share(document, pages[cuts[run] : cuts[run + 1]], whole=count == 1) for run in range(count)]
    return runs


def jobs_that_fit(most_pixels: int) -> int:
    """Return one job for each core, or fewer if so many of the largest page would not fit in memory."""
    by_memory = _free_bytes() // (_WORKER_BYTES + _BYTES_PER_PIXEL * most_pixels)
    return max(1, min(len(os.sched_getaffinity(0)), by_memory))


def _free_bytes() -> int:
    free = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError):
        if available := re.search(r"MemAvailable:\s*(\d+) kB", Path("/proc/meminfo").read_text()):
            free = int(available[1]) << 10
    with contextlib.suppress(OSError, ValueError):  # a container's limit, if there is one
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return free
