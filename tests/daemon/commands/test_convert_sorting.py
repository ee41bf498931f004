"""`--drop-blank` and `--split`."""

import pytest
from PIL import Image

from scanwright.daemon import cli
from tests.daemon.station.bench import BLANK, numbers_in, page, separator


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_blank_pages_are_dropped_and_separators_split_and_both_are_told(tmp_path, capsys, jobs):
    first, *others = map(Image.fromarray, [page(1), page(BLANK), page(2), separator(), page(3)])
    first.save(stack := tmp_path / "stack.tif", dpi=(300, 300), save_all=True, append_images=others)
    line = ["convert", str(stack), "--out-dir", str(tmp_path / "out"), "--jobs", jobs, "--drop-blank", "--split"]
    assert cli.run(line) == 0
    assert {pdf.name: numbers_in(pdf) for pdf in tmp_path.glob("out/*")} == {"stack-1.pdf": [1, 2], "stack-2.pdf": [3]}
    told = capsys.readouterr().err
    assert "Page 2 is blank, and is left out" in told and "Page 4 is a separator, and is left out" in told
