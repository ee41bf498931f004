"""A person's own token."""

import pytest

from scanwright.daemon.station.events.kinds import Event, Kind
from tests.daemon.station.bench import image_file
from tests.daemon.station.idle import idle_station, served, write_page
from tests.daemon.station.stored_documents import delivered
from tools.rig.servers import secret_file

ADA, BEN, ALL = ({"Authorization": f"Bearer {token}"} for token in ("ada-token", "ben-token", "all-token"))


@pytest.fixture
def station(tmp_path):
    for name in ("ada", "ben"):
        delivered(tmp_path / "state", f"of-{name}", "harbour", profile=name)
    with idle_station(tmp_path, profiles={"ada": {}, "ben": {}}, document={"collect": True}) as station:
        yield station


@pytest.fixture
def server(station, tmp_path):
    users = {
        name: {"token_file": secret_file(tmp_path / name, f"{name}-token"), "profiles": name} for name in ("ada", "ben")
    }
    with served(station, token="all-token", users=users) as server:
        yield server


def test_a_person_sees_only_their_documents_and_the_one_token_sees_all(server):
    for headers, ids in ((ADA, ["of-ada"]), (ALL, ["of-ben", "of-ada"])):
        assert [each["id"] for each in server.ask("documents?search=harbour", **headers).json["documents"]] == ids
    requests = [("GET", ending) for ending in ("", "/thumbnail", "/pages/1", "/files/pdf")]
    for method, ending in [*requests, ("POST", "/reopen"), ("POST", "/remake"), ("DELETE", "")]:
        assert server.ask(f"documents/of-ben{ending}", method, **ADA).status == 404
    assert server.ask("documents/of-ben/files/pdf", **BEN).status == 200 and server.ask("status").status == 401
    cookie = server.post("/login", token="ada-token").headers["Set-Cookie"].partition(";")[0]
    assert server.ask("status", Cookie=cookie).json["profiles"] == ["ada"]


def test_a_person_scans_and_uploads_only_to_their_profiles(server, station):
    assert server.ask("scan", "POST", '{"profile": "ben"}', **ADA).status == 409
    assert server.upload([("a.tif", image_file(1))], ADA, profile="default").status == 409
    assert server.upload([("a.tif", image_file(1))], ADA).status == server.ask("scan", "POST", **ADA).status == 202
    assert [each.job.profile_name for each in station.queue.all()] == ["ada"]
    assert server.ask("cancel", "POST", **BEN).status == 409
    assert [request.profile for request in station.scanning._requests] == ["ada"]


def test_somebody_else_s_open_document_can_neither_be_seen_nor_touched(server, station):
    queued = station.desk.begin_press("ben", station.settings)
    write_page(queued.job, 1)
    station.desk.page_ended(queued, 1, whole=True)
    station.desk.end_press(queued, "")
    station.preview.show(queued.job.page(1), "ben")
    station.events.tell(Event(Kind.PAGE_UNREAD, "a page is an image", title="Ben's letter", profile="ben"))
    station.events.tell(Event(Kind.INBOX_IGNORED, "secret.docx is ignored"))
    status = server.ask("status", **ADA).json
    assert (status["drafts"], status["events"], status["open_pages"]) == ([], [], 0)
    assert [server.ask("preview", **each).status for each in (ADA, BEN)] == [204, 200]
    assert server.ask(f"drafts/{queued.job.id}/pages/1", **ADA).status == 404
    for action in ("scan", "undo", "discard", "finish", "cancel"):
        server.ask(action, "POST", **ADA)
        assert server.ask(action, "POST", f'{{"draft": "{queued.job.id}"}}', **ADA).status in (404, 409)
    status = server.ask("status", **BEN).json
    assert (status["open_pages"], status["queued_scans"], len(status["events"])) == (1, 0, 1)
    station.preview.show(None)
