"""What the C library does with the memory that a page has freed: a choice between time and the peak."""

import contextlib
import ctypes

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's numbers for them


def keep_freed_memory() -> None:
    """Otherwise each page's arrays go back to the system, and the next page waits for it to clear new ones."""
    _set(_TRIM_THRESHOLD, 128 << 20)
    _set(_MMAP_THRESHOLD, 32 << 20)


def return_freed_memory() -> None:
    """Return memory at once, for a single page.

    Holes that its stages leave in the heap would add a fifth to the peak.
    """
    _set(_MMAP_THRESHOLD, 1 << 20)


def _set(option: int, size: int) -> None:
    with contextlib.suppress(AttributeError):  # not every C library has it
        ctypes.CDLL(None).mallopt(option, size)
