"""What every scanner offers, whether SANE drives it or it is the virtual one."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

OptionValue = bool | int | float | str
Sensors = dict[str, int | str]
VIRTUAL_PREFIX = "virtual:"


class DeviceInfo(NamedTuple):
    name: str
    vendor: str
    model: str
    kind: str

    @property
    def label(self) -> str:
        return f"{self.vendor} {self.model}".strip() or self.name


@dataclass(frozen=True)
class ScanRequest:
    """What the user wants, in our words. A driver finds the nearest that its scanner has."""

    resolution: int = 300
    mode: str = "grey"
    source: str = "auto"
    paper: str = "auto"
    options: Mapping[str, OptionValue] = field(default_factory=dict)


class LengthLimit(NamedTuple):
    """The length at which a feeder's page ends, however long its sheet is."""

    millimetres: float
    ends_with_sheet: bool
    """True if a shorter sheet is known to give a shorter page."""


class PageScan(NamedTuple):
    """A page that has begun to arrive."""

    dpi: tuple[float, float]
    expected_height: int | None
    """None when the scanner does not know. The page may still end earlier or later."""
    feeder: bool
    """True when more pages may follow without another press."""
    duplex: bool
    bands: "Iterator[NDArray[np.uint8]]"
    """At least one band of scanlines, (height, width) or (height, width, 3); 0 is black."""
    limit: LengthLimit | None = None


class Scanner(Protocol):
    def sensor_names(self) -> tuple[str, ...]: ...

    def sensors(self, named: Collection[str] = ()) -> Sensors:
        """Return the values of the sensors that may tell of a press, and of the `named` options whatever they are."""

    def first_page(self, request: ScanRequest) -> PageScan:
        """Set the scanner up and start it. Raises `NoPaperError` if there is nothing to scan."""

    def next_page(self) -> PageScan:
        """Begin the feeder's next page, or raise `NoPaperError`."""

    def rest(self) -> None:
        """End the batch. This may wait until the carriage is home."""

    def close(self) -> None: ...
