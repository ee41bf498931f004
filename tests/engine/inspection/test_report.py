import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from lxml import html
from PIL import Image

from scanwright.engine import Box, Reader
from scanwright.engine.inspection.report import inspection_page
from scanwright.engine.inspection.trace import trace
from tests.pages import render

STAGES = ["scan", "threshold", "blobs", "clusters", "blocks", "baselines", "chops", "words", "cells", "unread", "text"]


@pytest.fixture(scope="module")
def reader():
    return Reader(compression=None)


@pytest.fixture(scope="module")
def stages(reader):
    return trace(reader, render(), (300, 300))


def picture(document, stage):
    (url,) = document.xpath(f"//section[@id='{stage}']//image/@href")
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("L"))


def test_every_stage_is_drawn_and_nothing_is_fetched(stages):
    ink, layout, _, page = stages
    document = html.fromstring(inspection_page("letter.png", ink, layout, [(1, 2, 3, 4)], page))
    assert document.xpath("//section/@id") == STAGES
    assert all(link.startswith(("#", "data:")) for link in document.xpath("//@href | //@src"))
    for stage in ("threshold", "blobs", "clusters"):
        assert np.array_equal(picture(document, stage) < 255, ink.dark)
    assert len(document.xpath("//polyline[@class='base']")) == 8
    assert document.xpath("//polyline[@class='chop']/@points") == ["1.0,2.0 3.0,4.0"]
    assert document.xpath("//section[@id='words']//text/text()") == [word.text for word in page.words] != []


def test_markup_in_the_title_or_on_the_page_stays_text(stages):
    ink, layout, chops, page = stages
    markup, block = "<script>alert(1)</script>", page.blocks[0]
    line = replace(block.lines[0], words=(replace(block.lines[0].words[0], text=markup),))
    page = replace(page, blocks=(replace(block, lines=(line,)),))
    document = html.fromstring(inspection_page(markup, ink, layout, chops, page))
    assert not document.xpath("//script")
    assert document.xpath("//h1/text()") == document.xpath("//section[@id='words']//text/text()") == [markup]


def test_unread_ink_is_drawn(stages):
    ink, layout, chops, page = stages
    document = html.fromstring(inspection_page("", ink, layout, chops, replace(page, unread=(Box(5, 6, 70, 30),))))
    assert document.xpath("//section[@id='unread']//rect/@width") == ["65"]


def test_a_blank_page_can_be_inspected(reader):
    stages = trace(reader, np.full((1, 1), 255, np.uint8), (300, 300))
    assert html.fromstring(inspection_page("blank", *stages)).xpath("//section/@id") == STAGES
