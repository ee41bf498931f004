"""What a source of scanlines can fail at. Each message says what happened and what to do."""


class DriverError(Exception):
    """Base of every error that a driver raises on purpose."""


class NoScannerError(DriverError):
    """No scanner is attached, or none is the one asked for."""


class ScanError(DriverError):
    """The scanner could not scan: a jam, an open cover, a setting that it does not have."""


class NoPaperError(ScanError):
    """The feeder is empty. After the first page of a batch, that is its normal end."""


class ScanCancelledError(ScanError):
    """A person has stopped the scan."""


class DeviceError(DriverError):
    """The scanner does not answer as it should, and may need a reset."""
