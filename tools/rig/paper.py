"""What the simulated scanners have in common: a glass, a feeder, and a record of the scans that they began."""

import threading
import time
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

PAPER_TONE = 244
TEXT_INCHES = 0.14


class Scan(NamedTuple):
    began: float
    """By `time.monotonic`."""
    feeder: bool


class PaperPath:
    def __init__(self) -> None:
        self.glass = "On the glass"
        """The words on the sheet that lies there."""
        self.feeder: list[str] = []
        self.sheet_inches = 297 / 25.4
        """How long the feeder's sheets are."""
        self.scans: list[Scan] = []
        self.moving = threading.Event()
        """While this is cleared, a scan that has begun gives no scanlines."""
        self.moving.set()

    def scan(self, feeder: bool, width: int, height: int, dpi: int, colour: bool) -> Image.Image:
        """Scan a sheet. One from the feeder ends where it ends, even if more was asked for."""
        self.scans.append(Scan(time.monotonic(), feeder))
        words = self.feeder.pop(0) if feeder else self.glass
        image = Image.new("L", (width, min(height, round(self.sheet_inches * dpi)) if feeder else height), PAPER_TONE)
        size = TEXT_INCHES * dpi
        ImageDraw.Draw(image).text((size, size), words, fill=20, font=ImageFont.load_default(size))
        return image.convert("RGB") if colour else image
