"""Makes a run's weights the shipped ones: python -m tools.training.ship NETWORK RUN"""

import argparse
from pathlib import Path
from typing import Any

import torch

from scanwright.engine.training.recogniser.network import weights_of
from tools.training.recipes import recipes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=recipes())
    parser.add_argument("run", type=Path)
    parser.add_argument("--lines", type=Path, help="the folder of real lines")
    parser.add_argument("--halfway", action="store_true", help="average with the shipped weights, where the run began")
    parser.add_argument("--trial", action="store_true", help="write the ONNX file into RUN, and ship nothing")
    options = parser.parse_args()
    torch.set_num_threads(1)
    recipe: Any = recipes(options.lines)[options.network]
    model = recipe.model(options.run / "weights.npz")
    if options.halfway:
        ends = model.state_dict(), recipe.model(weights_of(recipe.path)).state_dict()
        model.load_state_dict({name: (ends[0][name] + ends[1][name]) / 2 for name in ends[0]})
    recipe.export(model, options.run / recipe.path.name if options.trial else recipe.path)
    if not options.trial:
        model.save_weights(weights_of(recipe.path))


if __name__ == "__main__":
    main()
