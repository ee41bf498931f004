"""The inbox takes whole files only, and says what it does with the others."""

import shutil
from types import SimpleNamespace

import pytest
from PIL import Image

from scanwright.daemon.station.inbox import watcher, writers
from tests.daemon.station.bench import BLANK, image_file, page, separator
from tests.daemon.station.idle import idle_station, messages
from tests.daemon.station.stored_documents import delivered
from tools.rig.scanner import wait_for


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


def watching(inbox, **settings):
    return idle_station(inbox.parent, inbox={"folder": inbox, "settle": 1e-9}, **settings)


def taken(station):
    """The names and profiles of the files in the spool, once the inbox has had time to take them."""
    for _ in range(3):
        station.inbox.poll()
    return {queued.job.original_name: queued.job.profile_name for queued in station.queue.all()}


@pytest.mark.parametrize("seen_by", ["/proc", "inotify"])
def test_a_file_is_not_taken_while_its_writer_pauses(inbox, monkeypatch, seen_by):
    content = image_file(1, 2)
    if seen_by == "inotify":  # as when the writer is another user
        monkeypatch.setattr(writers, "_written_by_own_programs", lambda _: set())
    with watching(inbox) as station:
        if seen_by == "inotify":
            station.inbox.poll()
        with (inbox / "a.tif").open("wb", buffering=0) as file:
            file.write(content[:1000])
            (inbox / "a.tif").read_bytes()  # a reader's closing is not the writer's
            assert taken(station) == {} and "open for writing" in messages(station, "inbox-ignored")[0]
            file.write(content[1000:])
        assert taken(station) == {"a.tif": "default"} and messages(station) == []


def test_a_file_that_grows_while_it_waits_to_be_read_is_taken_afresh(inbox):
    (inbox / "a.tif").write_bytes(image_file(1))
    with watching(inbox) as station:
        taken(station)
        (inbox / "a.tif").write_bytes(whole := image_file(1, 2))
        taken(station)
        assert [(queued.job.folder / "input").read_bytes() for queued in station.queue.all()] == [whole]


def test_files_that_grow_after_they_were_put_away_are_converted_again_and_the_first_document_says_so(station, inbox):
    station.scan(3)
    pdf = station.pdfs(1)[0].read_bytes()
    shutil.rmtree(station.drop)
    (inbox / "a.tif").write_bytes(image_file(1))
    (inbox / "b.pdf").write_bytes(pdf[:300])
    station.reload(inbox={"folder": str(inbox), "settle": 0.1})
    assert station.documents(1) == [[1]]
    assert "b.pdf could not be converted" in station.await_event("inbox-failed")
    assert "PDF" in (inbox / "failed/b.pdf.error.txt").read_text()
    (inbox / "done/a.tif").write_bytes(image_file(1, 2))
    (inbox / "failed/b.pdf").write_bytes(pdf)
    assert sorted(station.documents(3)) == [[1], [1, 2], [3]]
    assert "may lack pages" in station.listed(limit=3)[2]["notes"][0]
    wait_for(lambda: not station.shown("inbox-failed"))
    assert sorted(path.name for path in inbox.glob("*/*")) == ["a.tif", "b.pdf"]


def test_the_inbox_drops_blank_pages_and_splits_if_asked(station, inbox):
    first, *others = map(Image.fromarray, [page(1), page(BLANK), separator(), page(2)])
    first.save(inbox / "stack.tif", dpi=(300, 300), save_all=True, append_images=others)
    station.reload(inbox={"folder": str(inbox), "settle": 0.1, "drop_blank": True, "split": True})
    assert station.documents(2) == [[1], [2]]


def test_what_is_ignored_is_named_until_it_is_gone_and_a_profile_s_sub_folder_is_searched(inbox):
    for name in ("holiday/a.tif", "Anna/b.tif"):
        (inbox / name).parent.mkdir()
        (inbox / name).write_bytes(image_file(1))
    (inbox / "empty.pdf").touch()
    (inbox / "letter.docx").write_text("no image")
    (inbox / "link.tif").symlink_to("holiday/a.tif")
    (inbox / "Thumbs.db").write_text("litter")
    with watching(inbox, profiles={"anna": {}}) as station:
        assert taken(station) == {"b.tif": "anna"}
        named = sorted(message.split()[3] for message in messages(station, "inbox-ignored"))
        assert named == ["empty.pdf", "holiday", "letter.docx", "link.tif"]
        shutil.rmtree(inbox)
        taken(station)
        assert messages(station) == []


@pytest.mark.parametrize("way", ["link", "name"])
def test_an_inbox_that_documents_are_delivered_into_makes_no_loop(tmp_path, way):
    document = delivered(tmp_path / "state", "a-1")
    if way == "link":
        (tmp_path / "inbox").symlink_to("drop")
    else:  # as with the drop folder `.` and the name `inbox/{original}`
        (tmp_path / "drop").rename(tmp_path / "inbox")
        document.set_targets(tmp_path, {"pdf": tmp_path / "inbox/a-1.pdf"})
    with watching(tmp_path / "inbox") as station:
        assert taken(station) == {} and "for ever" in messages(station, "inbox-blocked")[0]


def test_a_file_too_large_for_the_state_disk_is_never_copied_and_holds_up_no_other(inbox, monkeypatch):
    (inbox / "small.tif").write_bytes(image_file(1))
    with (inbox / "huge.tif").open("wb") as file:
        file.truncate(900_000_000)
    monkeypatch.setattr(watcher.shutil, "disk_usage", lambda _: SimpleNamespace(free=500_000_000))
    copies, copy = [], shutil.copyfileobj
    monkeypatch.setattr(watcher.shutil, "copyfileobj", lambda *files: copies.append(copy(*files)))
    with watching(inbox) as station:
        assert taken(station) == {"small.tif": "default"} and len(copies) == 1
        assert "huge.tif has 900 MB" in messages(station, "inbox-blocked")[0]
