import io
import pickle
import shutil
from pathlib import Path

import psutil
from PIL import Image

from scanwright.daemon.batch.cluster import worker
from scanwright.daemon.batch.cluster.messages import Order, packed, unpacked
from scanwright.daemon.batch.recipe import Recipe
from scanwright.daemon.file_reading import Treatment
from scanwright.engine.language.catalogue import parse_languages
from tests.pages import render


def recipe(language, engine="auto"):
    return packed(Recipe(language, engine, None, (), None, Treatment(), reread=False))


def order(pages):
    first, *others = (Image.fromarray(render()) for _ in range(pages))
    first.save(content := io.BytesIO(), "TIFF", save_all=True, append_images=others)
    return pickle.dumps(Order(Path("long.tif"), content.getvalue(), pages, ("txt",), numbered=False))


def test_a_file_on_which_the_reading_process_dies_twice_is_given_up(tmp_path):
    others, told = set(psutil.Process().children()), []

    def kill(pages):
        told.append(pages)
        (reading,) = set(psutil.Process().children()) - others
        reading.kill()

    assert "killed" in worker._answer(recipe("eng"), order(40), str(tmp_path), kill).cause
    assert told.count(1) == 2 and not list(tmp_path.iterdir())


def test_what_no_file_can_be_read_with_ends_the_batch(tmp_path):
    answer = pickle.loads(worker._answer(recipe("frk", "classic"), order(1), str(tmp_path), print))
    ((code, message),) = answer.failures
    assert answer.ends_batch and code == 2 and "classic engine cannot read" in message


def test_a_trained_pack_travels_with_the_recipe(tmp_path):
    (pack := tmp_path / "my pack").mkdir()
    (pack / "pack.json").write_text('{"version": 1, "language": "deu"}')
    (pack / "network.onnx").write_bytes(b"weights")
    packed_recipe = recipe(f"{pack}+en")
    shutil.rmtree(pack)
    own, other = parse_languages(unpacked(packed_recipe, tmp_path).language)
    assert (own.code, other.code, (own.pack / "network.onnx").read_bytes()) == ("deu", "eng", b"weights")
