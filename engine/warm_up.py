"""Sample pages that take the engine through all its kernels, so that they are compiled before a real page comes."""

from typing import TYPE_CHECKING

import numpy as np

from scanwright.engine.native.store import Slot
from scanwright.engine.records import Pixels

if TYPE_CHECKING:
    from scanwright.engine.reader import Reader

_LINES = ("The quick brown fox jumps over the lazy dog,", "and then the other one follows it there: 1234.")


def _sample() -> Pixels:
    """Clean, underlined, crowded and white text, beside a picture."""
    from PIL import Image, ImageDraw, ImageFont

    image = Image.new("RGB", (800, 480), (250, 245, 235))
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(30)
    for row in range(4):
        draw.text((30, 20 + 42 * row), _LINES[row % 2], (20, 20, 60), font)
    draw.line((30, 52, 640, 52), (20, 20, 60), 2)
    for place, letter in enumerate("burnmwqxzvkrnhk"):
        draw.text((30 + 13 * place, 190 + place % 3), letter, "black", font, stroke_width=1)
    draw.text((330, 200), _LINES[1], "black", ImageFont.load_default(16))
    draw.rectangle((20, 250, 700, 310), "black")
    draw.text((40, 262), _LINES[0], "white", font)
    image.paste(Image.radial_gradient("L").resize((300, 130)), (30, 330))
    return np.array(image)


def warm_up(reader: "Reader") -> None:
    colour = _sample()
    page = reader.read(colour)
    stream = reader.start_page()
    stream.feed(np.rot90(colour[:120, :, 1]))
    stream.finish()
    if reader.compression:
        from scanwright.engine.formats import document

        document.warm_up(page)


def compile_kernels(reader: "Reader") -> None:
    """Warm the reader up, unless one like it has been on this machine, and has left its kernels on disk."""
    done = Slot(warm_up, (reader._engine, reader.compression, reader.kernels is None))
    if not done.load():
        reader.warm_up()
        done.save(True)
