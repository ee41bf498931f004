import pytest

from scanwright.engine import Reader
from tests.pages import Sheet, scanned

FRAKTUR = """Die Stadt iſt nicht groß, und der Weg zu dem
Schloſſe führt über eine ſteinerne Brücke. Es
war ſchon ſpät, als wir mit dem Wagen vor das
Haus kamen, in dem ſie ſeit vielen Jahren wohnt,
und auch die Fenſter waren ſchon dunkel."""
POLYTONIC = """Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ λόγος ἦν πρὸς τὸν
θεόν, καὶ θεὸς ἦν ὁ λόγος. οὗτος ἦν ἐν ἀρχῇ
πρὸς τὸν θεόν. πάντα δι’ αὐτοῦ ἐγένετο."""


@pytest.mark.parametrize(("font", "text", "code"), [("fraktur", FRAKTUR, "deu_latf"), ("greek", POLYTONIC, "grc")])
def test_auto_notices_old_print_and_delivers_a_plain_s(font, text, code):
    pixels = scanned(Sheet(1300, 420).text(50, 80, text, font=font, size=50).pixels)
    page = Reader("auto", compression=None).read(pixels)
    assert page.languages == (code,)
    assert page.text.split() == text.replace("ſ", "s").split()
