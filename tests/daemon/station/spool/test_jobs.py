"""The state folder as a crash or another release may leave it."""

import pytest
from PIL import Image

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.spool.jobs import Spool
from scanwright.daemon.station.spool.page_file import PageHeader, PageWriter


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
