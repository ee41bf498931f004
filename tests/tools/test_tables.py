from tools.bench.tables import relations


def test_a_cell_is_related_to_its_next_filled_neighbours():
    cells = [(0, 0, "a b"), (0, 1, ""), (0, 2, "c"), (1, 1, "d"), (2, 0, "—")]
    assert dict(relations(cells)) == {("right", "ab", "c"): 1, ("below", "ab", "-"): 1}
