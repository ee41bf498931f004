"""Each part of a page gets the cheapest form that keeps it legible."""

import base64
import io
from dataclasses import replace

import numpy as np
import pytest
import zxingcpp
from pikepdf import pdfa
from PIL import Image, ImageDraw
from scipy import ndimage

from scanwright.engine import Reader
from scanwright.engine.compress.distortion import distortions
from scanwright.engine.compress.page_text import PageText, ReadLine
from scanwright.engine.compress.print_quality import print_quality
from scanwright.engine.records import Box
from tests.documents import pictured, read_text, written
from tests.engine.compress.pictures import photograph, psnr
from tests.pages import PROSE, Sheet, bands, render, scanned, tinted
from tests.viewers import jbig2dec_masks, mupdf_pages, pdf_js_pages, pdfbox_pages, pdfium_pages, poppler_pages

LETTER = "\n".join([PROSE] * 2)


def drawn(tmp_path, page, mode="L"):
    return pdfium_pages(written(tmp_path / "page.pdf", page), page.dpi[0], mode)[0]


def reduced(pixels, factor):
    return np.array(Image.fromarray(pixels).reduce(factor))


def words_in(pixels):
    return [word for line in read_text(pixels).lines for word in line.words]


def is_toned(page, box):
    x, y = (box.left + box.right) // 2, (box.top + box.bottom) // 2
    shown = (one for tones in page.picture.tones for window in tones.windows for one in window.shown)
    return any(one.left <= x < one.right and one.top <= y < one.bottom for one in shown)


def signed():
    sheet = Sheet(1500, 1200, 245).text(60, 80, LETTER)
    turns = np.linspace(0, 25, 400)
    stroke = 200 + 14 * turns + 1060j + 45 * np.exp(1j * turns)
    sheet.draw.line([(point.real, point.imag) for point in stroke], 130, 3)
    return scanned(sheet.pixels, noise=2)


def test_clear_print_keeps_the_plain_mask():
    picture = pictured(scanned(render(LETTER)))[0].picture
    assert picture.mask.factor == 1 and not picture.tones


def test_small_sharp_print_gets_a_finer_mask_that_every_viewer_draws_as_the_scan(tmp_path):
    pixels = reduced(render(LETTER), 2)
    page, _ = pictured(pixels, dpi=(150, 150))
    pdf, factor = written(tmp_path / "fine.pdf", page), page.picture.mask.factor
    assert factor > 1 and jbig2dec_masks(pdf)[0].shape == tuple(np.multiply(pixels.shape, factor))
    assert psnr(pdfium_pages(pdf, 150)[0], pixels) > 24
    for view in mupdf_pages, poppler_pages:
        assert psnr(reduced(view(pdf, 150)[0], 4)[:100, :100], reduced(pixels, 4)[:100, :100]) > 26, view.__name__
    assert pdfa.validate_written(pdf, "2b").findings == []


@pytest.mark.parametrize(
    "damaged",
    [
        lambda: scanned(render(), blur=2.2, noise=2),
        lambda: scanned(200 + render() // 6, noise=2),
        lambda: scanned(render(size=12), blur=0.4, noise=2),
    ],
    ids=["blurred", "faded", "tiny"],
)
def test_print_that_no_mask_holds_keeps_its_tones_and_reads_the_same(tmp_path, damaged):
    page, _ = pictured(pixels := damaged())
    seen, before = drawn(tmp_path, page), words_in(pixels)
    assert page.picture.mask is None and psnr(seen, pixels) > 30
    assert len(set(before) - set(words_in(seen))) <= 1 < len(before)


def test_only_a_word_that_reads_differently_from_the_mask_gets_its_tones():
    text = read_text(pixels := scanned(render(LETTER, size=32)))
    lines = [line._replace(confidences=[0.9] * len(line.words)) for line in text.lines]

    longest = int(np.argmax([len(word) for word in lines[3].words]))

    def read_back(number, grey):
        words = list(lines[number].words)
        if number == 3 and not np.array_equal(grey, pixels):
            words[longest] = "other"
        return words

    lines[3] = lines[3]._replace(confidences=[0.6] * len(lines[3].words))
    page, _ = pictured(pixels, text=PageText(lines, (), read_back))
    assert [box for box in text.boxes if is_toned(page, box)] == [lines[3].boxes[longest]]


def test_unread_ink_and_a_signature_keep_their_tones_in_every_viewer(tmp_path):
    text = read_text(pixels := signed())
    page, _ = pictured(pixels, text=text._replace(unread=[unread := text.lines[0].boxes[1]]))
    assert page.picture.mask and is_toned(page, unread) and not is_toned(page, text.lines[4].boxes[1])
    pdf, signature = written(tmp_path / "signed.pdf", page), np.s_[1000:1120, 150:600]
    assert psnr(pdfium_pages(pdf)[0][signature], pixels[signature]) > 33
    for view in mupdf_pages, poppler_pages:
        assert psnr(view(pdf)[0][signature], pixels[signature]) > 28, view.__name__
    assert pdfa.validate_written(pdf, "2b").findings == []


def test_tones_stay_in_their_place_on_a_straightened_page(tmp_path):
    page, _ = pictured(pixels := signed())
    as_scanned, _ = pictured(pixels, "original")
    ours, true = (drawn(tmp_path, replace(one, skew=2, straight=True))[900:1150, 100:700] for one in (page, as_scanned))
    assert psnr(reduced(ours, 2), reduced(true, 2)) > 28


@pytest.mark.parametrize("dpi", [300, 150])
def test_barcodes_still_decode(tmp_path, dpi):
    sheet, codes = Sheet(1500, 1300, 245).text(60, 80, LETTER), {"Code128": "HX-4471-0093", "QRCode": PROSE[:50]}
    for left, (kind, content) in zip((60, 1000), codes.items(), strict=True):
        code = zxingcpp.create_barcode(content, getattr(zxingcpp.BarcodeFormat, kind))
        sheet.paste(left, 1000, np.minimum(np.array(code.to_image(scale=5))[:220], 245))
    pixels = reduced(scanned(sheet.pixels), 300 // dpi)
    for picture in pixels, drawn(tmp_path, pictured(pixels, dpi=(dpi, dpi))[0]):
        assert {found.text for found in zxingcpp.read_barcodes(picture)} == set(codes.values())


def test_a_ground_of_fine_lines_is_kept(tmp_path):
    image, x = Image.new("RGB", (1000, 640), (215, 225, 210)), np.arange(0, 1000, 4)
    for y in range(0, 640, 18):
        ImageDraw.Draw(image).line(list(zip(x, y + 14 * np.sin(x / 40 + y), strict=True)), (195, 190, 215))
    card = np.minimum(image, Sheet(1000, 640).text(400, 200, "Surname\nGiven names\nDate of birth").pixels[..., None])
    pixels = np.pad(card, ((80, 900), (80, 400), (0, 0)), constant_values=250)
    seen, ground = drawn(tmp_path, pictured(pixels)[0], "RGB"), np.s_[420:700, 120:1040, 1]
    assert np.corrcoef(seen[ground].ravel(), pixels[ground].ravel())[0, 1] > 0.85


def test_a_photographic_print_is_as_good_as_a_good_jpeg(tmp_path):
    detail = ndimage.gaussian_filter(np.random.default_rng(1).normal(0, 25, (600, 900, 1)), (0.8, 0.8, 0))
    pixels, jpeg = np.clip(photograph(600, 900) + detail, 0, 255).astype(np.uint8), io.BytesIO()
    Image.fromarray(pixels).save(jpeg, "JPEG", quality=80)
    seen = drawn(tmp_path, pictured(pixels)[0], "RGB")
    assert psnr(seen, pixels) > psnr(np.array(Image.open(jpeg)), pixels) - 0.5
    assert (tmp_path / "page.pdf").stat().st_size < pixels.size / 5


def test_a_print_s_smooth_sky_has_no_bands(tmp_path):
    height = np.linspace(0, 1, 600)[:, None, None]
    sky = np.broadcast_to((1 - height) * (60, 110, 200) + height * (220, 200, 180), (600, 900, 3))
    pixels = np.pad(sky, ((40, 40), (40, 40), (0, 0)), constant_values=250).round().astype(np.uint8)
    seen = drawn(tmp_path, pictured(pixels)[0], "RGB")
    assert psnr(seen[60:620, 60:920], pixels[60:620, 60:920]) > 45


def test_pdfbox_and_pdf_js_draw_finer_masks_and_tones_as_pdfium_does(tmp_path):
    fine, toned = pictured(reduced(render(LETTER), 2), dpi=(150, 150))[0], pictured(tinted(signed()))[0]
    assert fine.picture.mask.factor > 1 and toned.picture.tones
    pdf = written(tmp_path / "both.pdf", fine, toned)
    urls = [page["picture"].partition(",")[2] for page in pdf_js_pages(pdf)]
    by_pdf_js = [np.asarray(Image.open(io.BytesIO(base64.b64decode(url))).convert("L")) for url in urls]
    for pages in by_pdf_js, pdfbox_pages(pdf):
        for seen, wanted in zip(pages, pdfium_pages(pdf), strict=True):
            within = np.s_[: len(wanted) // 16 * 16 - 16, : wanted.shape[1] // 16 * 16 - 16]
            assert np.abs(reduced(seen[within], 16).astype(int) - reduced(wanted[within], 16)).max() < 20


def test_the_picture_is_the_same_streamed_and_on_two_cores():
    pixels = tinted(signed())
    whole, stream = Reader().read(pixels).picture, Reader(threads=2).start_page()
    for band in bands(pixels, 77):
        stream.feed(band)
    streamed = stream.finish().picture
    assert whole.tones and replace(streamed, mask=streamed.mask.segments) == replace(whole, mask=whole.mask.segments)


def test_distortion_is_what_correlation_leaves_unexplained():
    scan, noise = np.random.default_rng(0).integers(0, 128, (2, 40, 60), np.uint8)
    lines = [ReadLine(20.0, ["word"], [Box(2, 2, 58, 38)], [1.0])]
    cells = [each.reshape(20, 2, 30, 2).mean(axis=(1, 3)).ravel() for each in (scan, scan + noise)]
    assert distortions(scan, scan + noise, lines)[0] == pytest.approx(1 - np.corrcoef(*cells)[0, 1] ** 2, abs=1e-4)
    assert distortions(scan, 2 * scan, lines)[0] == pytest.approx(0, abs=1e-4)


def test_an_edge_is_as_wide_as_its_ramp():
    stroke = np.interp(np.arange(40), [10, 14, 26, 30], [220, 60, 60, 220]).astype(np.uint8)
    assert print_quality(np.tile(stroke, (30, 1)), [Box(0, 0, 40, 30)])[:2] == (160, 4)
