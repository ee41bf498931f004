import contextlib
import socket
from http.client import HTTPConnection

import pytest

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.web import guessing
from scanwright.daemon.web.access import Access
from scanwright.daemon.web.connections import MOST_CONNECTIONS
from tests.daemon.station.bench import image_file
from tests.daemon.station.idle import idle_station, messages, served
from tests.daemon.station.stored_documents import delivered
from tests.pages import PROSE


@pytest.fixture
def station(tmp_path):
    delivered(tmp_path / "state", "a-1", "Invoice", "Reçu a-1.pdf")
    delivered(tmp_path / "state", "b-2", PROSE, "Reçu b-2.pdf", title="Harbour dues")
    with idle_station(tmp_path, profiles={"photo": {}}) as station:
        yield station


@pytest.fixture
def server(station):
    with served(station) as server:
        yield server


def asked(station):
    return [request.profile if request.action is None else "action" for request in station.scanning._requests]


def test_scans_are_queued_finish_waits_its_turn_and_cancel_drops_them(server, station):
    assert server.ask("scan", "POST").json["queued_scans"] == 1
    assert server.post("scan", profile="photo").status == 202
    assert server.ask("finish", "POST", "any body").status == 202
    assert asked(station) == [None, "photo", "action"]
    assert server.ask("cancel", "POST").json["queued_scans"] == 0


@pytest.mark.parametrize(
    ("path", "method", "body", "status"),
    [
        ("/api/v1/scan", "POST", '{"profile": "none"}', 409),
        ("/api/v1/scan", "POST", '{"profile": 3}', 400),
        ("/api/v1/scan", "POST", '{"profil": "photo"}', 400),
        ("/api/v1/scan", "POST", "profile=photo", 400),
        ("/api/v1/scan", "GET", None, 405),
        ("/api/v1/scan", "POST", '{"profile": "\\ud800"}', 400),
        ("/api/v1/scan", "POST", " " * 20_000, 413),
        ("/login", "POST", "[" * 10_000, 400),
        ("/api/v1/cancel", "POST", None, 409),
        ("/api/v1/undo", "POST", None, 409),
        ("/api/v1/discard", "POST", '{"draft": "x"}', 404),
        ("/api/v1/drafts/x", "POST", '{"action": "fold", "page": 1}', 400),
        ("/api/v1/upload", "POST", None, 400),
        ("/api/v1/documents/a-1/reopen", "POST", None, 410),
        ("/api/v1/documents/a-1/remake", "POST", '{"language": "/etc"}', 400),
        ("/api/v1/documents/a-1/pages/2", "GET", None, 404),
        ("/api/v1/documents/..", "DELETE", None, 404),
        ("/api/v1/documents?limit=many", "GET", None, 400),
        ("/api/v1/documents/c-3", "GET", None, 404),
        ("/api/v1/documents/a-1/files/txt", "GET", None, 404),
        ("/static/../app.py", "GET", None, 404),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_request_gets_a_reason_and_scans_nothing(server, station, path, method, body, status):
    response = server.ask(path, method, body)
    assert (response.status, list(response.json), asked(station)) == (status, ["error"], [])


def test_documents_are_searched_described_and_downloaded(server):
    assert [found["id"] for found in server.ask("/api/v1/documents").json["documents"]] == ["b-2", "a-1"]
    (found,) = server.ask("/api/v1/documents?search=quay").json["documents"]
    whole = server.ask("/api/v1/documents/b-2").json
    assert whole == found | {"text": PROSE, "marks": [], "excerpt": whole["excerpt"]} and "quay" in found["excerpt"]
    assert server.ask(found["thumbnail"]).body.startswith(b"\xff\xd8")
    download = server.ask(found["files"]["pdf"]["url"])
    assert download.body == b"%PDF-b-2"
    assert "Re%C3%A7u%20b-2.pdf" in download.headers["Content-Disposition"]


def test_the_list_goes_on_from_any_document(server):
    first = server.ask("documents?limit=1").json
    rest = server.ask(f"documents?limit=1&before={first['documents'][0]['id']}").json
    assert (first["more"], rest["documents"][0]["id"], rest["more"]) == (True, "a-1", False)


def test_a_download_is_never_another_document_that_has_taken_the_name(server, tmp_path):
    (path := tmp_path / "drop/Reçu b-2.pdf").write_bytes(b"%PDF-a later scan")
    assert server.ask("documents/b-2/files/pdf").body == b"%PDF-b-2"
    (tmp_path / "state/history/b-2/document.pdf").unlink()
    assert server.ask("documents/b-2/files/pdf").status == 410
    path.write_bytes(b"%PDF-b-2")
    assert server.ask("documents/b-2/files/pdf").body == b"%PDF-b-2"
    path.rename(tmp_path / "elsewhere")
    assert server.ask("documents/b-2/files/pdf").status == 410
    path.symlink_to(tmp_path / "elsewhere")
    assert server.ask("documents/b-2/files/pdf").status == 410


def test_an_event_reaches_the_status_health_and_metrics_and_can_be_dismissed(server, station):
    assert server.ask("/health").status == 200
    station.events.count("scans_total", 1234567)
    station.events.tell(Event(Kind.SCAN_FAILED, "the paper is jammed"))
    health = server.ask("/health")
    assert (health.status, health.json["problems"]) == (503, ["The paper is jammed."])
    lines = server.ask("/metrics").body.decode().splitlines()
    assert len(lines) == len(set(lines)) and set(lines) >= {
        "# TYPE scanwright_scans_total counter",
        "scanwright_scans_total 1234567",
        "# TYPE scanwright_last_wait_seconds gauge",
        'scanwright_events_total{kind="scan-failed"} 1',
        'scanwright_state{state="starting"} 1',
        'scanwright_state{state="ready"} 0',
        "scanwright_healthy 0",
    }
    (event,) = server.ask("status").json["events"]
    assert server.ask(f"events/{event['id']}", "DELETE").status == 204 and server.ask("/health").status == 200


def test_an_upload_is_taken_whole_or_not_at_all_and_within_its_limit(station):
    good = ("../../page.tif", image_file(1))
    with served(station, upload_megabytes=0.5) as server:
        refused = server.upload([good, ("notes.txt", b"no image")])
        assert refused.status == 400 and "notes.txt: not an image" in refused.json["error"]
        too_large = server.ask("upload", "POST", Content_Length="900000")
        assert too_large.status == 413 and "0.5 MB" in too_large.json["error"]
        assert list(station.queue.spool.folder.iterdir()) == []
        assert server.upload([good, good], profile="photo").status == 202
    (queued,) = station.queue.all()
    assert (queued.job.profile_name, [each.name for each in queued.pages.unopened]) == ("photo", ["page.tif"] * 2)


def test_a_large_body_is_not_even_received_without_the_token(station):
    with served(station, token="secret") as server:
        assert server.ask("upload", "POST", Content_Length="900000").status == 401
        assert server.upload([("a.tif", image_file(1))], {"Authorization": "Bearer secret"}).status == 202


def test_slow_connections_without_the_token_shut_nobody_out(station):
    with served(station, token="secret") as server, contextlib.ExitStack() as stack:
        visitor = stack.enter_context(contextlib.closing(HTTPConnection("127.0.0.1", server.port, timeout=20)))

        def visit():
            visitor.request("GET", "/health", headers={"Authorization": "Bearer secret"})
            return visitor.getresponse().read()

        visit()
        for _ in range(3 * MOST_CONNECTIONS):
            stack.enter_context(socket.create_connection(("127.0.0.1", server.port))).sendall(b"GET / HTTP/1.1\r\nHo")
        assert server.ask("/health", Authorization="Bearer secret").status == 200 and b"healthy" in visit()


def test_wrong_tokens_are_told_and_slowed_but_an_outdated_cookie_is_one_guess(station, monkeypatch, caplog):
    monkeypatch.setattr(guessing.time, "monotonic", lambda: now)
    now = 1e6
    with served(station, token="secret") as server:
        assert {server.ask("status", Cookie="scanwright=old").status for _ in range(10)} == {401}
        codes = [server.post("/login", token=f"guess{number}").status for number in range(7)]
        assert codes == [401] * guessing.FREE_GUESSES + [429] * 2
        assert server.ask("status", Authorization="Bearer secret").headers["Retry-After"] == "2"
        now += 2
        assert server.post("/login", token="secret").status == 204
    assert "A wrong token came from 127.0.0.1" in messages(station)[0] and "127.0.0.1" in caplog.text
    assert "guess0" not in caplog.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "192.0.2.7"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site", "Sec_Fetch_Dest": "document"},
    ],
)
def test_other_hosts_and_sites_are_refused(server, station, headers):
    assert server.ask("/api/v1/scan", "POST", **headers).status == 403
    assert server.ask("/api/v1/documents", **headers).status == 403
    assert asked(station) == []


def test_a_link_from_another_site_opens_the_page(server):
    assert server.ask("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document").status == 200


def test_a_proxy_s_name_can_be_allowed(station):
    with served(station, hosts=["Scans.example"]) as server:
        assert server.ask("/api/v1/finish", "POST", Host="scans.example", Origin="https://scans.example").status == 202


def test_a_token_guards_everything_but_the_empty_page(station):
    with served(station, token="sésame") as server:
        assert server.ask("/").status == 200
        for path in ("/api/v1/status", "/api/v1/preview", "/api/v1/documents/a-1/files/pdf", "/health", "/metrics"):
            assert server.ask(path).status == 401
            assert server.ask(path, Authorization="Bearer wrong", Cookie="scanwright=wrong").status == 401
            assert server.ask(path, Authorization="Bearer sésame").status in (200, 204)
        assert server.ask("/login", "POST", '{"token": ""}').status == 401


def test_beyond_loopback_a_token_is_required_and_addresses_are_hosts():
    with pytest.raises((SettingsError, ValueError), match="token"):
        Access(WebSettings(address="0.0.0.0"), Events())
    access = Access(WebSettings(address="0.0.0.0", token="secret"), Events())
    hosts = ["192.0.2.7:8650", "[2001:db8::1]:8650", "other.example:8650"]
    assert [access.knows_host(host) for host in hosts] == [True, True, False]


def test_a_taken_port_is_an_os_error_and_a_stopped_server_frees_its_own(station):
    with served(station) as first:
        first.ask("/health")
        with pytest.raises(OSError, match="in use"), served(station, port=first.port):
            pass
    with served(station, port=first.port) as second:
        assert second.ask("/health").status == 200
