import numpy as np
import pytest

from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.records import Box
from scanwright.engine.search.final_pass import finish_line
from scanwright.engine.search.junk import without_junk
from scanwright.engine.search.lattice import EDGE
from scanwright.engine.search.sources import LISTED
from scanwright.engine.search.tokens import Token

ENGLISH = parse_languages("eng")


def finished(*words, misfit=0.5, margin=9.0):
    tokens = [
        Token(
            text, np.empty(0, EDGE), LISTED, 9.0, box=Box(100 * place, 0, 100 * place + 90, 30), confidence=confidence
        )
        for place, (text, confidence) in enumerate(words)
    ]
    for token in tokens:
        token.total_misfit, token.margin = misfit * len(token.text), margin
    return [token.text for token in finish_line(without_junk(tokens), ENGLISH, load_lexicon(ENGLISH))]


def test_two_single_quotes_are_one_double():
    assert finished(("‘‘Yes’’", 0.9), ("''no''", 0.9)) == ["“Yes”", '"no"']


def test_a_stray_full_stop_joins_its_word():
    assert finished(("end", 0.9), (".", 0.9)) == ["end."]


def test_a_line_of_junk_and_scraps_at_the_ends_go_but_a_doubtful_word_stays():
    assert finished(("ij", 0.1), ("wvw", 0.15)) == []
    assert finished(("i", 0.1), ("the", 0.99), ("Xqz", 0.1), ("house", 0.99), ("j", 0.1)) == ["the", "Xqz", "house"]


def test_a_long_code_in_clear_ink_is_no_junk_for_one_doubt():
    assert finished(("C764216307NOR", 0.05), misfit=0.02) == ["C764216307NOR"]
    assert finished(("C764216307NOR", 0.05)) == finished(("11l1111ll1111", 0.05), misfit=0.02) == []


@pytest.mark.parametrize(
    ("read", "expected"),
    [
        ("0. 04", "0.04"),
        ("146 .1 78 . 25", "146.1 78.25"),
        ("TOTAL $1,012. 50", "TOTAL $1,012.50"),
        ("in 1953. 20 boats sank", "in 1953. 20 boats sank"),
        ("3. 11. 2019", "3. 11. 2019"),
        ("1.5 .25 12 50", "1.5 .25 12 50"),
    ],
)
def test_a_number_parted_at_its_point_is_joined_and_no_other(read, expected):
    assert finished(*((word, 0.9) for word in read.split())) == expected.split()


def test_a_listed_word_in_doubtful_small_capitals_gets_one_case():
    words = ("CorpoRATION,", 0.5), ("MeasurEMent", 0.5), ("PostgreSQLITE", 0.5), ("McDONALD", 0.5)
    assert finished(*words, margin=1) == ["CORPORATION,", "Measurement", "PostgreSQLITE", "McDONALD"]
    assert finished(words[0]) == ["CorpoRATION,"]
