import re
from pathlib import Path

from scanwright.daemon.station.events.board import Events, event_id
from scanwright.daemon.station.events.kinds import Event, Kind


def test_an_event_that_stands_is_told_once_and_goes_with_its_cause(caplog):
    events, heard = Events(), []
    events.listen(heard.append)
    full = [Event(Kind.DELIVERY_DELAYED, "the folder is full", "all is safe", "make room", each) for each in "ab"]
    for _ in range(3):
        events.stand([Kind.DELIVERY_DELAYED], full)
    assert caplog.messages == ["The folder is full. All is safe. Make room."] and heard == full[:1]
    assert not events.dismiss(event_id(full[0]))
    events.stand([Kind.DELIVERY_DELAYED], full[1:])
    counters = events.counters()
    assert (counters['events_total{kind="delivery-delayed"}'], counters['events_shown{kind="delivery-delayed"}']) == (
        2,
        1,
    )


def test_a_notice_that_was_dismissed_stays_away_until_it_changes():
    events, notice = Events(), Event(Kind.INBOX_IGNORED, "a.docx is ignored")
    events.tell(notice)
    assert events.dismiss(event_id(notice))
    events.tell(notice)
    assert events.current() == []
    events.tell(other := Event(Kind.INBOX_IGNORED, "b.docx is ignored"))
    assert [each.message for each in events.current()] == ["b.docx is ignored."] == [other.message]


def test_the_manual_lists_every_kind():
    manual = (Path(__file__).parents[4] / "docs/web.md").read_text()
    assert {kind.code for kind in Kind} <= set(re.findall(r"`([a-z-]+)`", manual))
