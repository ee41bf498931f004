"""Makes a run's averaged weights the shipped line finder: python -m tools.finder.ship RUN"""

import argparse
from pathlib import Path
from random import Random

import torch

from scanwright.engine.finder.model import SHIPPED
from tools.finder.export import export
from tools.finder.material import scene_maker
from tools.finder.network import SHIPPED_WEIGHTS, load_weights, save_weights
from tools.finder.trainer import tile_of

CALIBRATION_TILES = 48


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    parser.add_argument("--trial", action="store_true", help="write RUN/finder.onnx, and leave the shipped files alone")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    finder, maker, random = load_weights(arguments.run / "weights.npz"), scene_maker(), Random(0)
    tiles = [tile_of(random, maker.make(random))[0] for _ in range(CALIBRATION_TILES)]
    export(finder, tiles, arguments.run / SHIPPED.name if arguments.trial else SHIPPED)
    if not arguments.trial:
        save_weights(finder, SHIPPED_WEIGHTS)


if __name__ == "__main__":
    main()
