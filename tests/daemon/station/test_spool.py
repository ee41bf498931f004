"""The state folder as a crash or another release may leave it."""

import itertools
import os
import sys
from pathlib import PurePath

import pytest
from PIL import Image

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station import drop_folder
from scanwright.daemon.station.page_file import PageHeader, PageWriter
from scanwright.daemon.station.spool import Spool
from tests.daemon.station.parcels import parcel_with


def job_with_page(folder, announced=3, lines=3, finish=True, profile=None):
    job = Spool(folder).new_job("letters", profile or Profile())
    job.save()
    with PageWriter(job.page(1), PageHeader(4, announced, 1, (300, 300), 1, feeder=False)) as writer:
        writer.add(b"\x80" * round(4 * lines))
        if finish:
            writer.finish()
    return job


@pytest.mark.parametrize(
    ("announced", "lines", "finish", "kept"),
    [(3, 3, False, True), (3, 2.5, False, False), (0, 3, False, False), (0, 3, True, True), (9, 3, True, True)],
)
def test_a_page_survives_if_its_last_line_is_there(tmp_path, announced, lines, finish, kept):
    job_with_page(tmp_path, announced, lines, finish)
    (job,) = Spool(tmp_path).recover(Profile())
    assert [Image.open(job.page(number)).size for number in job.page_numbers()] == [(4, 3)] * kept


def test_a_job_comes_back_as_it_was_saved(tmp_path):
    job = job_with_page(tmp_path, profile=Profile(output={"folder": tmp_path / "$costs \udce9", "file_mode": "600"}))
    assert list(Spool(tmp_path).recover(Profile())) == [job]


def test_a_damaged_record_loses_no_page_and_a_later_version_is_left_alone(tmp_path, caplog):
    damaged, later = job_with_page(tmp_path), job_with_page(tmp_path, finish=False, lines=1)
    (damaged.folder / "job.json").write_bytes(b"\0\0\0")
    (later.folder / "job.json").write_text('{"version": 2}')
    assert [(job.id, job.page_numbers()) for job in Spool(tmp_path).recover(Profile())] == [(damaged.id, [1])]
    assert later.page(1).exists() and "upgrade" in caplog.text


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
        parcel, drop, consumed = parcel_with(tmp_path / f"parcel-{line}"), tmp_path / f"drop-{line}", []
        parcel.folder.mkdir()
        for name in parcel.label.formats:
            parcel.file(name).write_text(name)
        crashed, tracer = False, sys.gettrace()
        for trace in (crash_at_line(line), tracer):
            sys.settrace(trace)
            try:
                drop_folder.deliver(parcel, drop, lambda: PurePath("scan"))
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
