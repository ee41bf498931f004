"""Writes a trained detector as the ONNX file that the engine runs: in 8 bits from the pixels to the outputs."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from onnx import TensorProto

from scanwright.engine.detector.model import CELL, FORMAT, OUTPUTS, STEPS, ZERO
from scanwright.engine.records import Bytes
from scanwright.engine.training.export import Graph, Port, Value, add_layers, quantised, step_for
from tools.detector.network import Detector, cells_of, doubled


def _merged(graph: Graph, fine: Value, coarse: Value) -> Value:
    """Add the coarse value, doubled. Channels come last, as onnxruntime keeps them, so that little is moved."""
    fine_last, coarse_last = (graph.add("Transpose", one.name, perm=[0, 2, 3, 1]) for one in (fine, coarse))
    halves = graph.add("Reshape", coarse_last, graph.constant(np.array([0, 0, 0, 2, -1])))
    rows = graph.add("Reshape", graph.add("Transpose", halves, perm=[0, 1, 3, 2, 4]), graph.add("Shape", fine_last))
    spread = graph.add("Transpose", rows, perm=[0, 3, 1, 2])
    typical = fine.typical + doubled(coarse.typical)
    step = step_for(typical)
    return Value(typical, graph.sum(fine.name, fine.step, spread, coarse.step, step), step)


def _outputs(graph: Graph, head: torch.nn.Linear, value: Value) -> str:
    units = np.array(STEPS, np.float32)
    exact = head.weight.numpy() / units[:, None]
    weights, steps = quantised(exact)
    bias = head.bias.numpy() / units + (exact - weights * steps[:, None]) @ value.typical.mean(dim=(0, 2, 3)).numpy()
    filters = [graph.constant(one) for one in (weights[..., None, None], steps, np.zeros(OUTPUTS, np.int8))]
    output = [graph.constant(np.float32(1)), graph.constant(np.uint8(ZERO))]
    whole_bias = graph.constant(np.round(bias / steps / value.step).astype(np.int32))
    name = graph.add("QLinearConv", value.name, *graph.scale(value.step), *filters, *output, whole_bias)
    return graph.add("Transpose", name, perm=[0, 2, 3, 1])


@torch.no_grad()
def export(detector: Detector, typical_tiles: Sequence[Bytes], path: Path) -> None:
    """Write the detector as an ONNX file. The tiles, a few dozen, set the range of each layer's values."""
    detector.eval()
    graph = Graph()
    cells = cells_of(torch.from_numpy(np.ascontiguousarray(np.stack(typical_tiles))))
    fine = add_layers(graph, detector.fine, Value(cells, graph.add("Transpose", "cells", perm=[0, 3, 1, 2]), 1 / 255))
    medium = add_layers(graph, detector.medium, fine)
    coarse = add_layers(graph, detector.coarse, medium)
    medium = add_layers(graph, detector.medium_again, _merged(graph, medium, coarse))
    features = add_layers(graph, detector.fine_again, _merged(graph, fine, medium))
    takes: Port = ("cells", TensorProto.UINT8, [1, "rows with rim", "columns with rim", CELL * CELL])
    gives: Port = (_outputs(graph, detector.head, features), TensorProto.UINT8, [1, "rows", "columns", OUTPUTS])
    graph.save(path, "line finder", takes, [gives], {"format": str(FORMAT), "kind": "line finder"})
