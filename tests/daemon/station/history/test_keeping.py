import pytest

from scanwright.daemon.settings.schema import KeepSettings
from scanwright.daemon.station.history.index import Row
from scanwright.daemon.station.history.keeping import FREE_BYTES, trimmed
from tests.daemon.station.idle import idle_station
from tests.daemon.station.stored_documents import delivered

MB, DAY = 1_000_000, 86_400


@pytest.mark.parametrize(
    ("scans", "keep", "free", "left"),
    [
        ((30, 30, 30), {"megabytes": 100}, 1000, {}),
        ((30, 30, 30), {"megabytes": 70}, 1000, {"1": (1, 0)}),
        ((30, 30, 300), {"megabytes": 70}, 1000, {"3": (1, 0)}),
        ((30, 30, 30), {"megabytes": 2}, 1000, {"1": (0, 0), "2": (1, 0), "3": (1, 0)}),
        ((30, 30, 30), {"days": 2.5}, 1000, {"1": (0, 0)}),
        ((30, 30, 30), {}, -40, {"1": (1, 0), "2": (1, 0)}),
    ],
)
def test_the_oldest_scans_go_first_and_the_files_last(scans, keep, free, left):
    rows = [Row(str(day), "", True, day * DAY, "", "", MB, size * MB) for day, size in enumerate(scans, 1)]
    changed = trimmed(rows, KeepSettings(**keep), FREE_BYTES + free * MB, now=4 * DAY)
    assert {row.id: (row.file_bytes // MB, row.scan_bytes // MB) for row in changed} == left


def test_the_history_holds_so_many_documents_and_so_many_bytes_of_their_files(tmp_path):
    for name in ("a-1", "a-2", "a-3"):
        delivered(tmp_path / "state", name, content=b"x" * 600_000)
    with idle_station(tmp_path, history=2, keep={"megabytes": 1}):
        kept = {path.name: (path / "document.pdf").exists() for path in (tmp_path / "state/history").iterdir()}
    assert kept == {"a-2": False, "a-3": True}
