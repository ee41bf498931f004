"""Synthetic flatbed scans of an open book, made of two real pages.

The gutter's shadow is black, faint or missing, and widens towards one end; the print shrinks and bends a little as it
nears it. The book lies any of four ways up and askew, fills the scan or has a black or white lid round it, and each
page has a skew of its own.
"""

from typing import NamedTuple

import cv2
import numpy as np

from scanwright.engine.records import Bytes
from tools.bench.dividing.glasses import lamp, scanned


class Spread(NamedTuple):
    pixels: Bytes
    kind: str


def spread(seed: int, left: Bytes, right: Bytes, dpi: float) -> Spread:
    random, per_mm = np.random.default_rng(seed), dpi / 25.4
    paper, ink, grain = random.uniform(205, 250), random.uniform(10, 60), random.uniform(1, 4)
    pages = [np.float32(ink) + page * np.float32((paper - ink) / 255) for page in (left, right)]
    height, width = np.max([page.shape for page in pages], axis=0).tolist()
    depth = 0 if random.random() < 0.15 else random.uniform(0.12, 0.95)
    reach, widening = random.uniform(3, 14) * per_mm, random.uniform(-0.3, 0.3)
    down = np.linspace(-1, 1, height, dtype=np.float32)[:, None]
    halves = []
    for page, side in zip(pages, (-1, 1), strict=True):
        out = np.arange(width, dtype=np.float32)[::side]  # from the gutter
        lift = np.exp(-out / np.float32(reach * (1 + widening * down)))
        skew = float(np.radians(random.normal(0, 0.5)))
        x = side * (out - float(depth * reach / 2) * lift - width / 2)
        y = down * (height / 2) * (1 + float(0.015 * depth) * lift)
        maps = x + skew * y + page.shape[1] / 2, y - skew * x + page.shape[0] / 2
        half = cv2.remap(page, *maps, cv2.INTER_LINEAR, borderValue=paper)
        halves.append(half * (1 - float(depth) * lift ** random.uniform(1, 1.5)))
    lid = str(random.choice(["no", "black", "white"]))
    level = {"no": paper, "black": random.uniform(5, 50), "white": random.uniform(235, 252)}[lid]
    margins = random.uniform(0, (25, 40, 25, 50)) * per_mm
    top, bottom, before, after = [0] * 4 if lid == "no" else margins.astype(int).tolist()
    size = before + 2 * width + after, top + height + bottom
    matrix = cv2.getRotationMatrix2D((width, height / 2), random.uniform(-1, 1) * (1.5 if lid == "no" else 4), 1)
    matrix[:, 2] += before, top
    scan = cv2.warpAffine(np.hstack(halves), matrix, size, flags=cv2.INTER_CUBIC, borderValue=level)
    scan = np.ascontiguousarray(np.rot90(scan, random.choice([0, 0, 1, 2, 3])))
    kind = f"{lid} lid, {'shadow' if depth else 'no shadow'}"
    return Spread(scanned(scan * lamp(random, scan.shape), grain, seed), kind)
