"""The choice of a scanner over time: the one that the station waits for, and what it says when it takes another."""

from scanwright.daemon.settings.schema import Settings
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.scanner.favourite import recall, remember
from scanwright.daemon.station.scanner.opening import Found
from scanwright.drivers.sane.names import is_auto, is_on_network
from scanwright.drivers.scanner import VIRTUAL_PREFIX


class Choice:
    """A choice lasts as long as the settings `device` and `usb` stay the same."""

    def __init__(self, settings: Settings, events: Events) -> None:
        self._state_dir, self._events = settings.state_dir, events
        self._is_free = is_auto(settings.device) and not (
            settings.usb.vendor or settings.usb.product or settings.usb.serial
        )
        self._has_usb_button = bool(settings.usb.button_endpoint)
        self._stored = recall(settings.state_dir)
        self.favourite = self._stored if self._is_free else None
        self._found: Found | None = None

    def opened(self, found: Found) -> bool:
        """Tell whether it is another scanner than was open before."""
        last, self._found, now = self._found, found, found.favourite.known
        before = last.favourite if last else self.favourite
        if before and not before.known.is_same(now):
            new = now.label if now.label != before.known.label else f"`{now.name}`"
            self._events.tell(
                Event(Kind.SCANNER_CHANGED, f"the scanner is now {new}, in place of {before.known.label}")
            )
        if found.held:
            event = Event(
                Kind.SCANNER_HELD,
                f"another program, probably ipp-usb, holds {found.held.label}, so its buttons do nothing",
                f"scans from the web page go through `{found.device.name}`",
                "stop that program, or set `device` to that name",
            )
            self._events.tell(event)
        else:
            self._events.clear(Kind.SCANNER_HELD)
        if not self._is_free:  # of several that fit the settings, it keeps to the first
            self.favourite = found.favourite
        return bool(last and (not last.favourite.known.is_same(now) or last.held != found.held))

    def lost(self) -> None:
        self._events.clear(Kind.SCANNER_HELD)

    def used(self) -> None:
        assert self._found is not None
        self.favourite = self._found.favourite
        # Whoever names a scanner in the settings and uses it no longer waits for the old one.
        if (lasting := self.favourite if self._is_free else None) != self._stored:
            remember(self._state_dir, lasting)
            self._stored = lasting

    @property
    def could_be_better(self) -> bool:
        """Tell whether a search might find a scanner that would take the place of the one that is open."""
        if not (found := self._found):
            return False
        stands_in = self.favourite is not None and not self.favourite.known.is_same(found.favourite.known)
        return bool(found.held) or (
            self._is_free and (stands_in or not (found.favourite.has_buttons or self._has_usb_button))
        )

    @property
    def may_return_unseen(self) -> bool:
        """Tell whether the scanner is tied to no USB device, so that any that arrives may be this one."""
        if not (found := self._found):
            return False
        return not (found.usb or is_on_network(found.device) or found.device.name.startswith(VIRTUAL_PREFIX))
