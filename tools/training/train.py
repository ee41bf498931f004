"""Trains a line network or the line detector, on one core.

    python -m tools.training.train latin RUN --minutes 100                       from random weights
    python -m tools.training.train detector RUN --minutes 600 --from-shipped     on from the shipped ones
    python -m tools.training.train large RUN --minutes 600 --from WEIGHTS.npz    grown from a smaller one

The folder RUN gets a checkpoint and the averaged weights every few minutes, and on SIGTERM or Ctrl-C. Where lines are
held out, the weights are those that have read them best. The same command resumes, with whatever the generator has
become meanwhile. The learning rate follows the CPU time used; with --steps it follows the step count instead, and a
line network's run repeats exactly.
"""

import argparse
import math
import signal
import threading
import time
from pathlib import Path
from statistics import fmean
from typing import Any

import cv2
import torch

from scanwright.daemon.batch.conversion import keep_freed_memory
from scanwright.engine.training.loop import Trainer, rate_at
from scanwright.engine.training.recogniser.network import weights_of
from tools.training.recipes import recipes

SAVE_SECONDS = 300


class Run:
    def __init__(self, folder: Path, recipe: Any, weights: Path | None, seed: int) -> None:
        self._folder, self._recipe = folder, recipe
        self.trainer = Trainer(recipe.model(weights), recipe.objective(), seed)
        self.seconds, self._least_error = 0.0, math.inf
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "checkpoint.pt").exists():
            saved = torch.load(folder / "checkpoint.pt", weights_only=True)
            self.trainer.restore(saved["trainer"])
            self.seconds, self._least_error = saved["seconds"], saved["least_error"]

    def save(self, losses: list[dict[str, float]]) -> None:
        """Save the checkpoint, and the weights unless earlier ones were better. Report on the steps of `losses`."""
        unfinished, errors = self._folder / "unfinished", self._recipe.held_out_errors(self.trainer.averaged)
        error = fmean(errors.values()) if errors else math.inf
        if error <= self._least_error:
            self._least_error = error
            self.trainer.averaged.save_weights(unfinished)
            unfinished.replace(self._folder / "weights.npz")
        state = {"trainer": self.trainer.state(), "seconds": self.seconds, "least_error": self._least_error}
        torch.save(state, unfinished)
        unfinished.replace(self._folder / "checkpoint.pt")
        report = [f"{self.seconds / 60:.1f} min", f"step {self.trainer.steps}"]
        if losses:
            report += [f"{name} {fmean(step[name] for step in losses):.4f}" for name in losses[0]]
        if errors:
            report += [f"held out {error:.2f} %:", *(f"{kind} {share:.1f}" for kind, share in errors.items())]
        print("  ".join(report), flush=True)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("network", choices=recipes())
    parser.add_argument("run", type=Path)
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("--minutes", type=float, help="of the whole run, earlier sittings included")
    length.add_argument("--steps", type=int)
    parser.add_argument("--from", dest="weights", type=Path)
    parser.add_argument("--from-shipped", action="store_true")
    parser.add_argument("--lines", type=Path, help="the folder of real lines")
    parser.add_argument("--rate", type=float, default=1.0, help="a factor on the learning rate")
    parser.add_argument("--seed", type=int, default=0, help="give a new one with --from-shipped, to get new material")
    parser.add_argument("--threads", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    options = _options()
    keep_freed_memory()
    cv2.setNumThreads(1)
    torch.set_num_threads(options.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    recipe = recipes(options.lines)[options.network]
    run = Run(options.run, recipe, weights_of(recipe.path) if options.from_shipped else options.weights, options.seed)

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    began, saved_at, losses = time.process_time() / options.threads - run.seconds, run.seconds, []
    while not stop.is_set():
        progress = run.trainer.steps / options.steps if options.steps else run.seconds / (60 * options.minutes)
        if progress >= 1:
            break
        losses.append(run.trainer.step(options.rate * rate_at(progress)))
        run.seconds = time.process_time() / options.threads - began
        if run.seconds - saved_at > SAVE_SECONDS:
            run.save(losses)
            saved_at, losses = run.seconds, []
    run.save(losses)


if __name__ == "__main__":
    main()
