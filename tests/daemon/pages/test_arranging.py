import pytest

from scanwright.daemon.pages.arranging import Role, documents

ROLES = {"_": Role(blank=True), "|": Role(separator=True), "*": Role(alone=True), "!": Role(first=True)}


@pytest.mark.parametrize(
    ("row", "expected", "dropped"),
    [
        ("a_b|_c", ["ab", "c"], "_|_"),
        ("||a|", ["a"], "|||"),
        ("ab**cd", ["ab", "*", "*", "cd"], ""),
        ("!a!b", ["!a", "!b"], ""),
        ("_|_", ["_|_"], ""),
        ("", [], ""),
    ],
)
def test_a_row_is_divided_and_only_what_is_really_left_out_is_told(row, expected, dropped):
    left_out = []
    assert ["".join(run) for run in documents(row, lambda page: ROLES.get(page, Role()), left_out.append)] == expected
    assert "".join(left_out) == dropped
