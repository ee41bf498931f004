"""Trains a line network, on one core.

    python -m tools.network.train RUN --minutes 100                  from random weights
    python -m tools.network.train RUN --minutes 600 --from-shipped   on from the shipped ones
    python -m tools.network.train RUN --minutes 600 --network large --from WEIGHTS.npz    grown from a smaller one

The folder RUN gets a checkpoint and the averaged weights every few minutes, and on SIGTERM or Ctrl-C. The same command
resumes, with whatever the generator has become meanwhile. The learning rate follows the CPU time used; with --steps
it follows the step count instead, and the run repeats exactly.
"""

import argparse
from pathlib import Path

from scanwright.engine.training.network import Network, load_weights, save_weights, weights_of, widened, with_classes
from scanwright.engine.training.trainer import Trainer
from tools.network.shipped import NETWORKS
from tools.training_run import run, start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("--minutes", type=float, help="of the whole run, earlier sittings included")
    length.add_argument("--steps", type=int)
    parser.add_argument("--network", choices=NETWORKS, default="small")
    parser.add_argument("--from", dest="weights", type=Path)
    arguments = start(parser)
    wanted = NETWORKS[arguments.network]
    weights = weights_of(wanted.path) if arguments.from_shipped else arguments.weights
    network = load_weights(weights) if weights else Network(wanted.classes, wanted.plan)
    network = network if network.classes == wanted.classes else with_classes(network, wanted.classes)
    network = network if network.plan == wanted.plan else widened(network, wanted.plan)
    trainer = Trainer(network, wanted.material(), arguments.seed)

    def report(losses: list[float]) -> str:
        return f"step {trainer.steps}  {trainer.lines} lines  loss {sum(losses) / len(losses):.4f}"

    minutes = run(arguments, trainer, save_weights, report)
    print(f"Saved after {minutes:.2f} min, {trainer.steps} steps and {trainer.lines} lines.")


if __name__ == "__main__":
    main()
