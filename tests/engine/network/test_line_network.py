import numpy as np
import onnx
import pytest

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.lookalikes import fold
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.models import LATIN
from scanwright.engine.network.strip import FRAME, cut_along
from tests.pages import PROSE, bilevel, load_font, render, scanned


@pytest.fixture(scope="module")
def network():
    return LineNetwork()


def strip_of(text, font="serif", size=42, damage=np.asarray):
    page = damage(render(text, font=font, size=size))
    xs, ys = np.array([60, page.shape[1] - 60], np.float32), np.full(2, 60 + size, np.float32)
    return cut_along(page, *xs, xs, ys, -load_font(font, size).getbbox("H", anchor="ls")[1])


@pytest.mark.parametrize(
    ("text", "font"),
    [
        ("Total due: $1,204.50 (net 30 days)", "sans"),
        ("Größere Bäume für Zürich", "serif"),
        ("de l’université à côté du théâtre", "book"),
        ("Příliš žluťoučký kůň", "dejavu"),
        ("Người Việt được học", "dejavu"),
        ("Широкая улица города", "serif"),
        ("Καλημέρα στον κόσμο", "dejavu"),
        ("particularly difficult since 1942", "typewriter"),
    ],
)
def test_clean_print_is_read(network, text, font):
    assert network.best_text(network.read([strip_of(text, font)])[0]) == fold(text)


@pytest.mark.parametrize(("size", "damage"), [(14, np.asarray), (24, scanned), (28, bilevel)])
def test_small_print_is_read(network, size, damage):
    text = "the water reached the second step"
    assert network.best_text(network.read([strip_of(text, "sans", size, damage)])[0]) == text


def test_a_row_of_rule_characters_reads_as_nothing(network):
    xs = np.array([60, 500], np.float32)
    strip = cut_along(render("=" * 24, font="mono"), 60, 500, xs, np.full(2, 102, np.float32), 28)
    assert network.best_text(network.read([strip])[0]) == ""


def test_many_strips_each_get_their_own_frames(network):
    texts = [*PROSE.split("\n"), "7", "12.50", "No"]
    strips = [strip_of(text, "dejavu") for text in texts]
    outputs = network.read(strips)
    assert [network.best_text(frames) for frames in outputs] == texts
    assert [len(frames) * FRAME for frames in outputs] == [strip.pixels.shape[1] for strip in strips]
    assert np.exp(outputs[0]).sum(axis=1) == pytest.approx(1, abs=1e-3)
    assert network.read([]) == []


def test_a_letter_is_announced_over_its_ink(network):
    text, font = "boundary", load_font("serif")
    strip = strip_of(text)
    frames = network.read([strip])[0]
    for place, letter in enumerate(text):
        x = strip.x_of(frames[:, network.classes.index(letter)].argmax()) - 60
        assert font.getlength(text[:place]) - 3 < x < font.getlength(text[: place + 1]) + 3


@pytest.mark.parametrize("content", [None, b"", LATIN.path.read_bytes()[:5000]], ids=["missing", "empty", "cut"])
def test_a_bad_file_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "bad.onnx").write_bytes(content)
    with pytest.raises(TrainedFileError, match=r"bad\.onnx"):
        LineNetwork(tmp_path / "bad.onnx")


def test_a_later_format_is_refused(tmp_path):
    model = onnx.load(LATIN.path)
    onnx.helper.set_model_props(model, {"format": "99", "classes": "[]"})
    onnx.save(model, tmp_path / "later.onnx")
    with pytest.raises(TrainedFileError, match="Upgrade"):
        LineNetwork(tmp_path / "later.onnx")
