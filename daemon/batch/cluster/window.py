"""Bounds the files in flight, by their number and by their bytes."""

import asyncio


class Window:
    """It is shut until it gets a size. A file that is larger than all the room passes alone."""

    def __init__(self, most_bytes: int) -> None:
        self._most_files, self._most_bytes = 0, most_bytes
        self._files = self._bytes = 0
        self._changed = asyncio.Event()

    def resize(self, most_files: int) -> None:
        self._most_files = most_files
        self._changed.set()

    async def enter(self, size: int) -> None:
        while self._files >= self._most_files or (self._files and self._bytes + size > self._most_bytes):
            self._changed.clear()
            await self._changed.wait()
        self._files += 1
        self._bytes += size

    def leave(self, size: int) -> None:
        self._files -= 1
        self._bytes -= size
        self._changed.set()
