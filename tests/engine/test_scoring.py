import pytest

from scanwright.engine.scoring import score, together


def test_house_styles_are_no_errors():
    result = score("“Well — the har-\nbour ; it’s ﬁne !”", '"Well--the harbour; it\'s fine!"')
    assert (result.unmatched, result.edits) == (0, 0)


def test_order_counts_for_characters_but_not_for_words():
    result = score("one two three", "three two one")
    assert (result.word_error, result.edits) == (0, 8)


def test_a_wrong_word_is_both_missing_and_extra():
    assert score("pay (12.50) by May.", "pay 12,50 by May").word_error == 25
    assert score("one two", "").word_error == 100


def test_case_counts_unless_ignored():
    assert score("TOTAL", "Total").word_error == 100
    assert score("TOTAL", "Total", ignore_case=True).word_error == 0


def test_pages_are_weighted_by_their_words():
    assert together([score("a b c", "a b c"), score("d", "e")]).word_error == pytest.approx(25)
