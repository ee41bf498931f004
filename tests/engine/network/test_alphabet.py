import pytest

from scanwright.engine.language.catalogue import LANGUAGES
from scanwright.engine.language.lookalikes import AS_CYRILLIC, AS_GREEK, fold
from scanwright.engine.network.alphabet import CLASSES, OLD_CLASSES, parts
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import OLD, network_files
from scanwright.engine.network.script_classes import shapes
from scanwright.engine.shapes.table_file import letters_of


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_letter_of_a_language_has_a_class(code):
    classes = LineNetwork(network_files([LANGUAGES[code]])[0]).classes
    assert {fold(shapes(letter)) for letter in letters_of(LANGUAGES[code]) - {"ΰ"}} <= set(classes)


def test_look_alikes_share_a_class_and_come_back_in_their_script():
    assert fold("ТОР") == fold("ΤΟΡ") == "TOP"
    assert fold("Москва, Україна").translate(str.maketrans(AS_CYRILLIC)) == "Москва, Україна"
    assert fold("Πρόκοπος ΓΗ").translate(str.maketrans(AS_GREEK)) == "Πρόκοπος ΓΗ"


def test_a_letter_with_stacked_accents_has_three_parts():
    assert parts("ệ") == ["e", "\N{COMBINING DOT BELOW}", "\N{COMBINING CIRCUMFLEX ACCENT}"]


def test_the_shipped_networks_have_these_classes():
    assert LineNetwork().classes == LineNetwork(network_files(())[1]).classes == CLASSES
    assert LineNetwork(OLD.path).classes == OLD_CLASSES
