"""Sends a document as the delivery thread would, but in the test's own thread."""

import copy
from pathlib import PurePath

from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.station.delivery.destinations.choosing import remote_for
from scanwright.daemon.station.delivery.destinations.destination import NotYetError, Shipment


class Crash(BaseException):
    pass


def destination(settings):
    fields = {"from_" if key == "from" else key: value for key, value in settings.items()}
    return remote_for("far", DestinationSettings.model_validate(fields))


class Sending:
    def __init__(self, settings, document, name="scan"):
        self.destination, self.document, self.name = destination(settings), document, PurePath(name)
        self.stored, self.warnings = {}, []

    def attempt(self, crash_at=None):
        """`crash_at` is the number of the saving of progress, from 0, that the station does not live to make."""
        progress, savings = copy.deepcopy(self.stored), []

        def remember(**fields):
            if len(savings) == crash_at:
                raise Crash
            savings.append(progress.update(fields))
            self.stored = copy.deepcopy(progress)

        return self.destination.send(
            Shipment(self.document, lambda: self.name, progress, remember, self.warnings.append, 0)
        )

    def finish(self):
        for _ in range(10):
            try:
                return self.attempt()
            except NotYetError:
                pass
        raise AssertionError("it never ends")
