import pytest

from scanwright.daemon.settings.schema import ScanSettings
from scanwright.daemon.station.reading.cut_short import cut_at
from scanwright.drivers.scanner import LengthLimit
from tests.pages import Sheet, scanned

DPI, PIXELS_PER_MM = (127, 127), 5


@pytest.mark.parametrize(
    ("paper", "limit", "scan", "sheet", "last_print", "cut"),
    [
        ("auto", LengthLimit(356, False), 356, 500, 330, 356),
        ("auto", LengthLimit(356, True), 356, 500, 100, 356),
        ("auto", LengthLimit(356, False), 356, 297, 290, None),  # A4, and then the backing
        ("auto", LengthLimit(356, False), 356, 330, 290, None),  # an edge is no print
        ("auto", LengthLimit(356, True), 340, 340, 338, None),
        ("auto", LengthLimit(297, True), 297, 297, 280, None),
        ("legal", LengthLimit(356, False), 356, 356, 343, None),
        ("a4", LengthLimit(297, False), 297, 356, 296, 297),
        ("auto", None, 356, 500, 355, None),
    ],
)
def test_a_full_page_counts_as_cut_only_if_its_sheet_seems_to_go_on(paper, limit, scan, sheet, last_print, cut):
    page = Sheet(500, scan * PIXELS_PER_MM, paper=30).fill(40, 0, 460, sheet * PIXELS_PER_MM, 240)
    page.fill(300, 0, 302, 9999, 120).text(60, last_print * PIXELS_PER_MM, "Bread and butter 3.17", size=18)
    assert cut_at(scanned(page.pixels, blur=0.5), DPI, limit, ScanSettings(paper=paper)) == cut
