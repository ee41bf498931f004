"""Measures a line network alone, with no lexicon, on synthetic lines in the fonts that training never sees.

    python -m tools.network.validate [NETWORK.onnx] [--lines 2000] [--weights WEIGHTS.npz]

The lines are as damaged as those of training, so the errors are far above those of ordinary pages. With --weights, the
unquantised network reads the same lines, which shows what 8 bits cost.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from random import Random

import torch
from rapidfuzz.distance import Levenshtein

from scanwright.engine.network.line_network import LineNetwork, join
from scanwright.engine.network.models import LATIN, OTHER_SCRIPTS
from scanwright.engine.network.strip import Strip
from scanwright.engine.training.data.sample import Sample
from scanwright.engine.training.recogniser.network import load_weights
from tools.network.material import line_maker
from tools.network.shaped_material import shaped_line_maker


def report(samples: Sequence[Sample], readings: Sequence[str]) -> None:
    errors: Counter[str] = Counter()
    lengths: Counter[str] = Counter()
    for sample, reading in zip(samples, readings, strict=True):
        for group in ("all", *sample.kind.split()):
            errors[group] += Levenshtein.distance(text := "".join(sample.text), reading)
            lengths[group] += max(len(text), 1)
    print("Character error, %:", ", ".join(f"{g} {100 * errors[g] / count:.2f}" for g, count in lengths.most_common()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("network", nargs="?", type=Path, default=LATIN.path)
    parser.add_argument("--lines", type=int, default=2000)
    parser.add_argument("--weights", type=Path, help="of any network but that of square characters")
    arguments = parser.parse_args()
    network, random = LineNetwork(arguments.network), Random(0)
    model = next((model for model in OTHER_SCRIPTS if model.classes == network.classes), None)
    maker = shaped_line_maker(model, held_out=True) if model else line_maker(held_out=True)
    samples = [maker.make(random) for _ in range(arguments.lines)]

    began = time.process_time()
    answers = network.read([Strip(sample.pixels, 0, 1) for sample in samples])
    print(f"{1e6 * (time.process_time() - began) / sum(map(len, answers)):.1f} CPU microseconds a frame")
    report(samples, [network.best_text(frames) for frames in answers])
    if arguments.weights:
        exact = load_weights(arguments.weights).eval()
        with torch.no_grad():
            scores = [exact(torch.from_numpy(join([sample.pixels])[0])[None])[0, 1:-1].numpy() for sample in samples]
        report(samples, [network.best_text(frames) for frames in scores])


if __name__ == "__main__":
    main()
