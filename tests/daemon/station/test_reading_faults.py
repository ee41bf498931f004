"""A page that cannot be read is delivered as an image, and holds up no other."""

import pytest

from tests.daemon.station.bench import numbers_in, width, words_in


@pytest.mark.parametrize(
    ("kind", "words"), [("raise", "ZeroDivisionError"), ("segfault", "crashed"), ("stall", "did not answer for 4 s")]
)
def test_a_page_that_defeats_the_reader_is_delivered_as_an_image(station, kind, words):
    station.reload(
        profiles={"hasty": {"document": {"reading_timeout": 4}}}, buttons={"scan": "hasty"} if kind == "stall" else {}
    )
    station.scanner.set("reader-fault", f"{kind} {width(2)}")
    station.scan(1, 2) if kind != "stall" else station.scan(2)
    station.reload()
    station.scan(3)
    first, second = station.pdfs(2)
    assert numbers_in(first) == ([2] if kind == "stall" else [1, 2])
    assert words_in(first).count("harbour") == (kind != "stall")
    assert numbers_in(second) == [3] and "harbour" in words_in(second)
    station.await_log(words)
    station.await_log("is delivered as an image")


def test_a_profile_without_pdf_still_gets_the_image(station):
    station.reload(output={"formats": "txt"})
    station.scanner.set("reader-fault", f"raise {width(2)}")
    station.scan(1, 2)
    assert station.documents(1) == [[1, 2]]
    assert "harbour" in next(station.drop.glob("*.txt")).read_text()


def test_compiling_is_no_overrun(station):
    station.reload(document={"reading_timeout": 4})
    station.scanner.set("reader-fault", f"compile {width(1)}")
    station.scan(1)
    assert "harbour" in words_in(station.pdfs(1)[0])


def test_presses_are_taken_while_earlier_pages_are_still_being_read(station):
    station.scanner.set("reader-fault", f"stall {width(1)}")
    for number in (1, 2, 3):
        station.scan(number)
    assert station.status()["waiting_documents"] == 3
    station.scanner.clear("reader-fault")
    assert station.documents(3) == [[1], [2], [3]]
