import pytest

from scanwright.daemon.station.delivery.destinations.destination import RejectedError, UnavailableError
from tests.daemon.station.delivery.destinations.sending import Sending, destination
from tests.daemon.station.stored_documents import written
from tools.rig.servers import MailServer

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
TITLE = "=?utf-8?q?x=0D=0ABcc:_a@example.org?= Gebühren " * 3


@pytest.fixture
def server(tmp_path, authority, running):
    return running(MailServer(tmp_path, authority, most_bytes=50_000))


@pytest.mark.parametrize("security", ["starttls", "tls", "none"])
def test_the_files_are_attached_and_a_page_s_text_stays_text(tmp_path, authority, running, monkeypatch, security):
    if security == "tls":
        monkeypatch.setattr(MailServer, "PASSWORD", "sésame")
    server = running(MailServer(tmp_path, authority, security))
    document = written(tmp_path / "a-1", title=TITLE + "\r\nBcc: b@example.org", formats=["pdf", "txt"])
    sending = Sending(server.settings(), document, "Reçu; 1")
    assert "books@example.org" in sending.destination.check() and server.mails == []
    sending.finish()
    ((recipients, mail),) = server.mails
    assert (recipients, mail["Bcc"], mail["Subject"]) == (
        ["books@example.org"],
        None,
        TITLE + r"\r\nBcc: b@example.org",
    )
    attached = [(part.get_filename(), part.get_payload(decode=True)) for part in mail.iter_attachments()]
    assert attached == [("Reçu; 1.pdf", b"%PDF-a-1"), ("Reçu; 1.txt", b"%PDF-a-1")]


def test_a_mail_that_is_too_large_is_refused_for_good(server, tmp_path):
    with pytest.raises(RejectedError, match="too large"):
        Sending(server.settings(), written(tmp_path / "a-1", content=b"x" * 60_000)).attempt()


def test_a_recipient_that_is_put_off_gets_it_later_and_the_other_does_not_get_it_twice(server, tmp_path):
    sending = Sending(server.settings() | {"to": "a@example.org, b@example.org"}, written(tmp_path / "a-1"))
    for answer, error in (("450 Later", UnavailableError), ("550 Unknown", RejectedError)):
        server.refusal = {"b@example.org": answer}.get
        with pytest.raises(error, match=f"b@example.org .{answer}"):
            sending.attempt()
    server.refusal = {}.get
    sending.finish()
    assert [recipients for recipients, _ in server.mails] == [["a@example.org"], ["b@example.org"]]


def test_the_cause_is_named_and_nothing_is_sent_in_the_clear_unasked(server, tmp_path, authority, running):
    (tmp_path / "wrong").write_text("guess")
    plain = running(MailServer(tmp_path, authority, "none"))
    for changes, words in [
        ({"password_file": str(tmp_path / "wrong")}, "refused the password"),
        ({"ca_file": None}, "certificate is not trusted"),
        ({"security": "tls"}, "does not speak TLS"),
        ({"port": plain.port}, "does not offer STARTTLS"),
    ]:
        with pytest.raises(UnavailableError, match=words):
            destination(server.settings() | changes).check()
