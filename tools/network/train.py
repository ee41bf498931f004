"""Trains the line network, on one core.

    python -m tools.network.train RUN --minutes 100                  from random weights
    python -m tools.network.train RUN --minutes 600 --from-shipped   on from the shipped ones

The folder RUN gets a checkpoint and the averaged weights every few minutes, and on SIGTERM or Ctrl-C. The same command
resumes, with whatever the generator has become meanwhile. The learning rate follows the clock; with --steps it follows
the step count instead, and the run repeats exactly.
"""

import argparse
import signal
import threading
import time
from pathlib import Path

import torch

from scanwright.engine.network.alphabet import CLASSES
from scanwright.engine.training.network import Network, load_weights, save_weights, with_classes
from scanwright.engine.training.trainer import Trainer, rate_at
from tools.network.material import line_maker

SAVE_SECONDS = 120


def save(trainer: Trainer, seconds: float, folder: Path) -> None:
    unfinished = folder / "unfinished"
    torch.save({"trainer": trainer.state(), "seconds": seconds}, unfinished)
    unfinished.replace(folder / "checkpoint.pt")
    save_weights(trainer.averaged, unfinished)
    unfinished.replace(folder / "weights.npz")


def train(arguments: argparse.Namespace) -> None:
    torch.manual_seed(arguments.seed)
    network = load_weights() if arguments.from_shipped else Network()
    trainer = Trainer(
        network if network.classes == CLASSES else with_classes(network, CLASSES), line_maker().make, arguments.seed
    )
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
    while not stop.is_set():
        progress = trainer.steps / arguments.steps if arguments.steps else seconds / (60 * arguments.minutes)
        if progress >= 1:
            break
        losses.append(trainer.step(arguments.rate * rate_at(progress)))
        seconds = time.monotonic() - began
        if seconds - saved_at > SAVE_SECONDS:
            save(trainer, seconds, arguments.run)
            loss = sum(losses) / len(losses)
            print(f"{seconds / 60:.1f} min  step {trainer.steps}  {trainer.lines} lines  loss {loss:.4f}", flush=True)
            saved_at, losses = seconds, []
    save(trainer, seconds, arguments.run)
    print(f"Saved after {seconds / 60:.2f} min, {trainer.steps} steps and {trainer.lines} lines.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("run", type=Path)
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("--minutes", type=float, help="of the whole run, earlier sittings included")
    length.add_argument("--steps", type=int)
    parser.add_argument("--from-shipped", action="store_true")
    parser.add_argument("--rate", type=float, default=1.0, help="a factor on the learning rate")
    parser.add_argument("--seed", type=int, default=0, help="give a new one with --from-shipped, to get new lines")
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    train(arguments)


if __name__ == "__main__":
    main()
