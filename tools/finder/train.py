"""Trains the line finder, on one core.

    python -m tools.finder.train RUN --minutes 100                            from random weights
    python -m tools.finder.train RUN --minutes 600 --from-shipped --seed 1    on from the shipped ones

The folder RUN gets a checkpoint and the averaged weights every few minutes, and on SIGTERM or Ctrl-C. The same command
resumes, with whatever the generator has become meanwhile. The learning rate follows the clock.
"""

import argparse
import signal
import threading
import time
from pathlib import Path

import cv2
import torch

from scanwright.engine.training.trainer import rate_at
from tools.finder.material import scene_maker
from tools.finder.network import Finder, load_weights, save_weights
from tools.finder.trainer import BATCH, Trainer

SAVE_SECONDS = 120


def save(trainer: Trainer, seconds: float, folder: Path) -> None:
    unfinished = folder / "unfinished"
    torch.save({"trainer": trainer.state(), "seconds": seconds}, unfinished)
    unfinished.replace(folder / "checkpoint.pt")
    save_weights(trainer.averaged, unfinished)
    unfinished.replace(folder / "weights.npz")


def train(arguments: argparse.Namespace) -> None:
    torch.manual_seed(arguments.seed)
    trainer = Trainer(load_weights() if arguments.from_shipped else Finder(), scene_maker().make, arguments.seed)
    seconds = 0.0
    arguments.run.mkdir(parents=True, exist_ok=True)
    if (arguments.run / "checkpoint.pt").exists():
        saved = torch.load(arguments.run / "checkpoint.pt", weights_only=True)
        trainer.restore(saved["trainer"])
        seconds = saved["seconds"]

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    began, saved_at, losses = time.monotonic() - seconds, seconds, []
    while not stop.is_set() and seconds < 60 * arguments.minutes:
        losses.append(trainer.step(arguments.rate * rate_at(seconds / (60 * arguments.minutes))))
        seconds = time.monotonic() - began
        if seconds - saved_at > SAVE_SECONDS:
            save(trainer, seconds, arguments.run)
            means = (f"{name} {sum(step[name] for step in losses) / len(losses):.4f}" for name in losses[0])
            print(f"{seconds / 60:.1f} min", f"{trainer.steps * BATCH} tiles", *means, sep="  ", flush=True)
            saved_at, losses = seconds, []
    save(trainer, seconds, arguments.run)
    print(f"Saved after {seconds / 60:.2f} min and {trainer.steps * BATCH} tiles.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("run", type=Path)
    parser.add_argument("--minutes", type=float, required=True, help="of the whole run, earlier sittings included")
    parser.add_argument("--from-shipped", action="store_true")
    parser.add_argument("--rate", type=float, default=1.0, help="a factor on the learning rate")
    parser.add_argument("--seed", type=int, default=0, help="give a new one with --from-shipped, to get new scenes")
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    train(arguments)


if __name__ == "__main__":
    main()
