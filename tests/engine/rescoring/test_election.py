import numpy as np
import pytest

from scanwright.engine.rescoring.election import Ballot
from scanwright.engine.rescoring.number_formats import NumberFormats
from scanwright.engine.search.lattice import EDGE
from scanwright.engine.search.weights import load_weights
from tests.engine.network.frames import decode, decoder_for, frames_of


@pytest.fixture(scope="module")
def english():
    return decoder_for("eng")


def winner(ballot):
    return " ".join(token.text for token in ballot.elect(load_weights().vote))


@pytest.mark.parametrize(("classic_costs", "expected"), [((9, 0), "1984"), ((0, 9), "1934"), ((0, 0), "1934")])
def test_the_classic_reader_decides_what_the_network_doubts(english, classic_costs, expected):
    phrase = decode(english, "19", {"3": 0.55, "8": 0.45}, "4")[0]
    choices = [(0, "1", 0), (1, "9", 0), (2, "3", classic_costs[0]), (2, "8", classic_costs[1]), (3, "4", 0)]
    edges = np.array([(at, at + 1, english.label_of[name], cost, at, 0) for at, name, cost in choices], EDGE)
    assert winner(Ballot(phrase, NumberFormats([]), classic=(english.sources, edges))) == expected


def test_a_second_look_brings_a_reading_that_the_first_pass_lacks(english):
    ballot = Ballot(decode(english, "19", {"3": 0.5, "5": 0.5}, "4")[0], NumberFormats([]))
    ballot.add_rereading(english.one_lattice(frames_of(" 1984 ")))
    assert winner(ballot) == "1984"


def test_a_second_look_that_sees_nothing_does_not_drop_the_amount(english):
    ballot = Ballot(decode(english, "1", {"3": 0.6, "8": 0.4})[0], NumberFormats([]))
    ballot.add_rereading(english.one_lattice(frames_of("")))
    assert winner(ballot) == "13"


@pytest.mark.parametrize(("others", "expected"), [(["12,50", "3,99", "€7,00"], "4,50"), ([], "4.50")])
def test_a_doubtful_mark_follows_the_pages_other_amounts_and_a_clear_one_does_not(english, others, expected):
    assert winner(Ballot(decode(english, "4", {".": 0.6, ",": 0.4}, "50")[0], NumberFormats(others))) == expected
    assert winner(Ballot(decode(english, "4", {".": 0.99, ",": 0.01}, "50")[0], NumberFormats(others))) == "4.50"


def test_one_mark_for_both_thousands_and_cents_is_strange():
    strangeness = NumberFormats([]).strangeness(["1.450.00", "1.450.00.", "1,450.00", "1.450,00", "10.168.10.1"])
    assert (strangeness > 0).tolist() == [True, True, False, False, False]


@pytest.mark.parametrize(("seen", "overturned"), [("5.", True), ("5.99", False)])
def test_a_ballot_knows_when_a_look_has_overturned_the_first_pass(english, seen, overturned):
    ballot = Ballot(decode(english, "5.9", {"9": 0.6, "8": 0.4})[0], NumberFormats([]))
    ballot.add_rereading(english.one_lattice(frames_of(seen)))
    ballot.phrase.tokens = ballot.elect(load_weights().vote)
    assert ballot.is_overturned == overturned
