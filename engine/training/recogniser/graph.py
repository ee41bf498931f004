"""The line network as an ONNX graph: log-probabilities for each frame, and the candidates for CJK characters."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from onnx import TensorProto, helper
from torch import Tensor

from scanwright.engine.network.alphabet import ANY_CJK
from scanwright.engine.network.cjk_outputs import CANDIDATES, FAINTEST_PEAK, PEAK_REACH
from scanwright.engine.network.line_network import FORMAT, join
from scanwright.engine.network.strip import HEIGHT
from scanwright.engine.records import Bytes
from scanwright.engine.training.export import Graph, Port, Value, add_layers, quantised, step_for
from scanwright.engine.training.recogniser.network import Network


def _add_product(graph: Graph, exact: Tensor, bias: Tensor, mean: Tensor, frames: str, step: float) -> str:
    """Return log-probabilities from 8-bit rows whose typical value is `mean`."""
    weights, steps = quantised(exact.numpy())
    shifted = bias.numpy() + (exact.numpy() - weights * steps[:, None]) @ mean.numpy()
    constants = map(np.asarray, (weights.T, np.float32(step), steps, np.uint8(0), np.int8(0), shifted))
    scores = graph.add("MatMulIntegerToFloat", frames, *map(graph.constant, constants), domain="com.microsoft")
    return graph.add("LogSoftmax", scores, axis=1)


def _add_naming(graph: Graph, network: Network, typical: Tensor, frames: str, step: float, output: str) -> list[Port]:
    """Return the frames where a CJK character is likelier than nearby, and the likeliest characters in each."""

    def whole(*values: int) -> str:
        return graph.constant(np.array(values, np.int64))

    probability = graph.add("Reshape", graph.add("Gather", output, whole(-1), axis=1), whole(1, 1, -1))
    highest = graph.add("MaxPool", probability, kernel_shape=[2 * PEAK_REACH + 1], pads=[PEAK_REACH] * 2)
    least = graph.add("Max", highest, graph.constant(np.float32(FAINTEST_PEAK)))
    is_peak = graph.add("GreaterOrEqual", probability, least)
    peaks = graph.add("Reshape", graph.add("NonZero", graph.add("Reshape", is_peak, whole(-1))), whole(-1))
    chosen = graph.add("DequantizeLinear", graph.add("Gather", frames, peaks), *graph.scale(step))
    code, codes = network.square_code, network.square_code(typical)
    coded = graph.add("Gemm", chosen, *(graph.constant(one.numpy()) for one in (code.weight, code.bias)), transB=1)
    code_step, middle = step_for(codes.abs()) * 2, graph.constant(np.uint8(128))
    rounded = graph.add("QuantizeLinear", coded, graph.constant(np.float32(code_step)), middle)
    weight, offset = network.square_scores.weight, torch.full(codes.shape[1:], 128 * code_step)
    named = _add_product(graph, weight, network.square_scores.bias - weight @ offset, offset, rounded, code_step)
    graph.nodes.append(helper.make_node("TopK", [named, whole(CANDIDATES)], ["chances", "characters"]))
    return [
        (peaks, TensorProto.INT64, ["peaks"]),
        ("chances", TensorProto.FLOAT, ["peaks", CANDIDATES]),
        ("characters", TensorProto.INT64, ["peaks", CANDIDATES]),
    ]


@torch.no_grad()
def export(network: Network, typical_strips: Sequence[Bytes], path: Path) -> None:
    """Write the network as an ONNX file. The strips, a hundred or so, set the range of each layer's values."""
    network.eval()
    graph = Graph()
    pixels = Value(torch.from_numpy(join(typical_strips)[0])[None, None] / 255, "pixels", 1 / 255)
    x, name, step = add_layers(graph, network.layers, pixels)
    typical, shape = x[0, :, 0].T, graph.constant(np.array([-1, x.shape[1]], np.int64))
    frames = graph.add("Reshape", graph.add("Transpose", name, perm=[0, 2, 3, 1]), shape)
    output = _add_product(graph, network.output_weight(), network.class_bias, typical.mean(dim=0), frames, step)
    takes: Port = ("pixels", TensorProto.UINT8, [1, 1, HEIGHT, "columns"])
    gives: list[Port] = [(output, TensorProto.FLOAT, ["frames", len(network.class_bias)])]
    if ANY_CJK in network.classes:
        gives += _add_naming(graph, network, typical, frames, step, output)
    graph.save(path, "line network", takes, gives, {"format": str(FORMAT), "classes": json.dumps(network.classes)})
