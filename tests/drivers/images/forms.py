"""One page in every form in which people bring it. Each function writes `page` (grey, 300 dpi) to `path`."""

import io
import subprocess
import zlib

import numpy as np
import pikepdf
import pillow_heif
from PIL import Image, ImageOps

DPI = (300, 300)


def black_and_white(page):
    return page.point(lambda level: 255 * (level >= 128)).convert("1")


def saved(convert=lambda page: page, kind=None, **options):
    return lambda page, path: convert(page).save(path, kind, **{"dpi": DPI, **options})


def through_tiffcp(*flags, convert=lambda page: page):
    def write(page, path):
        plain = path.with_name(".plain.tif")
        convert(page).save(plain, dpi=DPI)
        subprocess.run(["tiffcp", *flags, plain, path], check=True)

    return write


def in_mode(mode):
    return lambda page: page.convert(mode)


def deep(white):
    return lambda page: Image.fromarray(np.rint(np.asarray(page) * (white / 255)).astype(np.uint16))


def as_alpha(mode):
    """Black everywhere, so that a reader which drops the alpha channel sees nothing."""
    return lambda page: Image.merge("LA", [Image.new("L", page.size), ImageOps.invert(page)]).convert(mode)


def backwards_palette(page):
    image = Image.frombytes("P", page.size, ImageOps.invert(page).tobytes())
    image.putpalette([255 - index for index in range(256) for _ in range(3)])
    return image


def clear_black_paper(page):
    image = Image.frombytes("P", page.size, page.tobytes())
    image.putpalette([index % 255 for index in range(256) for _ in range(3)])
    image.info["transparency"] = 255
    return image


STORED_FOR_ORIENTATION = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}


def with_orientation(orientation, **options):
    exif = Image.Exif()
    exif[274] = orientation
    return saved(lambda page: page.transpose(STORED_FOR_ORIENTATION[orientation]), exif=exif.tobytes(), **options)


def as_heic(convert=lambda page: page, orientation=1):
    def write(page, path):
        exif = Image.Exif()
        exif[274] = orientation
        pillow_heif.from_pillow(convert(page)).save(path, quality=92, exif=exif.tobytes())

    return write


def add_scan(pdf, page, *, jpeg=False, content=b"", rotate=0, placing=None, **image_keys):
    """Append a PDF page that shows the image at 300 dpi, with more `content` on top in the font /F."""
    data, coding = zlib.compress(page.tobytes()), "/FlateDecode"
    if jpeg:
        page.save(stored := io.BytesIO(), "JPEG", quality=92)
        data, coding = stored.getvalue(), "/DCTDecode"
    keys = {"ColorSpace": pikepdf.Name("/DeviceRGB" if page.mode == "RGB" else "/DeviceGray")} | image_keys
    if keys.get("ImageMask"):
        del keys["ColorSpace"]
    keys |= {"Width": page.width, "Height": page.height, "BitsPerComponent": 1 if page.mode == "1" else 8}
    image = pikepdf.Stream(pdf, data, Subtype=pikepdf.Name.Image, Filter=pikepdf.Name(coding), **keys)
    width, height = (pixels * 72 / 300 for pixels in page.size)
    size, matrix = placing(width, height) if placing else ((width, height), (width, 0, 0, height, 0, 0))
    sheet = add_typeset(pdf, f"q {' '.join(map(str, matrix))} cm /I Do Q ".encode() + content, size)
    sheet.Resources.XObject = pikepdf.Dictionary(I=image)
    sheet.Rotate = rotate


def add_typeset(pdf, content, size=(595, 842)):
    sheet = pdf.add_blank_page(page_size=size)
    font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
    font.Encoding = pikepdf.Name.WinAnsiEncoding
    sheet.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
    sheet.Contents = pdf.make_stream(content)
    return sheet


def sign(pdf, field):
    """Make the field a signature, with all that one has but its cryptography."""
    field.FT, field.T = pikepdf.Name.Sig, "first"
    field.V = pdf.make_indirect(pikepdf.Dictionary(Type=pikepdf.Name.Sig, ByteRange=[0, 1, 2, 3], Contents=b"0"))
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[field], SigFlags=3)
    pdf.Root.Perms = pikepdf.Dictionary(DocMDP=field.V)


def as_pdf(convert=lambda page: page, **options):
    def write(page, path):
        with pikepdf.new() as pdf:
            add_scan(pdf, convert(page), **options)
            pdf.save(path)

    return write


def on_its_side(page):
    return page.transpose(Image.Transpose.ROTATE_90)


# By file name: forms that decode to the very pixels, to nearly those, and to the page thresholded at 128.
LOSSLESS = {
    "grey.png": saved(),
    "rgb.png": saved(in_mode("RGB")),
    "opaque.png": saved(in_mode("RGBA")),
    "16-bit.png": saved(deep(65535)),
    "palette.png": saved(backwards_palette),
    "palette-transparency.png": saved(clear_black_paper),
    "grey-alpha.png": saved(as_alpha("LA")),
    "rgb-alpha.png": saved(as_alpha("RGBA")),
    "no-dpi.png": saved(dpi=None),
    "1-dpi.png": saved(dpi=(1, 1)),
    "half-a-dpi-tag.png": saved(dpi=(300, 0)),
    "really-png.jpg": saved(kind="PNG"),
    "no-suffix": saved(kind="TIFF"),
    "UPPER.PNG": saved(),
    "Reçu n° 1 – été.png": saved(),
    "raw.tif": saved(),
    "lzw.tif": saved(compression="tiff_lzw"),
    "packbits.tif": saved(in_mode("RGB"), compression="packbits"),
    "tiled.tif": through_tiffcp("-t", "-c", "lzw"),
    "planar.tif": through_tiffcp("-p", "separate", "-c", "zip", convert=in_mode("RGB")),
    "big.tif": through_tiffcp("-8"),
    "16-bit.tif": saved(deep(65535)),
    "16-bit-big-endian.tif": through_tiffcp("-B", convert=deep(65535)),
    "16-bit-white-is-zero.tif": saved(lambda page: deep(65535)(ImageOps.invert(page)), tiffinfo={262: 0}),
    "12-in-16-bit.tif": saved(deep(4095)),
    "float.tif": saved(lambda page: Image.fromarray(np.asarray(page, np.float32) / 255)),
    "cmyk.tif": saved(in_mode("CMYK")),
    "palette.tif": saved(backwards_palette),
    "turned.tif": with_orientation(6),
    "turned-lzw.tif": with_orientation(8, compression="tiff_lzw"),
    "grey.pgm": saved(),
    "16-bit.pgm": saved(deep(65535)),
    "16-bit.ppm": lambda page, path: path.write_bytes(
        b"P6\n# SANE data follows\n%d %d\n65535\n" % page.size + np.asarray(page).repeat(6).tobytes()
    ),
    "plain.pgm": lambda page, path: path.write_text(
        f"P2 {page.width} {page.height} 255\n" + "\n".join(map(str, page.tobytes()))
    ),
    "rgb.ppm": saved(in_mode("RGB")),
    "grey.bmp": saved(),
    "rgb.bmp": saved(in_mode("RGB")),
    "grey.gif": saved(),
    "lossless.webp": saved(lossless=True, method=0),
    "lossless.jp2": saved(),
    "codestream.j2k": saved(),
    "flate.pdf": as_pdf(),
    "inverted-by-decode.pdf": as_pdf(ImageOps.invert, Decode=[1, 0]),
    "turned-by-rotate.pdf": as_pdf(on_its_side, rotate=90),
    "turned-by-matrix.pdf": as_pdf(on_its_side, placing=lambda w, h: ((h, w), (0, -w, h, 0, 0, w))),
    "really-pdf.tif": as_pdf(),
    **{f"exif-{orientation}.png": with_orientation(orientation) for orientation in STORED_FOR_ORIENTATION},
}
LOSSY = {
    "grey.jpg": saved(quality=92),
    "rgb.jpeg": saved(in_mode("RGB"), quality=92),
    "progressive.JPG": saved(quality=92, progressive=True),
    "cmyk.jpg": saved(in_mode("CMYK"), quality=92),
    "exif-6.jpg": with_orientation(6, quality=92),
    "jpeg.tif": saved(in_mode("RGB"), compression="jpeg", quality=92),
    "lossy.webp": saved(quality=92, method=0),
    "grey.heic": as_heic(),
    "rgb.HEIC": as_heic(in_mode("RGB")),
    "10-bit.heic": as_heic(deep(65535)),
    "turned.heic": as_heic(on_its_side, orientation=6),
    "grey.avif": saved(quality=92, speed=10),
    "rgb.avif": saved(in_mode("RGB"), quality=92, speed=10),
    "turned.avif": with_orientation(6, quality=92, speed=10),
    "jpeg.pdf": as_pdf(in_mode("RGB"), jpeg=True),
}
BILEVEL = {
    "1-bit.png": saved(black_and_white),
    "1-bit.pbm": saved(black_and_white),
    "1-bit.bmp": saved(black_and_white),
    "g3.tif": saved(black_and_white, compression="group3"),
    "g3-2d-backwards-bits.tif": through_tiffcp("-c", "g3:2d", "-f", "lsb2msb", convert=black_and_white),
    "g4.tif": saved(black_and_white, compression="group4"),
    "g4-white-is-zero.tif": saved(black_and_white, compression="group4", tiffinfo={262: 0}),
    "g4-tiled.tif": through_tiffcp("-t", "-c", "g4", convert=black_and_white),
    "1-bit.pdf": as_pdf(black_and_white),
    "stencil.pdf": as_pdf(black_and_white, ImageMask=True),
    "g4.pdf": lambda page, path: black_and_white(page).save(path, resolution=300),
}
FORMS = LOSSLESS | LOSSY | BILEVEL
