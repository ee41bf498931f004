import numpy as np
import pytest

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.shapes.matcher import match
from scanwright.engine.shapes.table_file import load_shapes, save_shapes
from scanwright.engine.training.tables import TableFont, train_tables
from tests.engine.shapes.glyphs import bitmap_of, features_of
from tests.pages import load_font


def train():
    fonts = [TableFont(load_font(name).path, "abeﬁ7") for name in ("serif", "sans")]
    return train_tables(fonts, "abez")


@pytest.fixture(scope="module")
def trained():
    return train()


def test_training_makes_a_class_of_each_string_that_a_font_has(trained):
    assert trained.names == ("a", "b", "e", "7", "fi")
    for shape, text in enumerate("abe7ﬁ"):
        features = features_of(bitmap_of(text, "book"))
        assert np.argmin([match(trained.tables, other, features)[0] for other in range(5)]) == shape


def test_training_twice_gives_the_same_file_and_it_loads_as_it_was(trained, tmp_path):
    save_shapes(trained, tmp_path / "one.npz")
    save_shapes(train(), tmp_path / "two.npz")
    assert (tmp_path / "one.npz").read_bytes() == (tmp_path / "two.npz").read_bytes()
    loaded = load_shapes(tmp_path / "one.npz")
    assert all(np.array_equal(*pair) for pair in zip(loaded.tables, trained.tables, strict=True))
    assert load_shapes(tmp_path / "one.npz", str.isdigit).names == ("7",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": np.array(2)}, "later release"),
        ({"prototype_count": np.ones(5, np.int32)}, "past its prototypes"),
        ({"near_x": np.zeros((5, 3, 1), np.uint64)}, "wrong size"),
        ({"names": np.array([print], object)}, "cannot read"),
    ],
)
def test_a_later_or_damaged_file_is_refused(trained, tmp_path, change, message):
    save_shapes(trained, tmp_path / "good.npz")
    with np.load(tmp_path / "good.npz") as good:
        np.savez(tmp_path / "bad.npz", **{**good, **change})
    with pytest.raises(TrainedFileError, match=message):
        load_shapes(tmp_path / "bad.npz")
