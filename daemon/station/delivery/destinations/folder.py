"""A profile's drop folder as a destination."""

import errno
import os
from pathlib import Path

from scanwright.daemon.errors import DeliveryError
from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.delivery.destinations.destination import Destination, Shipment, UnavailableError
from scanwright.daemon.station.delivery.destinations.drop_folder import deliver
from scanwright.daemon.station.delivery.destinations.mounts import Mounts
from scanwright.daemon.station.spool.stored_document import StoredDocument

_OTHER_FOLDER = "or name another under `output.folder`"
_REMEDIES = {
    errno.ENOSPC: "make room there",
    errno.EDQUOT: "make room there",
    errno.EACCES: f"let the station's user write to it, {_OTHER_FOLDER}",
    errno.EROFS: "mount it writable; for the system service, run `sudo scanwright install-service` again",
}


class Folder(Destination):
    pauses = (0.5, 15.0)
    silence_seconds = 15.0

    def __init__(self, settings: Settings, mounts: Mounts) -> None:
        self._settings, self._mounts = settings, mounts

    def place(self, document: StoredDocument) -> str:
        """Follow the present settings, so that mending a folder helps those that wait, until files may have arrived."""
        if pinned := document.drop_folder():
            return str(pinned)
        if document.record.profile in self._settings.profile_names:
            output = self._settings.profile(document.record.profile).output
            if output.use_folder:
                return str(output.folder)
        return document.record.folder

    def send(self, shipment: Shipment) -> str:
        folder = Path(self.place(shipment.document))
        try:
            self._mounts.check(folder)
            targets = deliver(shipment.document, folder, shipment.name)
        except DeliveryError as error:
            raise UnavailableError(str(error)) from None
        except OSError as error:
            raise _explained(error, folder) from None
        return str(next(iter(targets.values())))


def _explained(error: OSError, folder: Path) -> UnavailableError:
    if error.filename and not Path(error.filename).is_relative_to(folder) and not folder.is_relative_to(error.filename):
        return UnavailableError(f"the station's own file {error.filename} failed ({error.strerror})", "check its disk")
    if error.errno in (errno.EEXIST, errno.ENOTDIR, errno.ENOENT):
        for path in (folder, *folder.parents):
            if path.is_symlink() and not path.exists():
                cause = f"the folder is gone, as {path} is a link to {path.readlink()}, which does not exist"
                return UnavailableError(cause, f"mount its share or make that folder, {_OTHER_FOLDER}")
            if os.path.lexists(path) and not path.is_dir():
                return UnavailableError(f"{path} is a file, and no folder", f"remove it, {_OTHER_FOLDER}")
    remedy = _REMEDIES.get(error.errno or 0, f"check the folder and its share, {_OTHER_FOLDER}")
    return UnavailableError(error.strerror or str(error), remedy)
