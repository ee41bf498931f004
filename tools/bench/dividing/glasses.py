"""Synthetic flatbed scans of one to six receipts, cards and slips, with the text of each.

Lids are black, grey or white, with gradients, grain and dust. On a white one the paper has the lid's tone or nearly,
and its shadows are faint, fall on some sides only, or are missing. Items lie at any angle, against the glass's frame,
and as little as a millimetre apart. They never overlap.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scanwright.engine.records import Bytes, Floats
from scanwright.engine.sheet.rectangles import Points, Rectangle, as_pairs, heading, shared_area

GLASS_MM = (216, 297)
LIDS = {"black": 0.25, "grey": 0.1, "white, shadows": 0.45, "white, tone only": 0.1, "white, no edges": 0.1}
_FONTS = {
    "mono": "LiberationMono-Regular",
    "serif": "LiberationSerif-Regular",
    "sans": "LiberationSans-Regular",
    "bold": "LiberationSans-Bold",
}
_SHADED_SIDES = ("tlbr", "tlbr", "br", "br", "tl", "bl", "lr", "b", "r")


class Item(NamedTuple):
    print: Floats
    """The share of the light that each pixel sends back."""
    text: str


class Glass(NamedTuple):
    pixels: Bytes
    lid: str
    items: list[Item]
    alone: list[Bytes]
    """Each item as it would be scanned by itself, level and cropped."""
    middles: list[complex]
    """The items' middles, in millimetres."""


def glass(seed: int, words: Sequence[str], real: Sequence[Item] = (), dpi: float = 300) -> Glass:
    """Make a scan, arranged alike at any resolution for one seed. `real` items have 300 dpi, and make up a quarter."""
    random, per_mm = np.random.default_rng(seed), dpi / 25.4
    lid = str(random.choice(list(LIDS), p=list(LIDS.values())))
    level = {"black": random.uniform(8, 60), "grey": random.uniform(120, 215)}.get(lid) or random.uniform(232, 252)
    sides = str(random.choice(_SHADED_SIDES)) if lid in ("grey", "white, shadows") else ""
    depth, reach, grain = random.uniform(0.04, 0.3), random.uniform(0.25, 0.8), random.uniform(1, 4)
    scan = np.full([round(side * per_mm) for side in GLASS_MM[::-1]], level, np.float32)
    wanted, tidy = random.integers(1, 7), random.random() < 0.5
    placed: list[Rectangle] = []
    items: list[Item] = []
    alone = []
    for _ in range(4 * wanted):
        if len(items) == wanted:
            break
        item, size = _item(np.random.default_rng(random.integers(1 << 30)), words, per_mm)
        if real and random.random() < 0.25:
            item = real[int(random.integers(len(real)))]
            size = complex(*item.print.shape[::-1]) * 25.4 / 300
            scaled = cv2.resize(item.print, None, fx=dpi / 300, fy=dpi / 300, interpolation=cv2.INTER_AREA)
            item = item._replace(print=scaled)
        if not (place := _place(random, size, placed, tidy)):
            continue
        paper = level if lid.startswith("white") else random.uniform(228, 250)
        paper += {"white, shadows": random.uniform(-6, 3), "white, tone only": -random.uniform(4, 25)}.get(lid, 0)
        _lay(scan, paper * item.print, place, per_mm, [_shadow(place, side, reach) for side in sides], depth)
        placed.append(place)
        items.append(item)
        alone.append(scanned(paper * item.print, grain, seed))
    for x, y in random.uniform(0, 1, (random.integers(12), 2)) * scan.shape[::-1]:
        cv2.circle(scan, (int(x), int(y)), round(random.uniform(0.1, 0.35) * per_mm), random.uniform(60, 200), -1)
    return Glass(scanned(scan * lamp(random, scan.shape), grain, seed), lid, items, alone, [p.middle for p in placed])


def real_item(scan: Bytes, text: str) -> Item:
    """Return a scan of a receipt with its paper made white, and any dark backing at its sides with it."""
    paper = cv2.blur(cv2.morphologyEx(scan, cv2.MORPH_CLOSE, np.ones((41, 41), np.uint8)), (41, 41))
    light = np.minimum(scan / np.maximum(paper, 1).astype(np.float32), 1)
    _, labels = cv2.connectedComponents((light < 0.8).view(np.uint8) | (paper < 100))
    rim = np.setdiff1d(np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]]), 0)
    light[cv2.dilate(np.isin(labels, rim).view(np.uint8), np.ones((9, 9), np.uint8)) > 0] = 1
    return Item(light, text)


def lamp(random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Return light that is up to 5 % darker towards one end, and 3 % towards both sides."""
    y, x = np.ogrid[0 : 1 : shape[0] * 1j, -1 : 1 : shape[1] * 1j]
    along, across = 1 - random.uniform(0, 0.05) * y, 1 - random.uniform(0, 0.03) * x * x
    return along.astype(np.float32) * across.astype(np.float32)


def scanned(light: Floats, grain: float, seed: int) -> Bytes:
    noise = np.random.default_rng(seed).standard_normal((256, light.shape[1]), np.float32) * np.float32(grain)
    return (cv2.GaussianBlur(light, (0, 0), 0.7) + np.resize(noise, light.shape)).clip(0, 255).astype(np.uint8)


def _item(random: np.random.Generator, words: Sequence[str], per_mm: float) -> tuple[Item, complex]:
    kind = random.choice(["receipt", "receipt", "card", "slip"])
    width, height = {
        "receipt": (random.choice([57, 80]), random.uniform(60, 150)),
        "card": (85, 55),
        "slip": (random.uniform(70, 115), random.uniform(45, 90)),
    }[kind]
    font = "mono" if kind == "receipt" else random.choice(["serif", "sans", "bold"])
    size, margin = random.uniform(2.8, 3.8), random.uniform(3, 8)
    ink = random.uniform(15, 130 if font == "mono" else 60)
    image = Image.new("L", (round(width * per_mm), round(height * per_mm)), 255)
    draw, face, lines = ImageDraw.Draw(image), _face(font, round(size * per_mm)), []

    def put(x: float, y: float, text: str, anchor: str) -> None:
        draw.text((x * per_mm, y * per_mm), text, round(ink), face, anchor)
        lines.append(text)

    def phrase(share: float) -> str:
        letters, text = share * (width - 2 * margin) / size / (0.6 if font == "mono" else 0.56), ""
        for word in random.choice(words, 12):
            text += f" {word}" if len(text) + len(word) <= letters else ""
        return text.strip()

    y = random.uniform(5, 12) + size
    put(width / 2, y, phrase(0.7).title(), "ms")
    while (y := y + size * random.choice([1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 2.6, 4])) < height - margin:
        turn = random.random()
        if kind != "receipt":
            put(margin, y, phrase(random.uniform(0.5, 1)), "ls")
        elif turn < 0.1:
            draw.line([x * per_mm for x in (margin, y - 1, width - margin, y - 1)], round(ink), round(0.25 * per_mm))
        elif turn < 0.3:
            put(width / 2, y, phrase(0.9), "ms")
        else:
            put(margin, y, phrase(random.uniform(0.3, 0.65)), "ls")
            put(width - margin, y, f"{random.uniform(1, 99):.2f}", "rs")
    return Item(np.asarray(image, np.float32) / np.float32(255), "\n".join(lines)), complex(width, height)


@cache
def _face(font: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(f"{_FONTS[font]}.ttf", size, layout_engine=ImageFont.Layout.BASIC)


def _place(random: np.random.Generator, size: complex, placed: list[Rectangle], tidy: bool) -> Rectangle | None:
    """Find room for an item. Some are pushed in a random direction until they nearly touch another, or the frame."""
    gap, whole = random.choice([1, 2, 4, 8]), Rectangle(0, 0, 0, *GLASS_MM)

    def at(middle: complex, angle: float) -> Rectangle | None:
        place = Rectangle.around(middle + np.array([-size, size]) / 2 * heading(angle), angle)
        inside = all(whole.nearest(corner) == corner for corner in place.corners)
        return place if inside and not any(shared_area(place.grown(gap).corners, p.corners) for p in placed) else None

    for _ in range(60):
        angle = random.normal(0, 3) + random.choice([0, 0, 0, 90, 180, 270]) if tidy else random.uniform(0, 360)
        if place := at(complex(*random.uniform(0, GLASS_MM)), angle):
            push = heading(random.uniform(0, 360)) / 4
            for _ in range(random.choice([0, 1000])):
                if not (further := at(place.middle + push, angle)):
                    break
                place = further
            return place
    return None


def _shadow(place: Rectangle, side: str, reach: float) -> Points:
    """Return the item, shifted towards that side of the glass."""
    return place.corners + reach * {"t": -1j, "l": -1, "b": 1j, "r": 1}[side]


def _lay(scan: Floats, paper: Floats, place: Rectangle, per_mm: float, shadows: list[Points], depth: float) -> None:
    near = place.grown(3).corners * per_mm
    left, top = max(int(near.real.min()), 0), max(int(near.imag.min()), 0)
    window, origin = scan[top : int(near.imag.max()), left : int(near.real.max())], complex(left, top)
    shade = np.zeros(window.shape, np.uint8)
    for shadow in shadows:
        cv2.fillConvexPoly(shade, (16 * as_pairs(shadow * per_mm - origin)).astype(np.int32), 255, cv2.LINE_AA, 4)
    window *= 1 - np.float32(depth / 255) * cv2.GaussianBlur(shade, (0, 0), 0.2 * per_mm)
    turn, start = heading(place.angle), place.corners[0] * per_mm - origin
    matrix = np.array([[turn.real, -turn.imag, start.real], [turn.imag, turn.real, start.imag]])
    paper = paper.astype(np.float32)
    cover = cv2.warpAffine(np.ones_like(paper), matrix, window.shape[::-1])
    laid = cv2.warpAffine(paper, matrix, window.shape[::-1], flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    window += cover * (laid - window)
