import contextlib
import json

import pytest

from scanwright.daemon.settings.schema import NotifySettings
from scanwright.daemon.station import notifier
from scanwright.daemon.station.events.board import Events
from scanwright.daemon.station.events.kinds import Event, Kind
from tools.rig.scanner import wait_for
from tools.rig.servers import WebServer


@pytest.fixture
def phone():
    with contextlib.closing(WebServer(None)) as server:
        server.heard, server.url = [], f"json://127.0.0.1:{server.port}/secret-path"
        server.before = lambda request: (
            server.heard.append(json.load(request["wsgi.input"])["message"]) or ("200 OK", [])
        )
        yield server


@pytest.mark.parametrize(
    ("settings", "heard"),
    [
        ({}, ["a.pdf", "Jammed.", "It waits."]),
        ({"events": "failed, waiting"}, ["Jammed.", "It waits."]),
        ({"content": True}, ["a.pdf\nDear Ada", "Fees: Jammed.", "It waits."]),
    ],
)
def test_the_chosen_events_are_sent_once_and_without_content_unless_asked(phone, settings, heard):
    events = Events()
    notifier.Notifier(NotifySettings(urls=phone.url, **settings), events)
    events.tell(Event(Kind.DELIVERED, "delivered", summary="a.pdf", content="Dear Ada"))
    events.tell(Event(Kind.SCANNER_AWAY, "its lid is closed"))
    for _ in range(2):
        events.tell(Event(Kind.SCAN_FAILED, "jammed", title="Fees"))
    events.tell(Event(Kind.AWAITS_REVIEW, "it waits"))
    wait_for(lambda: "It waits." in phone.heard)
    assert phone.heard == heard


def test_a_service_that_fails_is_told_of_without_its_url_and_tried_again_and_no_redirect_is_followed(
    phone, monkeypatch
):
    monkeypatch.setattr(notifier, "RETRY_SECONDS", [0.05] * 10_000)
    with contextlib.closing(WebServer(None)) as moved:
        moved.before = lambda _: ("307 Temporary Redirect", [("Location", f"http://127.0.0.1:{phone.port}/")])
        events = Events()
        urls = [f"json://127.0.0.1:{moved.port}/secret-path", "secret-nonsense"]
        notifier.Notifier(NotifySettings(urls=urls), events)
        events.tell(Event(Kind.AWAITS_BACKS, "turn it over"))
        wait_for(lambda: len(events.current()) == 2)
        assert phone.heard == [] and not any("secret" in event.message for event in events.current())
        moved.before = phone.before
        wait_for(lambda: phone.heard == ["Turn it over."] and len(events.current()) == 1)
