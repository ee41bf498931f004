import numpy as np
import pytest
import zxingcpp

from scanwright.engine.sheet.separator import is_separator
from tests.pages import PROSE, Sheet, scanned, skewed, tinted

DPI = (300, 300)


def sheet_with(text, kind, scale):
    code = zxingcpp.create_barcode(text, getattr(zxingcpp.BarcodeFormat, kind))
    bars = np.array(zxingcpp.write_barcode_to_image(code, scale=scale))
    return Sheet(1400, 1200).text(100, 100, PROSE).paste(300, 700, bars).pixels


@pytest.mark.parametrize(("kind", "scale"), [("Code39", 4), ("Code128", 3), ("QRCode", 10)])
@pytest.mark.parametrize("turn", range(4))
def test_a_separator_is_known_any_way_up(kind, scale, turn):
    assert is_separator(np.rot90(scanned(skewed(sheet_with("PATCHT", kind, scale), 3)), turn), DPI)


@pytest.mark.parametrize("dpi", [150, 600])
def test_a_separator_is_known_on_coloured_paper_at_other_resolutions(dpi):
    page = tinted(scanned(sheet_with("PATCHT", "Code39", dpi // 75)), (250, 180, 190))
    assert is_separator(page, (dpi, dpi))


@pytest.mark.parametrize("text", ["ASN00042", "PATCHT2", "DISPATCHT"])
def test_other_barcodes_do_not_separate(text):
    assert not is_separator(sheet_with(text, "Code128", 4), DPI)


def test_the_printed_word_does_not_separate():
    assert not is_separator(Sheet().text(100, 300, "PATCHT", size=150).pixels, DPI)
    assert not is_separator(Sheet(1, 1).pixels, DPI)
