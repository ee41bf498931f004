"""The destination that each name stands for under the present settings."""

from importlib import import_module

from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.settings.schema import COMMAND, FOLDER, Settings
from scanwright.daemon.station.delivery.destinations.command import Command
from scanwright.daemon.station.delivery.destinations.destination import Destination, RejectedError, Shipment
from scanwright.daemon.station.delivery.destinations.folder import Folder
from scanwright.daemon.station.delivery.destinations.mounts import Mounts
from scanwright.daemon.station.delivery.destinations.remote import Remote
from scanwright.daemon.station.spool.stored_document import StoredDocument

# Each lies in the module of its type's name, which is imported on demand: most stations need none of their libraries.
_CLASSES = {"paperless": "Paperless", "webdav": "WebDav", "mail": "Mail", "rclone": "Rclone"}


def remote_for(name: str, settings: DestinationSettings) -> Remote:
    return getattr(import_module(f"{__package__}.{settings.type}"), _CLASSES[settings.type])(name, settings)


class _Missing(Destination):
    def __init__(self, name: str) -> None:
        self._name = name

    def place(self, document: StoredDocument) -> str:
        return f"`{self._name}`"

    def send(self, shipment: Shipment) -> str:
        raise RejectedError("it is no longer in the settings", "put it back, or delete the document from the station")


class Destinations:
    def __init__(self, settings: Settings) -> None:
        self._mounts = Mounts(settings.state_dir)
        self.apply(settings)

    def apply(self, settings: Settings) -> None:
        own = {FOLDER: Folder(settings, self._mounts), COMMAND: Command(settings)}
        self._by_name: dict[str, Destination] = own | {
            name: remote_for(name, each) for name, each in settings.destinations.items()
        }

    def __getitem__(self, name: str) -> Destination:
        return self._by_name.get(name) or _Missing(name)
