"""Lines that have only an image and a text, and the handwriting that is made of them and of fonts."""

import io
import tarfile
from pathlib import Path
from random import Random

import numpy as np
import pytest
from PIL import Image

from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.strip import Strip
from scanwright.engine.scoring import score, together
from scanwright.engine.training.data.canvas import Noise
from scanwright.engine.training.data.handwriting import varied_strip
from scanwright.engine.training.data.pen import write
from scanwright.engine.training.data.real_lines import RealLine, canvas_of, in_a_row, plain_sample, words_of
from scanwright.engine.training.data.shaped.faces import ShapedFace
from tests.pages import Sheet, load_font
from tools.network.line_sets import read_line_set

TEXT = "harbour office"


@pytest.fixture(scope="module")
def line():
    return RealLine(Sheet(260, 56).text(4, 40, TEXT, size=42).pixels, TEXT, 40, 28)


def read(pixels):
    network = LineNetwork()
    return [network.best_text(frames) for frames in network.read([Strip(one, 0, 1) for one in pixels])]


def test_a_real_line_lies_in_its_strip_as_the_networks_expect(line):
    assert read([plain_sample(line).pixels]) == [TEXT]


def test_words_that_are_cut_apart_and_shuffled_keep_their_labels(line):
    bare = np.flatnonzero(line.grey[:, 100:180].min(axis=0) == 255)
    gap = 100 + int(max(np.split(bare, np.flatnonzero(np.diff(bare) > 1) + 1), key=len).mean())
    shuffled = in_a_row(Random(0), words_of(line, [gap])[::-1], 0.5)
    assert read([plain_sample(shuffled).pixels]) == [shuffled.text] == ["office harbour"]


def test_varied_strips_all_differ_and_stay_legible(line):
    random, noise = Random(0), Noise()
    strips = [varied_strip(random, noise, canvas_of(line), len(TEXT)) for _ in range(30)]
    assert len({strip.tobytes() for strip in strips}) == 30
    assert together(score(TEXT, text) for text in read(strips)).character_error < 15


def test_the_pen_leaves_out_of_the_label_what_the_font_cannot_write():
    canvas, text = write(Random(0), "harbour 港 office", ShapedFace(Path(load_font("sans").path), "h"), None)
    grey = (255 - 255 * canvas).clip(0, 255).astype(np.uint8)
    assert read([plain_sample(RealLine(grey, text, 60, 32)).pixels]) == [text] == [TEXT]


def test_a_writer_is_held_out_with_all_lines_or_with_none(line, tmp_path):
    picture = io.BytesIO()
    Image.fromarray(line.grey).save(picture, "WEBP")
    rows = [f'0.webp\tw{number % 100}\teng\thand\t"{TEXT}' for number in range(200)]
    index = "\n".join(["file\twriter\tlanguage\tkind\ttext", *rows]).encode()
    with tarfile.open(tmp_path / "set.tar", "w") as archive:
        for name, content in (("index.tsv", index), ("0.webp", picture.getvalue())):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    entries = read_line_set(tmp_path / "set.tar")
    held_out, trained = ({entry.writer for entry in entries if entry.held_out == side} for side in (True, False))
    assert 2 <= len(held_out) <= 15 and not held_out & trained
    assert {entry.line.text for entry in entries} == {f'"{TEXT}'}
