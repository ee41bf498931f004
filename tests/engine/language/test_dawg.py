import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from scanwright.engine.language.dawg import LONGEST_WORD, build_dawg, union
from scanwright.engine.language.vocabulary import Vocabulary, load_vocabulary

word_lists = st.dictionaries(st.text("abé'я", min_size=1, max_size=5), st.integers(1, 3), max_size=40)
COST = np.array([np.inf, 1, 2, 3], np.float32)


def words_of(graph, node=0, beginning=""):
    edges = range(graph.first_edge[node], graph.first_edge[node + 1])
    assert np.all(np.diff(graph.label[edges]) > 0)
    words = {beginning: graph.rarity[node]} if graph.rarity[node] else {}
    for edge in edges:
        words |= words_of(graph, graph.target[edge], beginning + chr(graph.label[edge]))
    return words


@given(word_lists)
def test_a_graph_holds_exactly_its_words_and_no_node_twice(words):
    graph = build_dawg(words)
    assert words_of(graph) == words
    assert all(graph.rarity_of(word) == rarity and not graph.rarity_of(word + "z") for word, rarity in words.items())
    endings = {frozenset(words_of(graph, node).items()) for node in range(len(graph.rarity))}
    assert len(endings) == len(graph.rarity)


@given(word_lists, word_lists, word_lists)
def test_a_union_keeps_each_words_lowest_cost(first, second, third):
    joined = union(union(build_dawg(first), build_dawg(second), COST), build_dawg(third), COST)
    expected = {word: min(words.get(word, 9) for words in (first, second, third)) for word in first | second | third}
    assert words_of(joined) == expected
    assert [array.dtype for array in joined] == [np.int32, np.int32, np.int32, np.uint8]


@given(word_lists)
def test_a_graph_comes_back_from_its_file(tmp_path, words):
    Vocabulary(build_dawg(words), "", np.zeros((2, 2, 2), np.uint8)).save(tmp_path / "words.lexicon")
    assert words_of(load_vocabulary(tmp_path / "words.lexicon").words) == words


def test_empty_and_endless_words_are_left_out():
    assert words_of(build_dawg({"": 1, "a" * LONGEST_WORD: 1, "b" * 5000: 1})) == {"a" * LONGEST_WORD: 1}
