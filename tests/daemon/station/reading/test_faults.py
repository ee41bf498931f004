"""A page that cannot be read is delivered as an image, and holds up no other."""

import pytest

from scanwright.daemon.station.control import upload
from tests.daemon.station.bench import image_file, numbers_in, width, words_in
from tools.rig.scanner import wait_for


@pytest.mark.parametrize(("kind", "words"), [("raise", "ZeroDivisionError"), ("segfault", "the reader crashed")])
def test_a_page_that_defeats_the_reader_is_delivered_as_an_image(station, kind, words):
    station.scanner.set("reader-fault", f"{kind} {width(2)}")
    station.scan(1, 2)
    station.scan(3)
    assert station.documents(2) == [[1, 2], [3]]
    assert [words_in(pdf).count("harbour") for pdf in station.pdfs(2)] == [1, 1]
    station.await_log(words)
    assert "Page 2 could not be read, and is delivered as an image" in station.listed(limit=2)[1]["notes"][0]
    assert not station.shown("page-unread")  # since the later document was read


def test_a_page_that_overruns_is_delivered_as_an_image(station):
    station.reload(document={"reading_timeout": 1})
    station.scanner.set("reader-fault", f"stall {width(2)}")
    station.scan(2)
    (pdf,) = station.pdfs(1)
    assert (numbers_in(pdf), words_in(pdf)) == ([2], [])
    station.await_log("the reader did not answer for 1 s")
    station.await_problem("Page 1 could not be read")


def test_an_overrun_makes_no_earlier_page_be_read_again(station):
    station.reload(document={"reading_timeout": 3})
    station.scanner.set("reader-fault", f"stall {width(3)}")
    read = station.count("pages_read_total")
    station.scan(1, 2, 3, 4)
    (pdf,) = station.pdfs(1)
    assert (numbers_in(pdf), words_in(pdf).count("harbour")) == ([1, 2, 3, 4], 3)
    assert station.count("pages_read_total") == read + 3


def test_a_profile_without_pdf_still_gets_the_image(station):
    station.reload(output={"formats": "txt"})
    station.scanner.set("reader-fault", f"raise {width(2)}")
    station.scan(1, 2)
    assert station.documents(1) == [[1, 2]]
    assert "harbour" in next(station.drop.glob("*.txt")).read_text()
    station.scanner.clear("reader-fault")
    station.ask("remake")
    wait_for(lambda: sorted(path.read_text().count("harbour") for path in station.drop.glob("*.txt")) == [1, 2])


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


def test_a_reader_that_is_killed_as_it_opens_a_file_costs_no_page(station, tmp_path):
    (tmp_path / "a.tif").write_bytes(image_file(1, 2))
    station.scanner.set("die-at-opening")
    upload(station.state_dir, [tmp_path / "a.tif"])
    assert station.documents(1) == [[1, 2]] and not (station.scanner.folder / "die-at-opening").exists()
