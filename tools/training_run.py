"""A run of training that can be stopped and resumed: its options, its checkpoint and its loop."""

import argparse
import signal
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import torch

from scanwright.daemon.batch.conversion import keep_freed_memory
from scanwright.engine.training.trainer import rate_at

SAVE_SECONDS = 120


def start(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Parse the options, and set PyTorch up by them. The parser has `--minutes`, and may have `--steps`."""
    parser.add_argument("run", type=Path)
    parser.add_argument("--from-shipped", action="store_true")
    parser.add_argument("--rate", type=float, default=1.0, help="a factor on the learning rate")
    parser.add_argument("--seed", type=int, default=0, help="give a new one with --from-shipped, to get new material")
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args(namespace=argparse.Namespace(steps=None))
    keep_freed_memory()
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(arguments.seed)
    return arguments


def run(
    arguments: argparse.Namespace,
    trainer: Any,
    save_weights: Callable[[Any, Path], None],
    report: Callable[[list[Any]], str],
) -> float:
    """Train until the end or a signal, and return the run's minutes. `report` words the losses of some steps."""
    folder, seconds = arguments.run, 0.0

    def save() -> None:
        unfinished = folder / "unfinished"
        torch.save({"trainer": trainer.state(), "seconds": seconds}, unfinished)
        unfinished.replace(folder / "checkpoint.pt")
        save_weights(trainer.averaged, unfinished)
        unfinished.replace(folder / "weights.npz")

    folder.mkdir(parents=True, exist_ok=True)
    if (folder / "checkpoint.pt").exists():
        saved = torch.load(folder / "checkpoint.pt", weights_only=True)
        trainer.restore(saved["trainer"])
        seconds = saved["seconds"]

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    began, saved_at, losses = time.process_time() / arguments.threads - seconds, seconds, []
    while not stop.is_set():
        progress = trainer.steps / arguments.steps if arguments.steps else seconds / (60 * arguments.minutes)
        if progress >= 1:
            break
        losses.append(trainer.step(arguments.rate * rate_at(progress)))
        seconds = time.process_time() / arguments.threads - began
        if seconds - saved_at > SAVE_SECONDS:
            save()
            print(f"{seconds / 60:.1f} min  {report(losses)}", flush=True)
            saved_at, losses = seconds, []
    save()
    return seconds / 60
