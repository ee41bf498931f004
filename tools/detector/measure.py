"""Measures the line detector alone on pages with a truth: its lines are read greedily, with no lexicon.

    python -m tools.detector.measure FOLDER... [--finder RUN/finder.onnx] [--draw OUT] [--each]

A false line is one that reads as something, though none of its words is in the truth; misread lines count too.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from scanwright.engine.detector.baselines import Baseline, baselines_of
from scanwright.engine.detector.maps import maps_of
from scanwright.engine.detector.model import SHIPPED, USUAL_ASCENT, DetectorNetwork
from scanwright.engine.network.line_network import LineNetwork
from scanwright.engine.network.strip import Strip, cut_along
from scanwright.engine.records import Bytes
from scanwright.engine.scoring import plain, words_of
from tools.bench.page_sets import find_sets, load_grey, truth_of

THUMBNAIL_SIDE = 900
"""Pixels along the side of a square as large as the thumbnail on which a page's print is measured first."""


def shrink_for(detector: DetectorNetwork, grey: Bytes) -> float:
    shrink = max(grey.size**0.5 / THUMBNAIL_SIDE, 1)
    baselines = baselines_of(maps_of(detector.run, grey, shrink))
    ascents = [baseline.ascent for baseline in baselines for _ in baseline.x]
    return max(float(np.median(ascents)) / USUAL_ASCENT, 0.6) if ascents else shrink


def strip_of(grey: Bytes, baseline: Baseline) -> Strip:
    x, y = baseline.x, baseline.y
    for _ in range(round(np.arctan2(y[-1] - y[0], x[-1] - x[0]) / (np.pi / 2)) % 4):
        x, y, grey = y, grey.shape[1] - x, np.rot90(grey)
    return cut_along(grey, x[0], x[-1], x, y, baseline.ascent, 1.0, baseline.light)


def draw(grey: Bytes, baselines: Sequence[Baseline], shrink: float, path: Path) -> None:
    """Draw the baselines in red, with the ascent in blue at each line's start."""
    zoom = 1.5 / shrink
    picture = Image.fromarray(grey).resize([round(n * zoom) for n in grey.shape[::-1]]).convert("RGB")
    pen = ImageDraw.Draw(picture)
    for baseline in baselines:
        points = (baseline.x + 1j * baseline.y) * zoom
        top = points[0] - 1j * np.sign(points[1] - points[0]) * baseline.ascent * zoom
        pen.line([(point.real, point.imag) for point in points], "red" if baseline.score > 0.8 else "orange")
        pen.line([(point.real, point.imag) for point in (points[0], top)], "blue", 2)
    picture.save(path, compress_level=1)


def tally(detector: DetectorNetwork, reader: LineNetwork, image: Path, pictures: Path | None) -> Counter[str]:
    grey = load_grey(image).pixels
    shrink = shrink_for(detector, grey)
    began = time.process_time()
    maps = maps_of(detector.run, grey, shrink)
    mapped = time.process_time()
    baselines = baselines_of(maps)
    ended = time.process_time()
    if pictures:
        draw(grey, baselines, shrink, pictures / f"{image.parent.name}-{image.stem}.png")
    texts = [reader.best_text(frames) for frames in reader.read([strip_of(grey, baseline) for baseline in baselines])]
    wanted, found = (words_of(plain(text.upper())) for text in (truth_of(image), "\n".join(texts)))
    lines = [words for text in texts if (words := words_of(plain(text.upper())))]
    return Counter(
        words=wanted.total(),
        missed=(wanted - found).total(),
        lines=len(baselines),
        false=sum(not words & wanted for words in lines),
        pixels=round(grey.size / shrink**2),
        maps_ns=round((mapped - began) * 1e9),
        baselines_ns=round((ended - mapped) * 1e9),
    )


def _report(name: str, counts: Counter[str]) -> None:
    missed = 100 * counts["missed"] / max(counts["words"], 1)
    maps, baselines = (counts[stage] / counts["pixels"] for stage in ("maps_ns", "baselines_ns"))
    print(
        f"{name:24} {missed:5.1f} % of {counts['words']:5} words missed  {counts['false']:4} of {counts['lines']:4}"
        f" lines false  {maps:.0f} + {baselines:.1f} ms a megapixel"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--finder", type=Path, default=SHIPPED)
    parser.add_argument("--draw", type=Path, help="a folder for pictures of the lines")
    parser.add_argument("--each", action="store_true", help="report every page")
    arguments = parser.parse_args()
    detector, reader = DetectorNetwork(arguments.finder), LineNetwork()
    if arguments.draw:
        arguments.draw.mkdir(parents=True, exist_ok=True)
    for name, images in (one for folder in arguments.folders for one in find_sets(folder).items()):
        pages = {image.stem: tally(detector, reader, image, arguments.draw) for image in images}
        if arguments.each:
            for page, counts in pages.items():
                _report(f"  {page[:22]}", counts)
        _report(name, sum(pages.values(), Counter()))


if __name__ == "__main__":
    main()
