"""Whatever a person can see on the scan is there in the rendered PDF."""

import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pikepdf
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

from scanwright.engine.compress.coded import Raster
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.unread import unread_page
from tests.documents import pictured, written
from tests.engine.compress.pictures import photograph, psnr
from tests.pages import PROSE, Sheet, bilevel, load_font, render, scanned, tinted
from tests.viewers import jbig2dec_masks, mupdf_pages, pdfium_pages, poppler_pages

LUMA = np.array([0.299, 0.587, 0.114])


def shown(tmp_path, pixels, mode="faithful", **options):
    page, _ = pictured(pixels, mode, **options)
    pdf = written(tmp_path / "page.pdf", page)
    return pdfium_pages(pdf, page.dpi[0], "RGB" if pixels.ndim == 3 else "L")[0].astype(int)


def lettering(size, text, font_size, at=(30, 30)):
    """Where the text's pixels are fully inked."""
    image = Image.new("L", size)
    ImageDraw.Draw(image).text(at, text, 255, load_font("sans", font_size))
    return np.asarray(image) > 200


def test_a_one_bit_page_is_only_its_mask():
    picture = pictured(bilevel(render()))[0].picture
    assert picture.residual is None and picture.ink == (0,)
    assert pictured(bilevel(render(size=18)), dpi=(100, 100))[0].picture.mask


def test_black_and_white_that_was_saved_in_grey_is_only_its_mask_too():
    random = np.random.default_rng(0)
    dither = random.random((400, 600)) < 0.3
    picture = pictured((np.where(dither, 0, 253) + random.integers(0, 3, dither.shape)).astype(np.uint8))[0].picture
    assert picture.residual is None and picture.mask


def test_a_blank_page_has_no_layers_and_a_plain_one_only_its_colour(tmp_path):
    blank = pictured(np.full((300, 200), 255, np.uint8))[0].picture
    assert blank.residual is None and blank.mask is None
    cream = tinted(np.full((300, 200), 255, np.uint8))
    assert pictured(cream)[0].picture.residual == (250, 240, 215)
    assert np.abs(shown(tmp_path, cream) - cream).max() <= 1


def test_a_scanned_page_takes_a_tenth_of_a_jpeg_and_looks_alike_in_every_viewer(tmp_path):
    pixels, jpeg = tinted(scanned(render("\n".join([PROSE] * 3), margin=200))), io.BytesIO()
    Image.fromarray(pixels).save(jpeg, "JPEG", quality=75)
    pdf = written(tmp_path / "page.pdf", pictured(pixels)[0])
    assert pdf.stat().st_size < jpeg.tell() / 10
    grey = np.asarray(Image.fromarray(pixels).convert("L"))
    for view in pdfium_pages, mupdf_pages, poppler_pages:
        assert psnr(view(pdf)[0][: len(grey), : grey.shape[1]], grey) > 22, view.__name__


@pytest.mark.parametrize(
    ("ink", "ground", "font_size"),
    [
        ((200, 20, 20), (255, 255, 255), 40),
        ((20, 40, 180), (255, 255, 255), 40),
        ((0, 0, 0), (255, 240, 80), 40),
        ((255, 255, 255), (20, 20, 20), 40),
        ((255, 220, 0), (10, 20, 90), 26),
        ((15, 15, 15), (55, 55, 55), 40),
    ],
    ids=["red", "blue", "highlighter", "white on black", "thin yellow on navy", "black on charcoal"],
)
def test_text_and_its_ground_keep_their_colours(tmp_path, ink, ground, font_size):
    pixels = tinted(Sheet(1400, 800).text(60, 380, PROSE).pixels, (255, 255, 255))
    letters = lettering((1400, 800), "Overdue since 18 March, 1,368.70 in all\n" * 3, font_size, (90, 90))
    pixels[50:300, 50:1000] = ground
    pixels[letters] = ink
    seen, beside = shown(tmp_path, pixels), ndimage.binary_dilation(letters, iterations=6) & ~letters
    assert np.abs(seen[letters].mean(axis=0) - ink).max() < 25
    assert np.abs(seen[beside].mean(axis=0) - ground).max() < 12
    assert abs(seen[letters].mean() - seen[beside].mean()) > 0.6 * abs(np.mean(ink) - np.mean(ground))


def test_pencil_too_faint_for_the_mask_stays_readable(tmp_path):
    pixels = Sheet(1400, 700, paper=235).text(60, 280, PROSE).pixels
    pencil = lettering((1400, 700), "see file 386, answered", 60)
    pixels[pencil] = 215
    pixels = scanned(pixels, noise=2)
    assert not pictured(pixels)[1].dark[:150].any()
    seen = shown(tmp_path, pixels)[:150]
    assert np.corrcoef(seen.ravel(), pencil[:150].ravel())[0, 1] < -0.8


def test_faint_print_on_the_rules_of_a_form_stays_readable(tmp_path):
    pixels = Sheet(1400, 700, paper=235).text(60, 280, PROSE).pixels
    pencil = lettering((1400, 700), "paid 1,368.70 on 18 March", 42)
    pixels[pencil], pixels[[27, 28, 69, 70]] = 215, 20
    seen = shown(tmp_path, scanned(pixels, noise=2))[33:65, :560]
    assert np.corrcoef(seen.ravel(), pencil[33:65, :560].ravel())[0, 1] < -0.7


def test_grain_and_the_blur_around_letters_cost_less_than_the_letters():
    soft = ndimage.gaussian_filter(render("\n".join([PROSE] * 3), margin=200), 1.6)
    picture = pictured(tinted(scanned(soft, noise=9)))[0].picture
    assert len(picture.residual.data) + len(picture.ink.data) < len(picture.mask.segments)


def screened(tones, lines_an_inch):
    """Printed as a halftone at 45 degrees, and scanned at 300 dpi."""
    y, x = np.indices(np.multiply(tones.shape, 2), np.float32) * np.float32(np.pi * lines_an_inch / 300 / 2**0.5)
    spot = np.cos(x + y) + np.cos(x - y)
    paper = spot < np.quantile(spot[::7, ::5], np.linspace(0, 1, 256))[tones.repeat(2, 0).repeat(2, 1)]
    return np.asarray(Image.fromarray(ndimage.gaussian_filter(paper * np.uint8(215) + np.uint8(25), 1)).reduce(2))


@pytest.mark.parametrize("lines_an_inch", [60, 85, 110, 150])
def test_a_halftone_keeps_its_tones_and_the_caption_its_pixels(tmp_path, lines_an_inch):
    waves = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(480, 600)), 35)
    pixels = Sheet(900, 640, paper=240).text(60, 600, "The quay at dawn, from the north wall").pixels
    pixels[48:528, 96:696] = screened(np.clip(128 + 80 * waves / waves.std(), 0, 255).astype(int), lines_an_inch)
    page, ink = pictured(pixels)
    seen = pdfium_pages(pdf := written(tmp_path / "halftone.pdf", page))[0]
    by_millimetre = [np.asarray(Image.fromarray(each[48:528, 96:696]).reduce(12), int) for each in (seen, pixels)]
    assert np.abs(np.subtract(*by_millimetre)).max() <= 10
    assert np.array_equal(jbig2dec_masks(pdf)[0][550:], ink.dark[550:])


def test_print_on_a_halftone_tint_keeps_its_contrast(tmp_path):
    letters = lettering((1000, 300), "Overdue since 18 March\n" * 3, 44, (90, 70))
    pixels = np.where(letters, 20, screened(np.full((300, 1000), 205), 85)).astype(np.uint8)
    seen, beside = shown(tmp_path, pixels), ndimage.binary_dilation(letters, iterations=6) & ~letters
    assert seen[letters].mean() < 70 and abs(seen[beside].mean() - pixels[beside].mean()) < 15


def test_a_watermark_behind_print_stays_even(tmp_path):
    pixels = Sheet(1400, 700).text(60, 100, PROSE).pixels
    watermark, letters = lettering((1400, 700), "DRAFT", 400, (40, 60)), pixels < 250
    pixels[watermark] = np.minimum(pixels[watermark], 165)
    clear = ndimage.binary_erosion(watermark & ~letters, iterations=5)
    assert np.percentile(np.abs(shown(tmp_path, scanned(pixels, noise=3))[clear] - 165), 95) < 12


def test_the_corners_that_straightening_bares_have_the_paper_s_colour(tmp_path):
    page = replace(pictured(tinted(scanned(render())))[0], skew=4, straight=True)
    seen = pdfium_pages(written(tmp_path / "straight.pdf", page), mode="RGB")[0].astype(int)
    assert np.abs(seen[[2, 2, -3, -3], [2, -3, 2, -3]] - np.median(seen, axis=(0, 1))).max() < 6


def test_a_photograph_looks_right_and_the_text_beside_it_stays_exact(tmp_path):
    pixels = tinted(Sheet(1400, 1100).text(60, 660, PROSE).pixels, (255, 255, 255))
    pixels[50:550, 100:900] = photograph(500, 800)
    page, ink = pictured(pixels)
    (mask,) = jbig2dec_masks(written(tmp_path / "photograph.pdf", page))
    assert np.array_equal(mask[560:], ink.dark[560:])
    assert mask[:560].sum() < ink.dark[:560].sum() / 2
    assert psnr(shown(tmp_path, pixels)[60:540, 110:890] @ LUMA, pixels[60:540, 110:890] @ LUMA) > 28


def test_small_print_on_paper_that_a_picture_encloses_stays_sharp(tmp_path):
    pixels = photograph(900, 700)[..., 1].copy()
    pixels[250:650, 200:480] = (
        Sheet(280, 400, paper=235).text(15, 40, "Order 4171\nPita 8.99\nTax 1.39", size=20).pixels
    )
    assert psnr(shown(tmp_path, pixels)[265:400, 220:400], pixels[265:400, 220:400]) > 35


def test_tiny_print_keeps_its_grey_edges(tmp_path):
    pixels = render(size=16)
    assert psnr(shown(tmp_path, pixels, dpi=(100, 100)), pixels) > 29


def test_noise_beside_letters_is_not_painted_as_full_stops(tmp_path):
    pixels = bilevel(render())
    near = ndimage.binary_dilation(pixels == 0, iterations=7) & ~ndimage.binary_dilation(pixels == 0, iterations=3)
    noise = near & (np.random.default_rng(0).random(pixels.shape) < 0.03)
    seen = shown(tmp_path, np.where(noise, 120, pixels).astype(np.uint8))
    assert np.percentile(seen[noise], 5) > 110
    assert seen[pixels == 0].max() < 90


@pytest.mark.parametrize("dpi", [100, 300, 600])
def test_the_picture_does_not_depend_on_the_bands(dpi):
    pixels = tinted(scanned(render("\n".join([PROSE] * 2))))[:901, :803]
    first, *others = (pictured(pixels, dpi=(dpi, dpi), band=band)[0].picture for band in (901, 7, 256))
    assert isinstance(first.residual, Raster)
    for picture in others:
        assert (picture.residual, picture.ink, picture.mask.segments) == (
            first.residual,
            first.ink,
            first.mask.segments,
        )


def test_a_page_that_begins_in_black_and_white_keeps_its_later_greys():
    pixels = np.vstack([bilevel(render()), scanned(render())])[:, :803]
    whole, in_bands = (pictured(pixels, band=band)[0].picture for band in (len(pixels), 37))
    assert isinstance(whole.residual, Raster)
    assert (in_bands.residual, in_bands.ink, in_bands.mask.segments) == (whole.residual, whole.ink, whole.mask.segments)


@pytest.mark.parametrize("shape", [(1, 1), (1, 500, 3), (500, 1), (17, 33, 3), (70000, 9)])
@pytest.mark.parametrize("dpi", [72, 300, 2400])
def test_any_size_of_page_is_written(tmp_path, shape, dpi):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    with pikepdf.open(
        written(tmp_path / "odd.pdf", pictured(pixels, dpi=(dpi, dpi), band=9000, text=PageText())[0])
    ) as pdf:
        assert all(3 <= side <= 14400 for side in pdf.pages[0].MediaBox[2:])


@pytest.mark.parametrize(
    "pixels", [scanned(render()), photograph(120, 75), bilevel(render())], ids=["grey", "colour", "bilevel"]
)
def test_original_is_lossless(tmp_path, pixels):
    assert np.array_equal(shown(tmp_path, pixels, "original"), pixels)


@pytest.mark.parametrize(("mode", "embedded"), [("RGB", True), ("L", True), ("CMYK", False)])
def test_original_embeds_a_jpeg_unchanged_where_a_viewer_can_show_it(tmp_path, mode, embedded):
    file = io.BytesIO()
    Image.fromarray(photograph(120, 75)).convert(mode).save(file, "JPEG", progressive=True)
    pixels = np.array(Image.open(file).convert("RGB"))
    assert np.abs(shown(tmp_path, pixels, "original", jpeg=file.getvalue()) - pixels).mean() < 1
    assert (file.getvalue() in (tmp_path / "page.pdf").read_bytes()) == embedded


def test_an_unread_page_is_the_scan_and_needs_no_numba(tmp_path):
    pixels = photograph(120, 75)
    pdf = written(tmp_path / "unread.pdf", unread_page(pixels, (300, 300), jpeg=b"no JPEG at all"))
    assert np.array_equal(pdfium_pages(pdf, mode="RGB")[0], pixels)
    script = """
import sys, numpy
sys.modules["numba"] = None
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.unread import unread_page
from scanwright.engine.formats.document import DocumentWriter
with DocumentWriter({"pdf": sys.argv[1]}) as document:
    for _ in range(2):
        document.add(unread_page(numpy.zeros((50, 50), "uint8"), (300, 300)))
"""
    subprocess.run([sys.executable, "-c", script, pdf], check=True)
    assert len(pdfium_pages(pdf)) == 2
