"""Trains the line finder, on one core.

    python -m tools.finder.train RUN --minutes 100                            from random weights
    python -m tools.finder.train RUN --minutes 600 --from-shipped --seed 1    on from the shipped ones

The folder RUN gets a checkpoint and the averaged weights every few minutes, and on SIGTERM or Ctrl-C. The same command
resumes, with whatever the generator has become meanwhile. The learning rate follows the CPU time used.
"""

import argparse

import cv2

from tools.finder.material import scene_maker
from tools.finder.network import Finder, load_weights, save_weights
from tools.finder.trainer import BATCH, Trainer
from tools.training_run import run, start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minutes", type=float, required=True, help="of the whole run, earlier sittings included")
    arguments = start(parser)
    cv2.setNumThreads(1)
    trainer = Trainer(load_weights() if arguments.from_shipped else Finder(), scene_maker().make, arguments.seed)

    def report(losses: list[dict[str, float]]) -> str:
        means = (f"{name} {sum(step[name] for step in losses) / len(losses):.4f}" for name in losses[0])
        return "  ".join([f"{trainer.steps * BATCH} tiles", *means])

    minutes = run(arguments, trainer, save_weights, report)
    print(f"Saved after {minutes:.2f} min and {trainer.steps * BATCH} tiles.")


if __name__ == "__main__":
    main()
