"""Makes a run's averaged weights the shipped network: python -m tools.network.ship RUN"""

import argparse
from pathlib import Path
from random import Random

from scanwright.engine.network.model import SHIPPED
from scanwright.engine.training.export import export
from scanwright.engine.training.network import SHIPPED_WEIGHTS, load_weights, save_weights
from tools.network.material import line_maker

CALIBRATION_LINES = 150


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    network = load_weights(parser.parse_args().run / "weights.npz")
    maker, random = line_maker(), Random(0)
    export(network, [maker.make(random).pixels for _ in range(CALIBRATION_LINES)], SHIPPED)
    save_weights(network, SHIPPED_WEIGHTS)


if __name__ == "__main__":
    main()
