import pytest

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.web.access import Access
from tests.daemon.web.fake_station import FakeStation, ask, served
from tests.pages import PROSE


@pytest.fixture
def station(tmp_path):
    return FakeStation(tmp_path)


@pytest.fixture
def server(station):
    with served(station) as server:
        yield server


def test_scan_and_finish_reach_the_station(server, station):
    assert ask(server, "/api/v1/status").json["state"] == "ready"
    assert ask(server, "/api/v1/scan", "POST").json["state"] == "scanning"
    assert ask(server, "/api/v1/scan", "POST", '{"profile": "photo"}').status == 202
    assert ask(server, "/api/v1/finish", "POST").status == 202
    assert station.asked == ["default", "photo", "finish"]


@pytest.mark.parametrize(
    ("path", "method", "body", "status"),
    [
        ("/api/v1/scan", "POST", '{"profile": "none"}', 409),
        ("/api/v1/scan", "POST", '{"profile": 3}', 400),
        ("/api/v1/scan", "POST", '{"profil": "photo"}', 400),
        ("/api/v1/scan", "POST", "profile=photo", 400),
        ("/api/v1/scan", "GET", None, 405),
        ("/api/v1/documents?limit=many", "GET", None, 400),
        ("/api/v1/documents/c-3", "GET", None, 404),
        ("/api/v1/documents/a-1/files/txt", "GET", None, 404),
        ("/static/../app.py", "GET", None, 404),
    ],
)
def test_a_bad_request_gets_a_reason_and_scans_nothing(server, station, path, method, body, status):
    response = ask(server, path, method, body)
    assert (response.status, list(response.json), station.asked) == (status, ["error"], [])


def test_documents_are_searched_described_and_downloaded(server):
    assert [found["id"] for found in ask(server, "/api/v1/documents").json["documents"]] == ["b-2", "a-1"]
    (found,) = ask(server, "/api/v1/documents?search=quay").json["documents"]
    assert ask(server, "/api/v1/documents/b-2").json == found | {"text": PROSE}
    assert ask(server, found["thumbnail"]).body.startswith(b"\xff\xd8")
    download = ask(server, found["files"]["pdf"]["url"])
    assert download.body == b"%PDF-b-2"
    assert "Re%C3%A7u%20b-2.pdf" in download.getheader("Content-Disposition")


def test_a_file_that_was_taken_or_replaced_by_a_link_is_gone(server, station):
    (path := station.delivered[0].files["pdf"]).unlink()
    assert ask(server, "/api/v1/documents/b-2/files/pdf").status == 410
    path.symlink_to(station.delivered[1].files["pdf"])
    assert ask(server, "/api/v1/documents/b-2/files/pdf").status == 410


def test_health_and_metrics_follow_the_station(server, station):
    assert ask(server, "/health").status == 200
    station.become(state="no-scanner", problems=("No scanner is attached.",))
    health = ask(server, "/health")
    assert (health.status, health.json["problems"]) == (503, ["No scanner is attached."])
    assert set(ask(server, "/metrics").body.decode().splitlines()) >= {
        "# TYPE scanwright_pages_total counter",
        "scanwright_pages_total 1234567",
        "# TYPE scanwright_waiting_documents gauge",
        'scanwright_state{state="no-scanner"} 1',
        'scanwright_state{state="ready"} 0',
        "scanwright_healthy 0",
    }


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
    assert ask(server, "/api/v1/scan", "POST", **headers).status == 403
    assert ask(server, "/api/v1/documents", **headers).status == 403
    assert station.asked == []


def test_a_link_from_another_site_opens_the_page(server):
    assert ask(server, "/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document").status == 200


def test_a_proxy_s_name_can_be_allowed(station):
    with served(station, hosts=["Scans.example"]) as server:
        assert ask(server, "/api/v1/finish", "POST", Host="scans.example", Origin="https://scans.example").status == 202


def test_a_token_guards_everything_but_the_empty_page(station):
    with served(station, token="sésame") as server:
        assert ask(server, "/").status == 200
        for path in ("/api/v1/status", "/api/v1/preview", "/api/v1/documents/a-1/files/pdf", "/health", "/metrics"):
            assert ask(server, path).status == 401
            assert ask(server, path, Authorization="Bearer wrong", Cookie="scanwright=wrong").status == 401
            assert ask(server, path, Authorization="Bearer sésame").status in (200, 204)
        assert ask(server, "/login", "POST", '{"token": ""}').status == 401


def test_beyond_loopback_a_token_is_required_and_addresses_are_hosts():
    with pytest.raises((SettingsError, ValueError), match="token"):
        Access(WebSettings(address="0.0.0.0"))
    access = Access(WebSettings(address="0.0.0.0", token="secret"))
    hosts = ["192.0.2.7:8650", "[2001:db8::1]:8650", "other.example:8650"]
    assert [access.knows_host(host) for host in hosts] == [True, True, False]


def test_a_taken_port_is_an_os_error_and_a_stopped_server_frees_its_own(station):
    with served(station) as first:
        ask(first, "/health")
        with pytest.raises(OSError, match="in use"), served(station, port=first.port):
            pass
    with served(station, port=first.port) as second:
        assert ask(second, "/health").status == 200
