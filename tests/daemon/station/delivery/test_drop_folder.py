import itertools
import os
import sys
from pathlib import PurePath

import pytest

from scanwright.daemon.station.delivery.destinations import drop_folder
from tests.daemon.station.stored_documents import document_with, written


class Crash(BaseException):
    pass


def crash_at_line(number):
    """A trace function that ends a delivery, with no cleaning up, before so many of its lines have run."""
    lines = itertools.count()

    def trace(frame, event, _):
        if event == "line" and next(lines) == number:
            raise Crash
        return trace if "/daemon/station/" in frame.f_code.co_filename else None

    return trace


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_delivery_cut_off_at_any_line_arrives_once_though_a_consumer_takes_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    for line in itertools.count():
        document, drop, consumed = document_with(tmp_path / f"document-{line}"), tmp_path / f"drop-{line}", []
        document.folder.mkdir()
        for name in document.record.formats:
            document.file(name).write_text(name)
        crashed, tracer = False, sys.gettrace()
        for trace in (crash_at_line(line), tracer):
            sys.settrace(trace)
            try:
                drop_folder.deliver(document, drop, lambda: PurePath("scan"))
            except Crash:
                crashed = True
            finally:
                sys.settrace(tracer)
            for file in drop.glob("[!.]*"):
                consumed.append((file.name, file.read_text()))
                file.unlink()
        assert sorted(consumed) == [("scan.pdf", "pdf"), ("scan.txt", "txt")]
        assert not any(drop.iterdir())
        if not crashed:
            break
    assert line > 100


def test_the_marker_is_not_left_in_a_folder_that_goes_away_at_the_last_moment(tmp_path, monkeypatch):
    document, share, mark = written(tmp_path / "a-1"), tmp_path / "share", drop_folder.durable.mark
    share.mkdir()
    (tmp_path / "drop").symlink_to(share)

    def mark_and_go(path):
        mark(path)
        if path == document.in_drop_folder:
            share.rename(tmp_path / "away")

    monkeypatch.setattr(drop_folder.durable, "mark", mark_and_go)
    with pytest.raises(FileExistsError):
        drop_folder.deliver(document, tmp_path / "drop", lambda: PurePath("scan"))
    (tmp_path / "away").rename(share)
    drop_folder.deliver(document, tmp_path / "drop", lambda: PurePath("scan"))
    assert [path.name for path in share.iterdir()] == ["scan.pdf"]
