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
    network = load_weights(parser.parse_args().run / "weights.npz")
    shipped = next(one for one in NETWORKS.values() if (one.plan, one.classes) == (network.plan, network.classes))
    make_line, random = shipped.material(), Random(0)
    export(network, [make_line(random).pixels for _ in range(CALIBRATION_LINES)], shipped.path)
    save_weights(network, weights_of(shipped.path))


if __name__ == "__main__":
    main()
