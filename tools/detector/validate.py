"""Measures the line detector's geometry on synthetic scenes in held-out fonts.

    python -m tools.detector.validate [--finder RUN/finder.onnx] [--scenes N]

Each piece of a true line is matched with the detected line whose middle passes nearest. Lengths are in ascents.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

import numpy as np

from scanwright.engine.detector.baselines import Baseline, baselines_of
from scanwright.engine.detector.maps import maps_of
from scanwright.engine.detector.model import SHIPPED, DetectorNetwork
from tools.detector.material import scene_maker
from tools.detector.scenes import SIDE, Scene

NEAR = 0.4
"""Ascents between two middles of the same line."""
RIM = 16
"""Pixels along the scene's edge, where lines are cut off, that are not judged."""


def _inside(points: np.ndarray) -> np.ndarray:
    return np.maximum(abs(points.real - SIDE / 2), abs(points.imag - SIDE / 2)) < SIDE / 2 - RIM


def _distances(points: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return the distance from each point to each segment."""
    local = (points[:, None] - start) / (end - start + 1e-6)
    return abs(local - local.real.clip(0, 1)) * abs(end - start)


def findings(scene: Scene, baselines: Sequence[Baseline]) -> Iterator[tuple[str, float]]:
    """Yield shares and errors, each by its name."""
    truth = scene.segments
    points = [baseline.x + 1j * baseline.y for baseline in baselines]
    middles = [b - 0.5j * c.ascent * np.sign(np.gradient(b)) for b, c in zip(points, baselines, strict=True)]
    for middle in (middle for middle in middles if _inside(middle).any()):
        near = _distances(middle, truth["start"], truth["end"]) < truth["ascent"]
        yield "% of baselines that are false", 100 * (not near.any())
    owners = [number for number, middle in enumerate(middles) for _ in middle[1:]]
    starts, ends = (np.array([point for middle in middles for point in middle[part]]) for part in np.s_[:-1, 1:])
    for piece in truth[~truth["moot"] & _inside(truth["start"]) & _inside(truth["end"])]:
        centre, ascent = np.array([piece["start"] + piece["end"]]) / 2, piece["ascent"]
        distances = _distances(centre, starts, ends)
        lost = distances.min(initial=np.inf) > NEAR * ascent
        yield "% of pieces lost", 100 * lost
        if piece["before"] == piece["after"] == 0:
            yield "% of lines of a few letters lost", 100 * lost
        if lost:
            continue
        best, forward = owners[distances.argmin()], np.sign(piece["end"] - piece["start"])
        local = (points[best] - centre) / forward / ascent
        turned = abs(np.angle(local[-1] - local[0])) > np.pi / 4
        yield "% of pieces the wrong way round", 100 * turned
        yield "% of pieces of the wrong shade", 100 * (baselines[best].light != piece["light"])
        if turned:
            continue
        yield "error of the baseline", abs(np.interp(0, local.real, local.imag) - 0.5)
        yield "error of the ascent", abs(baselines[best].ascent / ascent - 1)
        half = abs(piece["end"] - piece["start"]) / 2 / ascent
        for rest, beyond in ((piece["before"], -half - local[0].real), (piece["after"], local[-1].real - half)):
            if rest == 0:
                yield "% of ends short by 0.4", 100 * (beyond < -0.4)
                yield "% of ends long by 1", 100 * (beyond > 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--finder", type=Path, default=SHIPPED)
    parser.add_argument("--scenes", type=int, default=300)
    arguments = parser.parse_args()
    detector, maker = DetectorNetwork(arguments.finder), scene_maker(held_out=True)
    found = defaultdict(list)
    for number in range(arguments.scenes):
        scene = maker.make(Random(f"validation {number}"))
        for name, value in findings(scene, baselines_of(maps_of(detector.run, scene.pixels, 1))):
            found[name].append(value)
    for name, values in sorted(found.items()):
        print(f"{np.mean(values):6.3f}  {name}, of {len(values)}")


if __name__ == "__main__":
    main()
