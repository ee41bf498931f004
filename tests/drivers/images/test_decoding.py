import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageOps, TiffImagePlugin

from scanwright.drivers.images.files import ImageFile
from scanwright.drivers.images.kinds import files_in
from scanwright.drivers.images.resolution import believable_dpi
from tests.drivers.images.forms import BILEVEL, FORMS, LOSSY, black_and_white, with_orientation
from tests.pages import render, tinted

PAGE = Image.fromarray(render("The harbour office\nopens at eight."))


def decoded(path, detail="colour", index=0):
    with ImageFile(path) as file:
        return file.page(index, detail)


@pytest.mark.parametrize("detail", ["grey", "colour"])
@pytest.mark.parametrize("name", FORMS)
def test_every_form_decodes_to_the_clean_page(name, detail, tmp_path):
    FORMS[name](PAGE, tmp_path / name)
    scan = decoded(tmp_path / name, detail)
    clean = np.asarray(black_and_white(PAGE).convert("L") if name in BILEVEL else PAGE).astype(int)
    if (name, detail) == ("lossy.webp", "colour"):  # its coding tints the page
        clean = np.dstack([clean] * 3)
    assert scan.pixels.shape == clean.shape
    assert np.abs(scan.pixels - clean).mean() <= (1 if name in LOSSY else 0)
    assert scan.pixels.flags.writeable and scan.pixels.flags.c_contiguous and scan.pixels.dtype == np.uint8
    assert scan.dpi == pytest.approx((300, 300), abs=0.01)


def test_colour_is_kept_only_when_wanted(tmp_path):
    Image.fromarray(colour := tinted(np.asarray(PAGE))).save(tmp_path / "page.png")
    assert np.array_equal(decoded(tmp_path / "page.png").pixels, colour)
    assert decoded(tmp_path / "page.png", "grey").pixels.ndim == 2


def test_one_coloured_pixel_keeps_a_page_in_colour(tmp_path):
    page = PAGE.convert("RGB")
    page.putpixel((101, 57), (255, 255, 0))
    page.save(tmp_path / "page.png")
    assert tuple(decoded(tmp_path / "page.png").pixels[57, 101]) == (255, 255, 0)


def test_white_text_on_nothing_is_shown_on_black(tmp_path):
    Image.merge("LA", [Image.new("L", PAGE.size, 255), ImageOps.invert(PAGE)]).save(tmp_path / "page.png")
    assert np.array_equal(decoded(tmp_path / "page.png").pixels, ImageOps.invert(PAGE))


def test_an_original_jpeg_comes_as_stored_with_its_turn(tmp_path):
    with_orientation(6)(PAGE, tmp_path / "photo.jpg")
    scan = decoded(tmp_path / "photo.jpg", "original")
    assert (scan.jpeg, scan.rotation, scan.pixels.shape) == ((tmp_path / "photo.jpg").read_bytes(), 90, PAGE.size)


def test_each_image_of_a_heic_is_a_page(tmp_path):
    images = pillow_heif.from_pillow(Image.new("L", (80, 64), 40))
    images.add_from_pillow(Image.new("L", (64, 96), 200))
    images.save(tmp_path / "two.heic", primary_index=1)
    pages = [decoded(tmp_path / "two.heic", index=index).pixels for index in (0, 1)]
    assert [page.shape for page in pages] == [(64, 80), (96, 64)]
    assert [page.mean() for page in pages] == pytest.approx([40, 200], abs=2)


def test_pages_of_a_tiff_come_in_any_order_and_thumbnails_are_not_pages(tmp_path):
    frames = [
        (PAGE, {"dpi": (200, 200)}),
        (PAGE.reduce(8), {"tiffinfo": {254: 1}}),
        (black_and_white(PAGE), {"compression": "group4"}),
        (ImageOps.invert(PAGE).convert("RGB"), {"dpi": (400, 400)}),
    ]
    with TiffImagePlugin.AppendingTiffWriter(tmp_path / "pages.tif", new=True) as tiff:
        for image, options in frames:
            image.save(tiff, "TIFF", **options)
            tiff.newFrame()
    with ImageFile(tmp_path / "pages.tif") as file:
        assert len(file) == 3
        for index, frame, dpi in [(2, 3, 400), (0, 0, 200), (0, 0, 200), (1, 2, 300)]:
            scan = file.page(index)
            assert np.array_equal(scan.pixels, frames[frame][0].convert("L"))
            assert scan.dpi == (dpi, dpi)


@pytest.mark.parametrize("dpi", [(204, 98), (204, 196), (204, 391), (300, 200), (150, 600)])
def test_unequal_resolutions_give_square_pixels_and_the_true_size(dpi, tmp_path):
    black_and_white(PAGE).save(tmp_path / "fax.tif", dpi=dpi, compression="group3")
    scan = decoded(tmp_path / "fax.tif")
    height, width = scan.pixels.shape
    assert max(scan.dpi) / min(scan.dpi) < 1.1
    assert (width / scan.dpi[0], height / scan.dpi[1]) == pytest.approx((PAGE.width / dpi[0], PAGE.height / dpi[1]))
    assert set(np.unique(scan.pixels)) == {0, 255}


@pytest.mark.parametrize("name", ["fax.tif", "fax.png"])
def test_unequal_resolutions_turn_with_the_image(name, tmp_path):
    with_orientation(6, dpi=(196, 204))(PAGE, tmp_path / name)
    assert decoded(tmp_path / name).dpi == (204, 196)


@pytest.mark.parametrize(
    ("tag", "size", "believed"),
    [
        ((72, 72), (2480, 3508), 300),
        ((96, 96), (1700, 2200), 200),
        ((0, 0), (7016, 4961), 600),
        ((float("nan"), 1), (1240, 1754), 150),
        ((72, 72), (3024, 4032), 300),
        ((65535, 65535), (900, 2000), 300),
        ((96, 96), (794, 1123), 96),
        ((150, 150), (2480, 3508), 150),
        ((200, 200), (6622, 9362), 200),
        ((1200, 1200), (14031, 19843), 1200),
    ],
)
def test_a_resolution_is_believed_when_it_gives_a_possible_sheet(tag, size, believed):
    assert believable_dpi(tag, *size) == (believed, believed)


def test_a_folder_gives_its_pages_in_natural_order(tmp_path):
    wanted = ["été.png", "misnamed.dat", "page.png", "page2.PNG", "Page10.png", "part 9/a.png", "part 10/a.png"]
    for name in [*wanted, ".hidden.png", "out/old.png"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        PAGE.save(tmp_path / name, "PNG")
    (tmp_path / "notes.txt").write_text("BMW, and a %PDF-1.4 file")
    (tmp_path / "loop").symlink_to(tmp_path)
    assert list(files_in(tmp_path, without=tmp_path / "out")) == [tmp_path / name for name in wanted]


def test_a_pnm_file_may_hold_several_pages(tmp_path):
    pages = [PAGE, black_and_white(PAGE), ImageOps.invert(PAGE).convert("RGB")]
    with (tmp_path / "pages.pnm").open("wb") as stream:
        for page in pages:
            page.save(stream, "PPM")
    with ImageFile(tmp_path / "pages.pnm") as file:
        decoded = [file.page(index).pixels.tobytes() for index in range(len(file))]
    assert decoded == [page.convert("L").tobytes() for page in pages]


def test_a_jpeg_that_lacks_only_its_end_marker_is_whole(tmp_path):
    PAGE.save(tmp_path / "whole.jpg")
    (tmp_path / "open.jpg").write_bytes((tmp_path / "whole.jpg").read_bytes()[:-2])
    assert np.array_equal(decoded(tmp_path / "open.jpg").pixels, decoded(tmp_path / "whole.jpg").pixels)
