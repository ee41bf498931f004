"""Trains the line network, on one core.

    python -m tools.network.train RUN --minutes 100                  from random weights
    python -m tools.network.train RUN --minutes 600 --from-shipped   on from the shipped ones

The folder RUN gets a checkpoint and the averaged weights every few minutes, and on SIGTERM or Ctrl-C. The same command
resumes, with whatever the generator has become meanwhile. The learning rate follows the CPU time used; with --steps
it follows the step count instead, and the run repeats exactly.
"""

import argparse

from scanwright.engine.network.alphabet import CLASSES
from scanwright.engine.training.network import Network, load_weights, save_weights, with_classes
from scanwright.engine.training.trainer import Trainer
from tools.network.material import line_maker
from tools.training_run import run, start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("--minutes", type=float, help="of the whole run, earlier sittings included")
    length.add_argument("--steps", type=int)
    arguments = start(parser)
    network = load_weights() if arguments.from_shipped else Network()
    network = network if network.classes == CLASSES else with_classes(network, CLASSES)
    trainer = Trainer(network, line_maker().make, arguments.seed)

    def report(losses: list[float]) -> str:
        return f"step {trainer.steps}  {trainer.lines} lines  loss {sum(losses) / len(losses):.4f}"

    minutes = run(arguments, trainer, save_weights, report)
    print(f"Saved after {minutes:.2f} min, {trainer.steps} steps and {trainer.lines} lines.")


if __name__ == "__main__":
    main()
