"""What the user of a batch sees: a progress bar on a terminal, a line for each failure, and the exit code."""

import sys
from typing import Any

from scanwright.daemon.errors import ExitCode, explain, one_line
from scanwright.engine.formats.facts import Note

Failure = tuple[ExitCode, str]


class Progress:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._bar: Any = None
        self._codes: list[ExitCode] = []
        self.written = 0

    def start(self, pages: int) -> None:
        if pages > 1 and not self._quiet and sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # no thread, as workers are forked
            self._bar = tqdm(total=pages, unit="page", leave=False, dynamic_ncols=True)

    def step(self) -> None:
        if self._bar is not None:
            self._bar.update()

    def stop(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def note(self, message: str) -> None:
        if not self._quiet:
            self._say(message)

    def tell(self, note: Note) -> None:
        """Print a note. A warning is for a quiet run too, and a page that was not read counts as a failure."""
        message = f"{note.source}: {note.text}"
        if note.partial:
            self.failed((ExitCode.PARTLY_DONE, message))
        elif note.warning:
            self._say(message)
        else:
            self.note(message)

    def failed(self, failure: Exception | Failure) -> None:
        code, message = explain(failure) if isinstance(failure, Exception) else failure
        self._codes.append(code)
        self._say(message)

    @property
    def exit_code(self) -> ExitCode:
        if not self._codes:
            return ExitCode.OK
        return ExitCode.PARTLY_DONE if self.written else self._codes[0]

    def _say(self, message: str) -> None:
        (print if self._bar is None else self._bar.write)(f"scanwright: {one_line(message)}", file=sys.stderr)
