"""A page that takes the engine through all its kernels, so that they are compiled before a real one comes."""

from itertools import product

import numpy as np

from scanwright.engine.records import Pixels

_LINES = ("The quick brown fox jumps over the lazy dog,", "and then the other one follows it there: 1234.")


def sample_page() -> Pixels:
    """Clean, underlined, crowded and white text, beside a picture and a table."""
    from PIL import Image, ImageDraw, ImageFont

    image = Image.new("RGB", (800, 480), (250, 245, 235))
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(30)
    for row in range(4):
        draw.text((30, 20 + 42 * row), _LINES[row % 2], (20, 20, 60), font)
    draw.line((30, 52, 640, 52), (200, 20, 60), 2)
    for place, letter in enumerate("burnmwqxzvkrnhk"):
        draw.text((30 + 13 * place, 190 + place % 3), letter, "black", font, stroke_width=1)
    draw.text((330, 200), _LINES[1], "black", ImageFont.load_default(16))
    draw.rectangle((20, 250, 700, 310), "black")
    draw.text((40, 262), _LINES[0], "white", font)
    image.paste(Image.radial_gradient("L").resize((300, 130)), (30, 330))
    for row, column in product(range(3), range(2)):
        draw.text((400 + 200 * column, 330 + 42 * row), f"{41 + 17 * row}.{25 * column + 20}", "black", font)
    return np.array(image)
