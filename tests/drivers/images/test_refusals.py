import os
import resource
import struct
import subprocess
import sys
import zlib

import pikepdf
import pytest
from PIL import Image

from scanwright.drivers.images import pages
from scanwright.drivers.images.errors import ImageFileError
from scanwright.drivers.images.files import ImageFile
from tests.drivers.images.forms import FORMS, add_scan, black_and_white
from tests.pages import render

PAGE = Image.fromarray(render())


def refusal(path):
    with pytest.raises(ImageFileError) as caught, ImageFile(path) as file:
        for index in range(len(file)):
            file.page(index)
    assert str(caught.value).startswith(f"{path}: ")
    return caught.value.cause


@pytest.mark.parametrize("share", [0.02, 0.5, 0.9])
@pytest.mark.parametrize(
    "name",
    [
        "grey.png",
        "grey.jpg",
        "raw.tif",
        "g4.tif",
        "grey.pgm",
        "grey.bmp",
        "lossy.webp",
        "lossless.jp2",
        "jpeg.pdf",
        "rgb.HEIC",
        "rgb.avif",
    ],
)
def test_a_truncated_file_is_called_so(name, share, tmp_path, capfd):
    FORMS[name](PAGE, path := tmp_path / name)
    os.truncate(path, int(path.stat().st_size * share))
    assert "truncated" in refusal(path)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("share", [0.4, 0.7, 0.98])
@pytest.mark.parametrize("compression", ["raw", "group4"])
def test_a_tiff_that_lacks_its_later_pages_does_not_pass_for_a_shorter_one(compression, share, tmp_path):
    page = black_and_white(PAGE)
    page.save(path := tmp_path / "pages.tif", save_all=True, append_images=[page, page], compression=compression)
    os.truncate(path, int(path.stat().st_size * share))
    assert "truncated" in refusal(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"Dear Sir,\n", "not an image"),
        (b"AT&TFORM", "DjVu files are not read"),
        (b"\0\0\0\x18ftypheic\0\0\0\0", "truncated or damaged HEIC"),
    ],
)
def test_what_is_not_an_image_is_named(content, cause, tmp_path):
    (tmp_path / "page.png").write_bytes(content)
    assert cause in refusal(tmp_path / "page.png")


def test_what_is_not_a_file_is_named(tmp_path):
    os.mkfifo(tmp_path / "pipe.png")
    assert "not a regular file" in refusal(tmp_path / "pipe.png")
    assert "no such file" in refusal(tmp_path / "missing.png")


def test_a_pdf_is_refused_only_when_it_needs_a_password(tmp_path):
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGE)
        pdf.save(tmp_path / "locked.pdf", encryption=pikepdf.Encryption(user="secret", owner="secret"))
        pdf.save(tmp_path / "open.pdf", encryption=pikepdf.Encryption(user="", owner="secret"))
    assert "encrypted" in refusal(tmp_path / "locked.pdf")
    with ImageFile(tmp_path / "open.pdf") as file:
        assert file.page(0).pixels.tobytes() == PAGE.tobytes()


def test_too_many_pages_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "MAX_PAGES", 2)
    for name in ("pages.tif", "pages.pdf"):
        PAGE.save(tmp_path / name, save_all=True, append_images=[PAGE, PAGE])
        assert "too many pages" in refusal(tmp_path / name)


def png_header(width, height):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0), b"IDAT" + zlib.compress(b"\0"), b"IEND"]
    packed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(packed)


def test_a3_at_1200_dpi_is_within_the_limits(tmp_path):
    (tmp_path / "a3.png").write_bytes(png_header(14031, 19843))
    with ImageFile(tmp_path / "a3.png") as file:
        assert file.most_pixels == 14031 * 19843


def test_huge_pages_are_refused_from_the_header_under_a_memory_cap(tmp_path):
    (tmp_path / "huge.png").write_bytes(png_header(60_000, 60_000))
    (tmp_path / "huge.pgm").write_bytes(b"P5 100 900000 255\n")
    cap = 500 << 20
    done = subprocess.run(
        [sys.executable, "-m", "scanwright.daemon.cli", "convert", tmp_path, "-o", tmp_path / "out.pdf"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 4
    assert ["too large" in line and "600 megapixels" in line for line in done.stderr.splitlines()] == [True, True]


def test_a_huge_image_inside_a_pdf_is_refused_before_it_is_decoded(tmp_path):
    with pikepdf.new() as pdf:
        add_scan(pdf, PAGE)
        image = pdf.pages[0].Resources.XObject.I
        image.Width = image.Height = 60_000
        pdf.save(tmp_path / "huge.pdf")
    assert "too large: 60000 x 60000" in refusal(tmp_path / "huge.pdf")
