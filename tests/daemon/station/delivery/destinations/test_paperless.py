import pytest

from scanwright.daemon.station.delivery.destinations import paperless
from scanwright.daemon.station.delivery.destinations.destination import NotYetError, RejectedError, UnavailableError
from tests.daemon.station.delivery.destinations.sending import Crash, Sending, destination
from tests.daemon.station.stored_documents import written
from tools.rig.paperless import PaperlessServer


@pytest.fixture(params=[2, 3])
def server(request, tmp_path, running):
    return running(PaperlessServer(tmp_path, request.param))


@pytest.mark.parametrize("title", ["Fees {{ 1+1 }} {% if %} {# {x} {{{", "März " * 22 + "{{" * 9])
def test_it_gets_the_title_as_text_the_date_the_sender_and_tags_by_name(server, tmp_path, title):
    server.named["tags"] += [{"id": 1, "name": "POST"}, {"id": 2, "name": "Post"}]
    document = written(tmp_path / "a-1", title=title, document_date="2021-03-17", sender="Harbour Ltd")
    assert Sending(server.settings() | {"tags": ["Post", "Ärzte"]}, document).finish() == "document 1"
    (stored,) = server.documents
    assert stored["title"] == (title if len(title) < 60 else "März " * 22 + "{{{")
    assert (stored["created"], stored["tags"], stored["correspondent"]) == ("2021-03-17", [2, 3], [1])
    assert server.named["correspondents"] == [{"id": 1, "name": "Harbour Ltd", "owner": None}]


@pytest.mark.parametrize("meanwhile", ["waits", "stored", "stored, and its task cleared away"])
def test_an_upload_whose_answer_was_lost_is_not_stored_twice(server, tmp_path, meanwhile):
    sending = Sending(server.settings(), written(tmp_path / "a-1"))
    with pytest.raises(Crash):
        sending.attempt(crash_at=1)
    for _ in range(2 * (meanwhile != "waits")):
        server.work()
    if "cleared" in meanwhile:
        server.tasks.clear()
    assert sending.finish().startswith("document 1")
    for _ in range(2):
        server.work()
    assert len(server.documents) == 1


def test_a_failed_task_is_a_refusal_and_is_uploaded_afresh_when_asked(server, tmp_path):
    sending = Sending(server.settings(), document := written(tmp_path / "a-1", content=b"torn"))
    with pytest.raises(RejectedError, match="the file is damaged"):
        sending.finish()
    document.file("pdf").write_bytes(b"%PDF")
    assert sending.finish() == "document 1"


def test_a_task_that_waits_is_told_of_and_one_that_its_queue_has_lost_is_sent_again(server, tmp_path, monkeypatch):
    first, second = (Sending(server.settings(), written(tmp_path / name)) for name in ("a-1", "a-2"))
    second.destination = first.destination
    with pytest.raises(NotYetError):
        first.attempt()
    server.tasks[0]["lost"] = True
    first.stored["sent_at"] -= paperless.SLOW_SECONDS
    with pytest.raises(UnavailableError, match="not yet taken it in"):
        first.attempt()
    assert (second.finish(), first.finish()) == ("document 1", "document 2")


def test_a_user_who_may_only_add_delivers_with_a_word_and_the_check_names_what_is_lacking(server, tmp_path):
    assert "takes uploads" in destination(server.settings()).check() and server.tasks == []
    server.may_view = False
    sending = Sending(server.settings() | {"tags": "post"}, written(tmp_path / "a-1"))
    assert sending.finish().startswith("task ") and len(server.tasks) == 1
    assert "without the tag `post`" in sending.warnings[0] and "what became of it" in sending.warnings[1]
    with pytest.raises(UnavailableError, match="lacks a permission for tasks"):
        sending.destination.check()
    server.may_add = False
    with pytest.raises(UnavailableError, match="lacks the permission"):
        sending.destination.check()
    server.TOKEN = "other"
    with pytest.raises(UnavailableError, match="refused the token"):
        sending.destination.check()


def test_a_server_that_has_given_up_version_9_of_its_api_is_served(tmp_path, running):
    server = running(PaperlessServer(tmp_path, 3))
    server.api_versions = (10,)
    assert Sending(server.settings(), written(tmp_path / "a-1")).finish() == "document 1"
