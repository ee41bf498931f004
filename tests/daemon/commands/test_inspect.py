from pathlib import Path

from PIL import Image

from scanwright.daemon import cli
from tests.pages import PROSE, render


def test_it_writes_a_page_about_the_page_asked_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("L", (90, 90), 255).save("a<b>.tif", save_all=True, append_images=[Image.fromarray(render())])
    assert cli.run(["inspect", "a<b>.tif", "--page", "2"]) == 0
    html = Path("a<b>.inspect.html").read_text()
    assert PROSE.splitlines()[0] in html and "a&lt;b&gt;.tif" in html
    assert cli.run(["inspect", "a<b>.tif", "--page", "3"]) == 2
    assert cli.run(["inspect", "a<b>.tif", "-o", "a<b>.tif"]) == 2
    assert cli.run(["inspect", "missing.png"]) == 4
