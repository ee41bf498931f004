"""Receipts on a glass, open books and photographed sheets, each with words that tell its parts apart."""

import cv2
import numpy as np
from PIL import Image

from tests.pages import PROSE, Sheet, render, scanned

DPI = (150, 150)
SHOPS = ("Bakery", "Pharmacy", "Station", "Garden")


def receipt(shop, paper=245):
    """58 by 51 mm."""
    lines = f"{shop} on the corner\nBread and butter   3.17\nCoffee with milk   5.28\nTotal with tax     8.45"
    return Sheet(340, 300, paper).text(28, 50, f"{lines}\n\nThank you for coming", font="mono", size=20, ink=30).pixels


def glass(lid, *items, shadow=None, size=(1100, 900)):
    """Each item is its pixels, the left and top of its bounds, and degrees to the left. `shadow` is an offset."""
    image = Image.new("L", size, lid)
    for pixels, left, top, degrees in items:
        item = Image.fromarray(pixels).convert("LA").rotate(degrees, Image.Resampling.BICUBIC, expand=True)
        if shadow:
            image.paste(round(0.88 * lid), (left + shadow[0], top + shadow[1]), item.getchannel("A"))
        image.paste(item.getchannel("L"), (left, top), item.getchannel("A"))
    return scanned(np.array(image), blur=0.5, noise=2)


def three_receipts(lid=20, shadow=None):
    places = (20, 30, 5), (560, 10, -100), (200, 440, 215)
    return glass(lid, *((receipt(shop), *place) for shop, place in zip(SHOPS, places, strict=False)), shadow=shadow)


def open_book(depth=0.7, second=SHOPS[1]):
    sheet = Sheet(1000, 620, 240)
    for left, heading in ((45, SHOPS[0]), (545, second)):
        if heading:
            sheet.text(left, 70, heading, size=26).column(left, 120, 410, PROSE.split() * 2, rows=17, size=22)
    light = 1 - depth * np.exp(-abs(np.arange(1000) - 499.5) / 35)
    return scanned((sheet.pixels * light).astype(np.uint8), blur=0.5, noise=2)


def letter():
    """In the shape of A4, with a word in each corner."""
    sheet = Sheet(840, 1188, 250).paste(40, 300, render(size=26, margin=0, paper=250))
    for word, (x, y) in zip(SHOPS, ((15, 35), (710, 35), (15, 1170), (730, 1170)), strict=True):
        sheet.text(x, y, word, size=26)
    return sheet


def photograph(pixels, corners=((190, 150), (900, 190), (1000, 1250), (70, 1220)), table=(120, 80, 50)):
    """Seen aslant on a grained table, in light that fades to the right."""
    height, width = pixels.shape
    own = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    matrix = cv2.getPerspectiveTransform(own, np.float32(corners))
    sheet, cover = (cv2.warpPerspective(each, matrix, (1080, 1400)) for each in (pixels, np.ones_like(pixels)))
    grain = 1 + 0.2 * np.sin(np.arange(1400) / 40)[:, None, None]
    scene = np.where(cover[..., None], sheet[..., None] * np.array([1, 0.95, 0.85]), grain * table)
    return (scene * np.linspace(0.95, 0.6, 1080)[:, None]).clip(0, 255).astype(np.uint8)


def shops_in(text):
    return [word for word in text.split() if word in SHOPS]
