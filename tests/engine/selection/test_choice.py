from hypothesis import given
from hypothesis import strategies as st

from scanwright.engine.selection.choice import choose


def rivals_of(pairs, count):
    return [[b if a == line else a for a, b in pairs if line in (a, b)] for line in range(count)]


def test_pieces_give_way_to_a_whole_line_that_is_worth_more_and_the_reverse():
    rivals = rivals_of([(0, 2), (1, 2)], 3)
    assert choose([4, 5, 10], rivals, {0, 1}) == {2}
    assert choose([4, 7, 10], rivals, {2}) == {0, 1}


def test_rows_that_overlap_like_bricks_are_traded_whole():
    assert choose([9, 9, 10, 10], rivals_of([(0, 2), (0, 3), (1, 2), (1, 3)], 4), {0, 1}) == {2, 3}


@given(st.lists(st.floats(0, 20), min_size=10, max_size=10), st.sets(st.tuples(st.integers(0, 4), st.integers(5, 9))))
def test_no_two_rivals_are_kept_and_no_line_is_lost_without_a_rival(worth, pairs):
    rivals = rivals_of(sorted(pairs), 10)
    chosen = choose(worth, rivals, set(range(5)))
    assert not any(a in chosen and b in chosen for a, b in pairs)
    assert all(line in chosen or chosen & set(rivals[line]) for line in range(10) if worth[line] > 0.01)
    assert sum(worth[line] for line in chosen) >= sum(worth[:5]) - 1e-3
