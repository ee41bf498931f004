"""Which files and scans of delivered documents may stay. Scans go first, as they are a hundred times as large."""

from collections.abc import Sequence

from scanwright.daemon.settings.schema import KeepSettings
from scanwright.daemon.station.history.index import Row

FREE_BYTES = 500_000_000  # of the disk are left for new scans, whatever the budget


def trimmed(rows: Sequence[Row], keep: KeepSettings, free_bytes: int, now: float) -> list[Row]:
    """Return those of the rows, oldest first, that must give something up, with the sizes that are left to them."""
    used = sum(row.file_bytes + row.scan_bytes for row in rows)
    budget = max(0.0, min(keep.megabytes * 1e6, used + free_bytes - FREE_BYTES))
    left = []
    for row in rows:
        if now - (row.archived_at or now) >= keep.days * 86_400 or row.file_bytes > budget:
            left.append(row._replace(file_bytes=0, scan_bytes=0))
        elif row.file_bytes + row.scan_bytes > budget:  # one long stack must not push out all the others in vain
            left.append(row._replace(scan_bytes=0))
        else:
            left.append(row)
    excess = sum(row.file_bytes + row.scan_bytes for row in left) - budget
    for place, row in enumerate(left):
        if excess > 0:
            left[place], excess = row._replace(scan_bytes=0), excess - row.scan_bytes
    for place, row in enumerate(left):
        if excess > 0:
            left[place], excess = row._replace(file_bytes=0), excess - row.file_bytes
    return [after for before, after in zip(rows, left, strict=True) if after != before]
