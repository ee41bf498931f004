"""Files that release 0.1.0 wrote. The pack's tables are cut down to the letters of one line."""

import json
from pathlib import Path

import numpy as np
import pytest

from scanwright.engine import DocumentWriter, Reader
from scanwright.engine.ink.enhance import enhance, load_kernels
from tests.pages import render, scanned

STORED = Path(__file__).parent / "stored" / "0.1.0"
LINE = "the tornet sheen on the stone"


@pytest.mark.parametrize("engine", ["auto", "classic", "network"])
def test_a_pack_reads_with_its_network_tables_and_words(engine):
    stages = Reader(STORED / "pack", engine=engine, compression=None).stages(scanned(render(LINE)), (300, 300))
    assert stages.page.text.strip() == LINE
    assert stages.words.read[0][1].is_listed


def test_a_kernels_file_filters_as_it_did():
    ramp = (np.arange(64).reshape(8, 8) * 37 % 256).astype(np.uint8)
    filtered = enhance(ramp, load_kernels(STORED / "kernels.json"))
    assert np.abs(filtered - np.loadtxt(STORED / "filtered.txt")).max() <= 1
    assert Reader(enhance=STORED / "kernels.json", compression=None).read(scanned(render(LINE))).text.strip() == LINE


def keys_and_types(value, path=""):
    if isinstance(value, dict):
        return {entry for key, item in value.items() for entry in keys_and_types(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {entry for item in value for entry in keys_and_types(item, f"{path}[]")}
    return {(path, type(value))}


def test_the_json_has_every_key_that_it_had(tmp_path):
    with DocumentWriter({"json": tmp_path / "page.json"}, title="Stone") as document:
        document.add(Reader(compression=None).read(scanned(render(LINE))))
    then, now = (json.loads((folder / "page.json").read_bytes()) for folder in (STORED, tmp_path))
    assert keys_and_types(then) <= keys_and_types(now)
