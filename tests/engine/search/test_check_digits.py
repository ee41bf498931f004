import itertools
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanwright.engine.search.check_digits import settle_by_check_digits
from scanwright.engine.search.ink_readings import ink_readings
from scanwright.engine.search.tokens import Readings, Token
from tests.engine.search.lattices import lattice, read, setting

# The zones are the specimens of ICAO Doc 9303.
PASSPORT = "L898902C36UTO7408122F1204159ZE184226B<<<<<10"
CARD_ZONE = "I<UTOD231458907<<<<<<<<<<<<<<<", "7408122F1204159UTO<<<<<<<<<<<6"


@dataclass
class Phrase:
    readings: Readings
    tokens: list[Token]


def phrase(word, behind):
    """`[83]` is an 8 that may be a 3, which lies so many nats `behind`. `_` is nothing."""
    pieces = word.replace("]", "[").split("[")
    slots = [
        {piece[0].strip("_"): 0, piece[1].strip("_"): behind} if place % 2 else piece
        for place, piece in enumerate(pieces)
    ]
    readings = read(*slots)
    by_ink = read(*(next(iter(slot)) if isinstance(slot, dict) else slot for slot in slots))
    return Phrase(readings, by_ink.tokens())


def settled(*lines, behind=2.0):
    page = [[phrase(word, behind) for word in line.split()] for line in lines]
    settle_by_check_digits(page)
    return " ".join(token.text for one in page[-1] for token in one.tokens)


@pytest.mark.parametrize(
    ("doubtful", "meant"),
    [
        ("to DE89 [83]704 0044 0532 01[83]0 00, BIC ABCDDEFF", "to DE89 3704 0044 0532 0130 00, BIC ABCDDEFF"),
        ("IBAN:GB29NWBK601613319268[71]9.", "IBAN:GB29NWBK60161331926819."),
        ("DE89 3704 0[_0]44 0532 0130 00", "DE89 3704 0044 0532 0130 00"),
        ("NL9l ABNA O417 1643 [0_]00", "NL91 ABNA 0417 1643 00"),
        ("ISBN 978-3-16-1[14]8410-0", "ISBN 978-3-16-148410-0"),
        ("ISBN 0-[38]044-2957-X", "ISBN 0-8044-2957-X"),
        ("EAN 4 00[56]381 333931 2 pieces", "EAN 4 006381 333931 2 pieces"),
        ("UPC 036000291[14]52", "UPC 036000291452"),
        ("4111 1[71]11 1111 1111 12/27", "4111 1111 1111 1111 12/27"),
        ("L8989O2C36UT0740[38]122F1204159ZE1[38]4226B<<<<<10", "L8989O2C36UTO7408122F1204159ZE184226B<<<<<10"),
        ("L[B8]98902C36UTO7408122F1204159ZE184226B<<<<[_<]10", PASSPORT),
        ("D231458907UTO7408122F120[14]159<<<<<<<6", "D231458907UTO7408122F1204159<<<<<<<6"),
        ("I<UTOD2[83]1458907<<<<<<<<<<<<<<<", CARD_ZONE[0]),
        ("P<UT0ERIKSS0N<<ANNA<MAR1A<<<<<<<<<<<<<<<<<<<", "P<UTOERIKSSON<<ANNA<MARIA<<<<<<<<<<<<<<<<<<<"),
    ],
)
def test_a_check_settles_a_doubt(doubtful, meant):
    assert settled(doubtful) == meant


def test_the_last_digit_of_an_identity_cards_zone_checks_both_lines():
    assert settled(CARD_ZONE[0], CARD_ZONE[1][:-1] + "[56]") == CARD_ZONE[1]
    assert settled(CARD_ZONE[1][:-1] + "[56]").endswith("5")


@pytest.mark.parametrize(
    "printed", ["DE89 [83]704 0044 0532 0130 00", "EAN 400[56]381333931", PASSPORT.replace("7408", "740[38]")]
)
def test_a_wrong_number_that_is_clearly_printed_stays_wrong(printed):
    assert settled(printed, behind=7.5) == settled(printed, behind=99) != settled(printed)


def test_a_zones_last_digit_rewrites_no_field_that_fails_its_own_check():
    assert settled("L770902[C0]36UTO8408122F2904159ZE104226B<<<<<10").startswith("L770902C36")


def test_a_number_that_may_be_anything_yields_only_to_a_close_call():
    assert settled("400[56]381333931", behind=1) == "4006381333931"
    assert settled("400[56]381333931", behind=3) == "4005381333931"


def test_of_two_readings_that_pass_neither_is_taken():
    assert settled("EAN 400[56]38133393[14]") == "EAN 4005381333931"


def test_a_zero_does_not_become_a_letter_to_pass():
    specimen = "AB[0O]1234562UTO7408122F1204159<<<<<<<<<<<<<<06"
    assert settled(specimen).startswith("AB0")
    assert settled(specimen.replace("[0O]", "[QO]")).startswith("ABO")


@given(
    st.lists(
        st.dictionaries(st.sampled_from(["", "a", "1", "fi"]), st.integers(0, 4), min_size=1, max_size=3),
        min_size=1,
        max_size=4,
    )
)
def test_the_inks_readings_agree_with_trying_every_path(slots):
    costs = {}
    for path in itertools.product(*(slot.items() for slot in slots)):
        text, cost = "".join(name for name, _ in path), sum(cost for _, cost in path)
        costs[text] = min(cost, costs.get(text, cost))
    behind = sorted((cost - min(costs.values()), text) for text, cost in costs.items())
    found = list(ink_readings(setting()[0], lattice(*slots), str, 3))
    assert sorted(found) == [reading for reading in behind if reading[0] <= 3]
    assert found == sorted(found, key=lambda reading: reading[0])
