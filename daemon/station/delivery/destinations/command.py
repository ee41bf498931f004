"""`output.command` as a destination. It runs once the document is in its folder, and may run twice after a crash."""

import os
import signal
import subprocess

from scanwright.daemon.settings.schema import FOLDER, Settings
from scanwright.daemon.station.delivery.destinations.destination import (
    Destination,
    RejectedError,
    Shipment,
    UnavailableError,
)
from scanwright.daemon.station.events.kinds import Kind
from scanwright.daemon.station.spool.stored_document import StoredDocument

COMMAND_SECONDS = 600.0
MOST_ATTEMPTS = 7  # in about five minutes. A command may do part of its work each time, so it is not tried for ever
_REMEDY = "its own messages are in the station's log; mend it or `output.command`, and choose Retry"


class Command(Destination):
    pauses = (5.0, 600.0)
    silence_seconds = COMMAND_SECONDS + 10
    delayed = refused = Kind.COMMAND_FAILED
    has_outages = False

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def place(self, document: StoredDocument) -> str:
        return "the command"

    def can_begin(self, document: StoredDocument) -> bool:
        return FOLDER not in document.record.destinations or document.has_arrived()

    def failure_text(self, document: StoredDocument, cause: str) -> str:
        return cause

    def send(self, shipment: Shipment) -> str:
        document, main = shipment.document, shipment.document.record.formats[0]
        if not (words := self._words(shipment)):
            return "not run, as it has been taken out of the settings"
        if cause := _run([*words, str(document.targets().get(main) or document.file(main))]):
            error = UnavailableError if shipment.attempt + 1 < MOST_ATTEMPTS else RejectedError
            raise error(f"the command `{words[0]}` {cause}", _REMEDY)
        return words[0]

    def _words(self, shipment: Shipment) -> list[str]:
        """Return the present settings' command. One that an earlier release stored has a first try."""
        record = shipment.document.record
        has_profile = record.profile in self._settings.profile_names
        if record.command and not (has_profile and shipment.progress.get("tried")):
            shipment.remember(tried=True)
            return record.command
        if not has_profile:
            cause = f"its command cannot be run, as the profile `{record.profile}` is no longer in the settings"
            raise RejectedError(cause, "put the profile back, or delete the document from the station")
        return list(self._settings.profile(record.profile).output.command)


def _run(words: list[str]) -> str:
    """Run a command, and return what went wrong, if anything."""
    try:
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, start_new_session=True)
    except (OSError, ValueError) as error:
        return f"could not be run ({getattr(error, 'strerror', None) or error})"
    try:
        code = process.wait(COMMAND_SECONDS)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        return f"took over {COMMAND_SECONDS:g} s, and was stopped"
    return f"failed with exit code {code}" if code else ""
