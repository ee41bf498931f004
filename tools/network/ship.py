"""Makes a run's averaged weights the shipped network of their kind: python -m tools.network.ship RUN"""

import argparse
from pathlib import Path
from random import Random

from scanwright.engine.training.export import export
from scanwright.engine.training.network import load_weights, save_weights, weights_of
from tools.network.shipped import NETWORKS

CALIBRATION_LINES = 150


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    parser.add_argument("--halfway", action="store_true", help="average with the shipped weights, where the run began")
    arguments = parser.parse_args()
    network = load_weights(arguments.run / "weights.npz")
    shipped = next(one for one in NETWORKS.values() if (one.plan, one.classes) == (network.plan, network.classes))
    if arguments.halfway:
        ends = network.state_dict(), load_weights(weights_of(shipped.path)).state_dict()
        network.load_state_dict({name: (ends[0][name] + ends[1][name]) / 2 for name in ends[0]})
    make_line, random = shipped.material(), Random(0)
    export(network, [make_line(random).pixels for _ in range(CALIBRATION_LINES)], shipped.path)
    save_weights(network, weights_of(shipped.path))


if __name__ == "__main__":
    main()
