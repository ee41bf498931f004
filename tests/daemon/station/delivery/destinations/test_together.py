"""Several destinations of one station."""

import base64
import contextlib
import json
import signal

import psutil
import pytest

from scanwright.daemon.station.archive import Archive
from tests.daemon.station.idle import idle_station, messages
from tests.daemon.station.stored_documents import written
from tests.pages import PROSE, Sheet
from tools.rig.paperless import PaperlessServer
from tools.rig.relay import Relay
from tools.rig.scanner import wait_for
from tools.rig.servers import USER, MailServer, SftpServer, WebDavServer, WebServer, secret_file

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data")


def states(station, document_id):
    return {each.destination: each.state for each in Archive(station).document(document_id).destinations}


def test_one_that_hangs_delays_no_other_and_a_restart_sends_only_what_is_lacking(tmp_path, authority, running):
    hanging, working = (running(PaperlessServer(tmp_path, 3)) for _ in range(2))
    relay = running(Relay(hanging.port))
    relay.fault = "hang"
    destinations = {"slow": hanging.settings(relay.port), "good": working.settings()}
    for name in ("a-1", "a-2"):
        written(tmp_path / "state/outbox" / name, destinations=["slow", "good", "removed"])
    with idle_station(tmp_path, delivering=True, destinations=destinations) as station:
        wanted = {"slow": "waiting", "good": "delivered", "removed": "refused"}
        wait_for(lambda: states(station, "a-1") == states(station, "a-2") == wanted)
        assert "no longer in the settings" in wait_for(lambda: messages(station))[0]
        wait_for(lambda: len(Archive(station).documents()) == 2)
    destinations |= {"slow": hanging.settings(), "removed": working.settings()}
    with idle_station(tmp_path, delivering=True, destinations=destinations) as station:
        wait_for(lambda: len(list((tmp_path / "state/history").iterdir())) == 2)
        assert (len(hanging.documents), len(working.documents), messages(station)) == (2, 4, [])
    assert not (tmp_path / "drop").exists()


def test_a_scan_reaches_all_four_people_hear_of_it_and_no_secret_shows_anywhere(station, tmp_path, authority, running):
    archive, cloud = running(PaperlessServer(tmp_path, 3, authority)), running(WebDavServer(tmp_path, authority))
    mail, nas, phone = running(MailServer(tmp_path, authority)), running(SftpServer(tmp_path)), running(WebServer(None))
    heard, command_lines = [], set()
    phone.before = lambda request: heard.append(json.loads(request["wsgi.input"].read())) or ("200 OK", [])
    mail.refusal = lambda _: f"451 Not now, {mail.PASSWORD}"  # a server may quote what it was told
    secrets = [archive.TOKEN, cloud.PASSWORD, mail.PASSWORD, nas.PASSWORD, nas.obscured]
    secrets += [base64.b64encode(f"{USER}:{cloud.PASSWORD}".encode()).decode(), "phone-4471", "web-9902", "arg-1288"]
    servers = {"archive": archive, "cloud": cloud, "mail": mail, "nas": nas}
    station.reload(
        destinations={name: server.settings() for name, server in servers.items()},
        output={"folder": "none", "send": list(servers), "name": "scan", "command": ["true", "arg-1288"]},
        notify={"urls": [f"json://me:phone-4471@127.0.0.1:{phone.port}/"]},
        web={"port": 0, "token_file": secret_file(tmp_path / "web.secret", "web-9902")},
    )
    station.scanner.lay(Sheet(1400, 800).text(60, 120, "Harbour Supplies Ltd", size=70).text(60, 220, PROSE).pixels)
    station.scan()

    def all_but_the_mail_have_it():
        for process in psutil.Process(station.process.pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                command_lines.update(process.cmdline())
        found = station.listed()
        lacking = (
            [each["destination"] for each in found[0]["destinations"] if each["state"] != "delivered"] if found else []
        )
        return lacking == ["mail"] and station.shown("delivery-delayed") and len(heard) >= 2

    wait_for(all_but_the_mail_have_it)
    document = station.listed()[0]["id"]
    doctor = station.run("doctor").stdout
    assert "ok     destination archive" in doctor and "FAULT  destination mail: it refused the recipient" in doctor
    shown = [station.log().encode(), doctor.encode(), json.dumps(heard).encode(), " ".join(command_lines).encode()]
    for path in ("status", "documents?waiting=true", f"documents/{document}", "/health", "/metrics"):
        answer = station.web.ask(path, Authorization="Bearer web-9902")
        assert answer.status in (200, 503)
        shown.append(answer.body)
    shown += [path.read_bytes() for path in station.state_dir.rglob("*") if path.is_file()]
    assert "rclone" in command_lines and b"Not now" in shown[0]
    assert [secret for secret in secrets if any(secret.encode() in each for each in shown)] == []
    told = {each["type"]: each["message"] for each in heard}
    assert told["success"].startswith("scan.pdf: 1 page") and "Cannot deliver to `mail`" in told["failure"]
    assert "Harbour" not in json.dumps(heard)
    station.end(signal.SIGKILL)
    mail.refusal = lambda _: None
    station.start()
    wait_for((station.state_dir / "history" / document).exists)
    copies = [(server.root / "My scans/scan.pdf").read_bytes() for server in (cloud, nas)]
    copies += [each["content"] for each in archive.documents]
    copies += [part.get_content() for _, each in mail.mails for part in each.iter_attachments()]
    assert copies == [(station.state_dir / "history" / document / "document.pdf").read_bytes()] * 4
    assert archive.named["correspondents"][0]["name"] == "Harbour Supplies Ltd" and not station.drop.exists()
