"""The destination that each name stands for under the present settings."""

from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.delivery.destinations.command import Command
from scanwright.daemon.station.delivery.destinations.destination import Destination
from scanwright.daemon.station.delivery.destinations.folder import Folder
from scanwright.daemon.station.delivery.destinations.mounts import Mounts
from scanwright.daemon.station.spool.stored_document import COMMAND, FOLDER


class Destinations:
    def __init__(self, settings: Settings) -> None:
        self._mounts = Mounts(settings.state_dir)
        self.apply(settings)

    def apply(self, settings: Settings) -> None:
        self._by_name: dict[str, Destination] = {FOLDER: Folder(settings, self._mounts), COMMAND: Command(settings)}

    def __getitem__(self, name: str) -> Destination:
        return self._by_name[name]
