"""The scanner that was used last, known by what survives replugging, and kept in the state folder."""

import contextlib
import logging
from pathlib import Path
from typing import NamedTuple

from scanwright.daemon.errors import StationError
from scanwright.daemon.station.spool import durable

log = logging.getLogger(__name__)

FILE_NAME = "scanner.json"


class Known(NamedTuple):
    name: str
    label: str
    serial: str | None

    def is_same(self, other: "Known") -> bool:
        """Beyond the backend, a name may hold any address. So two of one model differ only by their serial numbers."""
        same_model = (self.name.partition(":")[0], self.label) == (other.name.partition(":")[0], other.label)
        return same_model and (self.serial == other.serial or None in (self.serial, other.serial))


class Favourite(NamedTuple):
    known: Known
    has_buttons: bool
    bystanders: tuple[Known, ...] = ()
    """The other scanners that were there with it. They are not new, and so do not replace it."""


def recall(state_dir: Path) -> Favourite | None:
    """Return the stored scanner, or None if none has been used or the record cannot be read: the next scan writes
    another.
    """
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, StationError):
        if fields := durable.read_record(state_dir / FILE_NAME):
            known, *others = (Known(str(name), str(label), serial) for name, label, serial in fields["scanners"])
            return Favourite(known, bool(fields["has_buttons"]), tuple(others))
    return None


def remember(state_dir: Path, favourite: Favourite | None) -> None:
    path = state_dir / FILE_NAME
    try:
        with contextlib.suppress(ValueError):
            durable.read_record(path)  # a later release's record is left alone
        if favourite:
            scanners = [favourite.known, *favourite.bystanders]
            durable.write_record(path, {"scanners": scanners, "has_buttons": favourite.has_buttons})
        else:
            path.unlink(missing_ok=True)
    except (OSError, StationError) as error:
        log.warning("after a restart, the station will not know which scanner was used last: %s", error)
