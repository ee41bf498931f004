import pytest
from click.testing import CliRunner
from PIL import Image

from tests.pages import PROSE, render
from tools.bench.accuracy import main


@pytest.fixture
def pages(tmp_path):
    for name, truth in (("right", PROSE), ("wrong", "Nothing like it")):
        (tmp_path / name).mkdir()
        Image.fromarray(render()).save(tmp_path / name / "page.png")
        (tmp_path / name / "page.txt").write_text(truth)
    return tmp_path


def test_each_set_is_scored_against_its_truth(pages):
    result = CliRunner().invoke(main, [str(pages), "--no-tesseract", "--keep", str(pages / "out")])
    errors = {row.split()[0]: float(row.split()[2]) for row in result.output.splitlines()[2:]}
    assert errors["right"] < 3
    assert errors["wrong"] > 90
    assert "harbour" in (pages / "out/right/page.txt").read_text()


def test_an_unknown_set_lists_the_known_ones(pages):
    result = CliRunner().invoke(main, [str(pages), "--language", "french=fra"])
    assert result.exit_code == 2
    assert "no set is named french; there are right, wrong" in result.output
