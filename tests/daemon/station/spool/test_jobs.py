"""The state folder as a crash or another release may leave it."""

from dataclasses import replace

import pytest
from PIL import Image

from scanwright.daemon.settings.schema import Profile
from scanwright.daemon.station.spool.jobs import FileOptions, Job, Original, Spool
from scanwright.daemon.station.spool.page_list import Entry, PageList
from tests.daemon.station.idle import idle_station, messages, write_page


def job_with_page(folder, announced=3, lines=3, finish=True, profile=None, **fields):
    job = Spool(folder / "state").new_job("letters", profile or Profile(), **fields)
    job.save()
    write_page(job, 1, announced, lines, finish)
    return job


def lists(station):
    return {queued.job.id: [entry.number for entry in queued.pages.kept] for queued in station.queue.all()}


@pytest.mark.parametrize(
    ("announced", "lines", "finish", "kept"),
    [(3, 3, False, True), (3, 2.5, False, False), (0, 3, False, False), (0, 3, True, True), (9, 3, True, True)],
)
def test_a_page_survives_if_its_last_line_is_there_and_otherwise_is_missed(tmp_path, announced, lines, finish, kept):
    job = job_with_page(tmp_path, announced, lines, finish)
    with idle_station(tmp_path) as station:
        assert [Image.open(job.page(number)).size for number in lists(station).get(job.id, [])] == [(4, 3)] * kept
        assert len(messages(station, "page-lost")) == (not kept)


def test_a_job_comes_back_as_it_was_saved(tmp_path):
    profile = Profile(output={"folder": tmp_path / "$costs \udce9", "file_mode": "600"})
    fields = {
        "source": "inbox",
        "original": Original("photo.jpg", 1, 1),
        "file_options": FileOptions(True, False, True),
    }
    job = job_with_page(tmp_path, profile=profile, **fields)
    assert Job.load(job.folder) == job


def test_a_command_s_arguments_are_not_stored(tmp_path):
    job = job_with_page(tmp_path, profile=Profile(output={"command": "curl -u ada:hunter2"}))
    assert "hunter2" not in (job.folder / "job.json").read_text()


@pytest.mark.parametrize("record", ["job.json", "pages.json"])
def test_a_damaged_record_loses_no_page_and_a_later_version_is_left_alone(tmp_path, record):
    damaged, later = job_with_page(tmp_path), job_with_page(tmp_path, finish=False, lines=1)
    (damaged.folder / record).write_bytes(b"\0\0\0")
    (later.folder / record).write_text('{"version": 3}')
    with idle_station(tmp_path) as station:
        assert lists(station) == {damaged.id: [1]} and later.page(1).exists()
        assert "upgrade" in messages(station, "record-unusable")[0]
        assert "was damaged" in station.queue.all()[0].pages.notes[0].text


def test_a_page_with_a_damaged_header_is_set_aside_and_its_document_says_so(tmp_path):
    job = job_with_page(tmp_path)
    write_page(job, 2)
    job.page(1).write_bytes(content := b"\0\0" + job.page(1).read_bytes()[2:])
    with idle_station(tmp_path) as station:
        (kept,) = (tmp_path / "state/damaged").iterdir()
        assert kept.read_bytes() == content and lists(station) == {job.id: [2]}
        assert str(kept) in station.queue.all()[0].pages.notes[0].text and messages(station, "page-lost")


def test_edits_survive_and_the_pages_of_an_unfinished_press_are_added(tmp_path):
    job = job_with_page(tmp_path)
    for number, press in ((2, 1), (3, 2)):
        write_page(job, number, press=press, feeder=True)
    replace(PageList().added(Entry(2, 1, turn=90), Entry(1, 1, keep=False)), press=2).save(job.folder)
    with idle_station(tmp_path) as station:
        pages = station.desk.open.pages
        assert pages.entries == (Entry(2, 1, turn=90), Entry(1, 1, keep=False), Entry(3, 2))
        assert pages.interruption and pages.press == 2


@pytest.mark.parametrize(
    ("removed", "backs", "order"),
    [((), 3, [1, 6, 2, 5, 3, 4]), ((2,), 3, [1, 6, 5, 3, 4]), ((3,), 2, [1, 5, 2, 4]), ((), 2, None)],
)
def test_backs_are_paired_with_their_fronts_only_if_the_passes_fit(removed, backs, order):
    fronts = (Entry(number, 1, keep=False if number in removed else None) for number in (1, 2, 3))
    collated = PageList().added(*fronts, *(Entry(4 + number, 2) for number in range(backs))).collated(1, 2)
    assert (collated and [entry.number for entry in collated.kept]) == order
