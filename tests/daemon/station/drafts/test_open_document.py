"""The open document: what keeps it together, and what a person can do to it."""

import signal

import pikepdf
import pytest

from scanwright.daemon.errors import StationError
from tests.daemon.station.bench import BLANK, image_file, language_of, numbers_in, page, words_in
from tools.rig.scanner import wait_for

COLLECT = {"collect": True}


def edit(station, action, place, **fields):
    return station.ask("draft", action=action, page=station.ask("draft")["page_list"][place - 1]["number"], **fields)


def turns_in(pdf):
    with pikepdf.open(pdf) as document:
        return [int(each.obj.get("/Rotate", 0)) for each in document.pages]


def test_a_press_that_names_no_profile_goes_on_with_the_open_document(station):
    station.reload(profiles={"letters": {"document": COLLECT}}, web={"port": 0})
    station.web.post("scan", profile="letters")
    wait_for(lambda: station.status()["next_step"] == "Page 1 is in. Lay the next page, or tap Finish.")
    station.scan(1)
    station.reload(profiles={"letters": {"document": COLLECT, "scan": {"mode": "colour"}}}, web={"port": 0})
    station.scanner.load(page(2))
    station.web.ask("scan", "POST")
    station.web.post("scan", profile="default")
    assert station.documents(2) == [[0, 1, 2], [0]]


def test_cancel_drops_the_sheet_at_hand_and_the_scans_that_wait_and_keeps_the_rest(station):
    station.reload(document=COLLECT)
    station.scan(1)
    station.scanner.set("hold")
    station.scanner.load(page(2), page(3))
    station.ask("scan")
    wait_for(lambda: station.scanner.log("holding"))
    station.ask("scan")
    assert station.run("cancel").returncode == 0
    station.scanner.clear("hold")
    assert "The open document is safe, with 1 page." in station.await_event("scan-cancelled")
    station.await_state("ready")
    assert len(station.scanner.loaded()) == 1 and not station.status()["queued_scans"]
    with pytest.raises(StationError, match="no scan is under way"):
        station.ask("cancel")
    station.scan()
    station.ask("finish")
    assert station.documents(1) == [[1, 3]] and station.status()["problems"] == []


def test_a_key_cancels_between_sheets(station):
    station.reload(buttons={"email": "cancel"})
    station.scanner.set("hold")
    station.scanner.load(page(1), page(2))
    station.scanner.press()
    wait_for(lambda: station.scanner.log("holding"))
    station.scanner.set("email", 1)
    station.scanner.clear("hold")
    station.await_event("scan-cancelled")
    assert station.status()["open_pages"] == 1 and len(station.scanner.loaded()) == 1


def test_keys_undo_discard_finish_and_add_to_the_last_document(station):
    station.reload(document=COLLECT, buttons={f"message={key}": key for key in ("undo", "discard", "finish", "append")})
    pressed = []

    def key(name):
        pressed.append(name)
        station.scanner.set("message", name)
        station.await_log("button message pressed", times=len(pressed))
        station.scanner.await_poll()

    key("undo")
    assert "no document is open" in station.await_event("key-refused")
    station.scan(1)
    key("discard")
    station.scan(2, 3)
    key("undo")
    key("finish")
    assert station.documents(1) == [[2]]
    station.scanner.load(page(4))
    key("append")
    key("finish")
    assert station.documents(2) == [[2], [2, 4]]


def test_discarding_during_a_scan_ends_it_and_delivers_nothing(station):
    station.scanner.set("hold")
    station.scanner.load(page(1), page(2))
    station.scanner.press()
    wait_for(lambda: station.scanner.log("holding"))
    station.ask("discard")
    station.scanner.clear("hold")
    assert station.documents(0) == []


def test_a_document_that_a_jam_cut_short_says_so_and_can_be_completed(station):
    station.reload(document={"timeout": 0.5})
    station.scanner.fail("read", "jam", skip=2)
    station.scan(1, 2, 3)
    assert station.documents(1) == [[1, 2]]
    assert "The scan stopped after page 2 and was not continued (the paper is jammed)" in station.notes()
    station.await_problem("was not continued")
    station.reload()
    read = station.count("pages_read_total")
    station.scanner.load(page(3))
    station.ask("reopen")
    station.ask("scan")
    assert station.documents(2) == [[1, 2], [1, 2, 3]]
    assert station.count("pages_read_total") == read + 1 and station.status()["problems"] == []


def test_a_document_waits_for_review_through_a_restart_and_is_delivered_as_it_was_edited(station):
    station.reload(document={"review": True, "timeout": 0.1})
    station.scan(1, 2, BLANK, 3, 4, 5)
    assert [each["state"] for each in station.await_read()["page_list"]] == ["read", "read", "blank", *["read"] * 3]
    edit(station, "restore", 3)
    edit(station, "move", 2, to=1)
    edit(station, "remove", 5)
    assert station.run("pages", "turn", 4, 180).stdout.splitlines()[3] == "   4  read, turned by 180°"
    edit(station, "split", 5)
    with pytest.raises(StationError, match="changed meanwhile"):
        edit(station, "remove", 1, revision=0)
    station.end(signal.SIGKILL)
    station.start()
    assert station.shown("awaits-review") and not station.drop.exists()
    station.ask("finish")
    first, second = sorted(station.pdfs(2), key=lambda pdf: len(pdf.name))
    assert sorted([numbers_in(first), numbers_in(second)]) == [[2, 1, BLANK, 3], [5]]
    assert sorted([turns_in(first), turns_in(second)]) == [[0], [0, 0, 0, 180]]
    assert station.count("pages_read_total") == 0 and not station.shown("awaits-review")


def test_a_document_is_made_again_with_another_compression_and_can_be_deleted(station):
    station.scan(1)
    (first,) = station.pdfs(1)
    first.unlink()
    assert station.run("documents", "remake", "--compression", "lossy").returncode == 2
    assert station.run("documents", "remake", "--compression", "original", "-l", "de").returncode == 0
    (pdf,) = station.pdfs(1)
    assert b"JBIG2" not in pdf.read_bytes() and language_of(pdf) == "de"
    latest = station.listed()[0]["id"]
    assert station.run("documents", "delete", latest).returncode == 0
    assert pdf.exists() and station.listed()[0]["id"] != latest and not list(station.state_dir.glob(f"*/{latest}"))


def test_nothing_is_kept_if_that_is_turned_off(station):
    station.reload(keep={"days": 0})
    station.scan(1)
    station.pdfs(1)
    with pytest.raises(StationError, match="no longer kept"):
        station.ask("reopen")
    assert not [*station.state_dir.rglob("*.pnm"), *station.state_dir.rglob("*.pdf")]


def test_uploads_make_one_document_whose_pages_can_be_turned_and_a_damaged_file_is_named(station, tmp_path):
    station.scan(4)
    (pdf,) = station.pdfs(1)
    files = {"a.tif": image_file(1, 2), "torn.png": image_file(9, kind="PNG")[:20], "b.pdf": pdf.read_bytes()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    pdf.unlink()
    station.reload(document={"review": True}, web={"port": 0})
    assert station.run("upload", *(tmp_path / name for name in files)).returncode == 0
    wait_for(lambda: station.ask("draft")["pages"] == 3)
    draft = station.ask("draft")["id"]
    assert station.web.upload([("c.jpg", image_file(3, kind="JPEG"))], draft=draft).status == 202
    wait_for(lambda: station.ask("draft")["pages"] == 4)
    edit(station, "turn", 3)
    for each in station.web.ask(f"drafts/{draft}").json["page_list"]:
        assert station.web.ask(each["picture"]).body.startswith(b"\xff\xd8")
    station.ask("finish")
    (pdf,) = station.pdfs(1)
    assert (numbers_in(pdf), turns_in(pdf), words_in(pdf).count("harbour")) == ([1, 2, 4, 3], [0, 0, 90, 0], 4)
    assert "torn.png could not be used" in station.notes()
    station.ask("remake")
    assert station.documents(2) == [[1, 2, 4, 3]] * 2
