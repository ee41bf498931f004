"""A letter of our own making, as a scanner would see it: tinted paper, a slight skew, soft edges and sensor noise.

The type is Aileron, which comes with Pillow and is in the public domain (CC0), so no font needs to be installed.
"""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageFont

DPI = 300
A4_PIXELS = (2480, 3508)
MARGIN = 280
PAPER, INK, ACCENT = (246, 244, 238), (32, 32, 38), (30, 78, 128)

TITLE = "Your scan station is working"
PARAGRAPHS = (
    "This page was never printed. A virtual scanner drew it a moment ago and sent it down the same road that real "
    "paper takes, one band of lines after another. While the lower half was still on its way, the letters of the "
    "upper half had already been found and compared with the shapes that the reader knows.",
    "What you are looking at is a picture of the page with the words laid invisibly over it. Try to select this "
    "sentence, or search for the word lighthouse. The letters are kept sharp in one layer, and the colour of the "
    "paper is kept softly in another, which is why the file is so much smaller than a photograph would be.",
    "A real station needs nothing but a scanner and a folder. Put a letter on the glass or a stack in the feeder, "
    "press the button, and walk away. Every line is written to disk as it arrives, so a finished page is safe even "
    "if the power fails or the folder is out of reach for a while.",
    "Numbers matter as much as words, so here is a small bill to check them by:",
)
BILL = (
    ("Archive boxes, grey", "12", "47.40"),
    ("Paper clips, one tin", "3", "8.85"),
    ("Lamp for the reading room", "1", "136.00"),
    ("Total", "16", "192.25"),
)
CLOSING = "To go on from here, plug in a scanner and start the station. The manual shows the way in a few steps."


def sample_page(colour: bool) -> NDArray[np.uint8]:
    page = Image.new("RGB", A4_PIXELS, PAPER)
    draw = ImageDraw.Draw(page)
    body, right = ImageFont.load_default(56), A4_PIXELS[0] - MARGIN
    draw.text((MARGIN, 300), TITLE, ACCENT, ImageFont.load_default(104))
    draw.rectangle((MARGIN, 470, right, 477), ACCENT)
    top = 590
    for paragraph in PARAGRAPHS:
        top = _paragraph(draw, paragraph, top, body)
    for item, count, price in BILL:
        draw.text((MARGIN + 120, top), item, INK, body)
        draw.text((right - 600, top), count, INK, body, anchor="ra")
        draw.text((right - 200, top), price, INK, body, anchor="ra")
        top += 96
    _paragraph(draw, CLOSING, top + 60, body)
    return _as_scanned(page if colour else page.convert("L"))


def _paragraph(
    draw: ImageDraw.ImageDraw, text: str, top: int, font: ImageFont.FreeTypeFont | ImageFont.ImageFont
) -> int:
    lines = [""]
    for word in text.split():
        if draw.textlength(f"{lines[-1]} {word}", font) > A4_PIXELS[0] - 2 * MARGIN:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".lstrip()
    for line in lines:
        draw.text((MARGIN, top), line, INK, font)
        top += 86
    return top + 70


def _as_scanned(page: Image.Image) -> NDArray[np.uint8]:
    page = page.rotate(0.3, Image.Resampling.BILINEAR, fillcolor=page.getpixel((0, 0)))
    pixels = np.array(page.filter(ImageFilter.BoxBlur(0.4)))
    noise = np.random.default_rng(0).integers(0, 5, pixels.shape[:2], np.uint8)
    pixels += noise[:, :, None] if pixels.ndim == 3 else noise
    return pixels
