import itertools
import os
import sys
from pathlib import PurePath

import pytest

from scanwright.daemon.station.delivery.destinations import drop_folder
from tests.daemon.station.stored_documents import document_with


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
