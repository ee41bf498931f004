"""Words whose reading depends on more than their own ink."""

import pytest

from scanwright.engine import Reader
from tests.pages import Sheet, render, scanned


@pytest.mark.parametrize(("initial", "rest", "start"), [("A", "letter", "A letter"), ("A", "nother", "Another")])
def test_a_drop_capital_keeps_its_space_only_if_it_is_a_word(read, initial, rest, start):
    beside = f"{rest} came to the harbour office early in the day,\n"
    beside += "and it lay on the table until the clerk came in\nwith the keys and put it in his coat pocket,"
    sheet = Sheet(1400, 460).text(60, 216, initial, size=215).text(235, 100, beside)
    sheet.text(60, 274, "for there was no one else in the house who could tell")
    sheet.text(60, 332, "what it meant, and the boat was not due before night.")
    assert read(sheet.pixels).text.startswith(f"{start} came to")


@pytest.mark.parametrize("font", ["sans", "serif"])
def test_an_ordinal_keeps_its_figure_and_a_word_its_letter(font):
    text = "Fait à Lyon, le 1er décembre 2023\nIl voit le lac pour la 1re fois"
    assert Reader("fra", compression=None).read(scanned(render(text, font=font), blur=0.6)).text.strip() == text
