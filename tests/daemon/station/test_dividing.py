"""Items, books and photographs, from the scanner and from the inbox."""

import io
import signal

import pikepdf
from PIL import Image

from tests.daemon.station.bench import words_in
from tests.paper import DPI, SHOPS, letter, open_book, photograph, shops_in, three_receipts

ITEMS = {"scan": {"resolution": 200}, "output": {"name": "{counter}"}}


def shops_of(pdfs):
    return [shops_in(" ".join(words_in(pdf))) for pdf in sorted(pdfs)]


def test_each_item_is_delivered_once_with_its_own_thumbnail_though_the_station_is_killed(station):
    station.reload(**ITEMS, document={"divide": "items", "separate": True, "collect": True})
    station.scanner.lay(three_receipts())
    station.scan()
    station.end(signal.SIGKILL)
    station.start()
    station.ask("finish")
    assert shops_of(station.pdfs(3)) == [[shop] for shop in SHOPS[:3]]
    thumbnail = Image.open(io.BytesIO(max((station.state_dir / "history").glob("*/thumbnail.jpg")).read_bytes()))
    assert thumbnail.getpixel((5, 5)) > 200  # paper, not the lid
    station.ask("remake")
    assert shops_of(station.pdfs(4))[3:] == [[SHOPS[2]]]


def test_a_glass_that_cannot_be_divided_is_delivered_whole_and_says_so(station):
    station.reload(document={"divide": "items"})
    station.scan()
    assert station.documents(1) == [[0]]
    assert "No separate items were found on page 1. The scan is delivered whole." in station.notes()
    station.await_event("page-undivided")


def test_scan_writes_all_items_to_its_one_file(stopped, tmp_path):
    stopped.configure(**ITEMS, document={"divide": "items", "separate": True})
    stopped.scanner.lay(three_receipts())
    assert stopped.run("scan", "-o", tmp_path / "all.txt").returncode == 0
    assert shops_in((tmp_path / "all.txt").read_text()) == list(SHOPS[:3])


def test_the_inbox_divides_books_and_makes_photographs_flat(station, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    Image.fromarray(open_book()).save(inbox / "book.tif", dpi=DPI)
    Image.fromarray(photograph(letter().pixels)).save(inbox / "photo.jpg", quality=90)
    station.reload(inbox={"folder": str(inbox), "settle": 0.1, "crop": True}, document={"divide": "book"})
    book, photo = sorted(station.pdfs(2))
    with pikepdf.open(book) as two, pikepdf.open(photo) as flat:
        assert len(two.pages) == 2 and round(float(flat.pages[0].mediabox[3])) == 842
