"""WebDAV, and SFTP through rclone."""

import itertools
import socket

import pytest

from scanwright.daemon.station.delivery.destinations.destination import RejectedError, UnavailableError
from tests.daemon.station.delivery.destinations.sending import Crash, Sending, destination
from tests.daemon.station.stored_documents import written
from tools.rig.relay import Relay
from tools.rig.servers import SftpServer, WebDavServer, WebServer, free_port

NAME = "2031/-50%41 #1 & Söhne {x}"


@pytest.fixture
def webdav(tmp_path, authority, running):
    return running(WebDavServer(tmp_path, authority))


@pytest.fixture(params=["webdav", "sftp"])
def server(request, tmp_path, running):
    return request.getfixturevalue("webdav") if request.param == "webdav" else running(SftpServer(tmp_path))


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_folders_are_made_names_stay_text_and_a_file_that_appears_meanwhile_is_not_overwritten(server, tmp_path):
    sending = Sending(server.settings(), written(tmp_path / "a-1"), NAME)
    assert "will be made" in sending.destination.check() and list(server.root.iterdir()) == []
    with pytest.raises(Crash):
        sending.attempt(crash_at=2)  # when the name has been chosen
    (server.root / f"My scans/{NAME}.pdf").write_bytes(b"theirs")
    assert sending.finish().endswith(f"{NAME}-2.pdf")
    assert contents(server.root / "My scans") == {f"{NAME}.pdf": b"theirs", f"{NAME}-2.pdf": b"%PDF-a-1"}


def test_a_crash_at_any_step_sends_each_file_once_though_a_consumer_takes_them(webdav, tmp_path):
    for step in itertools.count():
        sending, consumed = Sending(webdav.settings(), written(tmp_path / f"a-{step}", formats=["pdf", "txt"])), []
        for crash_at in (step, None):
            try:
                sending.attempt(crash_at)
            except Crash:
                crashed = True
            else:
                crashed = crashed if crash_at is None else False
            for path in webdav.root.glob("*/[!.]*"):
                consumed.append((path.name, path.read_bytes()))
                path.unlink()
        assert sorted(consumed) == [(name, b"%%PDF-a-%d" % step) for name in ("scan.pdf", "scan.txt")]
        assert contents(webdav.root) == {}
        if not crashed:
            break
    assert step > 3


def test_an_upload_that_is_cut_shows_no_half_file(server, tmp_path, running):
    relay = running(Relay(server.port))
    sending = Sending(server.settings(relay.port), written(tmp_path / "a-1", content=b"%PDF" * 100_000))
    relay.fault, relay.cut_after = "cut", 200_000
    with pytest.raises(UnavailableError):
        sending.attempt()
    assert relay.cuts and not list(server.root.glob("*/[!.]*"))
    relay.fault = None
    sending.finish()
    assert contents(server.root) == {"My scans/scan.pdf": b"%PDF" * 100_000}


def test_a_hidden_file_that_somebody_removes_is_not_taken_for_delivered(webdav, tmp_path):
    def remove(request):
        if request["REQUEST_METHOD"] == "MOVE":
            next(webdav.root.glob("*/.*-0.tmp")).unlink()
            webdav.before = lambda _: None

    webdav.before, sending = remove, Sending(webdav.settings(), written(tmp_path / "a-1"))
    with pytest.raises(UnavailableError, match="removed"):
        sending.attempt()
    sending.finish()
    assert contents(webdav.root) == {"My scans/scan.pdf": b"%PDF-a-1"}


def test_the_cause_is_named(webdav, tmp_path, monkeypatch):
    def cause(**changes):
        settings = {key: value for key, value in (webdav.settings() | changes).items() if value}
        with pytest.raises((UnavailableError, RejectedError)) as failure:
            destination(settings).check()
        return str(failure.value)

    (tmp_path / "wrong").write_text("guess")
    assert "certificate is not trusted" in cause(ca_file=None)
    assert "nothing listens on its port" in cause(url=f"https://127.0.0.1:{free_port()}/dav")
    assert "refused the password" in cause(password_file=str(tmp_path / "wrong"))
    assert "cannot be read" in cause(password_file=str(tmp_path / "absent"))
    webdav.before = lambda request: ("403 Forbidden", []) if request["REQUEST_METHOD"] == "PUT" else None
    assert "lacks the permission" in cause()

    def unknown(*_):
        raise socket.gaierror(socket.EAI_NONAME, "unknown")

    with monkeypatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", unknown)
        assert "name is not known" in cause()


def test_no_redirect_is_followed(webdav, tmp_path, running):
    elsewhere, seen = running(WebServer(None)), []
    elsewhere.before = lambda request: seen.append(request) or ("200 OK", [])
    webdav.before = lambda _: ("307 Temporary Redirect", [("Location", f"http://127.0.0.1:{elsewhere.port}/dav")])
    with pytest.raises(UnavailableError, match="redirects to http://127"):
        Sending(webdav.settings(), written(tmp_path / "a-1")).attempt()
    assert seen == []
