"""Measures `scanwright tune`: damages clean pages, tunes on a few of them, and scores the others before and after.

    python -m tools.bench.tuning PAGES [--damage blur,speckle,faint,grain,clean] [--method cma,td3]
        [--seconds 120] [--runs 5]

PAGES is a folder of clean 300 dpi images, each with its text as .txt. The budget is in CPU seconds, so that a busy
machine gives the same figures as an idle one.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image
from scipy.ndimage import gaussian_filter

from scanwright.daemon.sample_folder import read_samples
from scanwright.engine.ink.enhance import IDENTITY, ImageFilters
from scanwright.engine.ink.grey import to_grey
from scanwright.engine.scoring import score, together
from scanwright.engine.tuning.report import report_page
from scanwright.engine.tuning.samples import Read, Sample
from scanwright.engine.tuning.tuner import engine_reading, load_search, tune

Shades = NDArray[np.floating]
TUNING_PAGES = 3


def _grain(shape: tuple[int, ...], level: float, random: Generator) -> Shades:
    return level * random.standard_normal(shape, np.float32)


def blur(ink: Shades, random: Generator) -> Shades:
    """Return the page out of focus, and lit from one side, as by a camera or near a book's spine."""
    down, across = np.ogrid[-1 : 1 : len(ink) * 1j, -1 : 1 : ink.shape[1] * 1j]
    angle = random.uniform(0, 2 * np.pi)
    light = 0.72 + 0.2 * (np.cos(angle) * across + np.sin(angle) * down)
    return (245 - 215 * gaussian_filter(ink, 3.2)) * light + _grain(ink.shape, 2, random)


def speckle(ink: Shades, random: Generator) -> Shades:
    """Return the page with black and white dots, as from a worn copier."""
    dots = random.random(ink.shape, np.float32)
    return np.where(dots < 0.08, 20, np.where(dots > 0.88, 240, 240 - 220 * gaussian_filter(ink, 0.7)))


def faint(ink: Shades, random: Generator) -> Shades:
    """Return a carbon copy: pale blue on pink, which differ little in brightness."""
    paper, carbon = np.array([[240, 190, 200], [185, 180, 215]], np.float32)
    return paper + (carbon - paper) * gaussian_filter(ink, 1.0)[..., None] + _grain((*ink.shape, 3), 6, random)


def grain(ink: Shades, random: Generator) -> Shades:
    """Return the page blurred and faded, under strong grain: sharpening and smoothing each undo the other's good."""
    return 225 - 125 * gaussian_filter(ink, 2.7) + _grain(ink.shape, 12, random)


def clean(ink: Shades, random: Generator) -> Shades:
    return 255 * (1 - ink)


DAMAGES: dict[str, Callable[[Shades, Generator], Shades]] = {
    f.__name__: f for f in (blur, speckle, faint, grain, clean)
}


def damaged(sample: Sample, damage: str, seed: int) -> Sample:
    ink = 1 - to_grey(sample.pixels).astype(np.float32) / 255
    shades = DAMAGES[damage](ink, np.random.default_rng(seed))
    return sample._replace(pixels=np.rint(shades).clip(0, 255).astype(np.uint8))


def word_error(samples: Sequence[Sample], read: Read, kernels: ImageFilters) -> float:
    return together([score(sample.text, read(sample, kernels).text) for sample in samples]).word_error


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", type=Path)
    parser.add_argument("--damage", default=",".join(DAMAGES))
    parser.add_argument("--method", default="cma,td3")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--language", default="eng")
    parser.add_argument("--engines", default="classic,auto", help="the first is tuned against; all are scored")
    parser.add_argument("--scored", type=int, default=8, help="how many other pages to score")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=1, help="on the same pages, with the tuner's seed counting up")
    parser.add_argument("--keep", type=Path, help="a folder for the kernels, their reports and a damaged page")
    options = parser.parse_args()

    pages = read_samples(options.pages)
    chosen = np.random.default_rng(options.seed).permutation(len(pages))[: TUNING_PAGES + options.scored]
    reads = {engine: engine_reading(options.language, engine) for engine in options.engines.split(",")}
    tuned_against = next(iter(reads.values()))
    for damage in options.damage.split(","):
        samples = [damaged(pages[index], damage, index) for index in chosen]
        known, others = samples[:TUNING_PAGES], samples[TUNING_PAGES:]
        before = {engine: word_error(others, read, IDENTITY) for engine, read in reads.items()}
        for method, seed in product(options.method.split(","), range(options.seed, options.seed + options.runs)):
            search = load_search(method)
            began = time.process_time()
            outcome = tune(known, tuned_against, search, options.seconds, seed=seed, clock=time.process_time)
            seconds, kept = time.process_time() - began, "" if outcome.gained else ", identity kept"
            print(f"{damage}, {method}, seed {seed}: {outcome.evaluations} steps in {seconds:.0f} s{kept}")
            for engine, read in reads.items():
                after = word_error(others, read, outcome.kernels) if outcome.gained else before[engine]
                print(f"  {engine}: word error {before[engine]:.2f} % before, {after:.2f} % after", flush=True)
            if options.keep:
                options.keep.mkdir(parents=True, exist_ok=True)
                Image.fromarray(others[0].pixels).save(options.keep / f"{damage}.png", compress_level=1)
                (options.keep / f"{damage}-{method}.json").write_text(outcome.kernels.to_json(), encoding="utf-8")
                (options.keep / f"{damage}-{method}.html").write_text(report_page(outcome), encoding="utf-8")


if __name__ == "__main__":
    main()
