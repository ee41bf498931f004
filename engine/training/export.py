"""Writes a trained network as the ONNX file that the engine runs: normalisation folded in, and quantised to 8 bits.

Weights keep to 7 bits, because x86 processors without VNNI would otherwise overflow their 16-bit sums and read
differently from the rest.
"""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor

from scanwright.engine.network.alphabet import SQUARE
from scanwright.engine.network.model import FORMAT, join
from scanwright.engine.network.square_answers import CANDIDATES, FAINTEST_PEAK, PEAK_REACH
from scanwright.engine.network.strip import FRAME, HEIGHT
from scanwright.engine.records import Bytes
from scanwright.engine.training.network import Layer, Network

LARGEST_WEIGHT = 63
CLIPPED_SHARE = 2e-6
"""Of a layer's outputs, the share that may overflow 8 bits, so that one freak value does not coarsen all the rest."""
Port = tuple[str, int, Sequence[int | str]]
"""The name, type and shape of a graph's input or output."""


class Graph:
    """Nodes and constants, named by number. Quantised values all follow a ReLU, so their zero is 0."""

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []
        self.zero = self.constant(np.uint8(0))

    def constant(self, value: np.ndarray | np.generic) -> str:
        self.constants.append(numpy_helper.from_array(np.asarray(value), f"c{len(self.constants)}"))
        return self.constants[-1].name

    def scale(self, step: float) -> list[str]:
        return [self.constant(np.float32(step)), self.zero]

    def add(self, operation: str, *inputs: str, **attributes: object) -> str:
        output = f"v{len(self.nodes)}"
        self.nodes.append(helper.make_node(operation, inputs, [output], **attributes))  # type: ignore[arg-type]
        return output

    def sum(self, one: str, one_step: float, other: str, other_step: float, step: float) -> str:
        """onnxruntime fuses these four nodes into one 8-bit addition."""
        kept = self.add("DequantizeLinear", one, *self.scale(one_step))
        added = self.add("DequantizeLinear", other, *self.scale(other_step))
        return self.add("QuantizeLinear", self.add("Add", kept, added), *self.scale(step))

    def save(self, path: Path, title: str, takes: Port, gives: Sequence[Port], notes: dict[str, str]) -> None:
        inputs, outputs = ([helper.make_tensor_value_info(*port) for port in ports] for ports in ([takes], gives))
        whole = helper.make_graph(self.nodes, title, inputs, outputs, self.constants)
        sets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(whole, opset_imports=sets, ir_version=8)
        helper.set_model_props(model, notes)
        onnx.checker.check_model(model)
        unfinished = path.with_name(path.name + ".part")
        unfinished.write_bytes(model.SerializeToString())
        unfinished.replace(path)


def quantised(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whole numbers, and the step of each output channel."""
    steps = np.maximum(np.abs(weights).reshape(len(weights), -1).max(axis=1), 1e-6) / LARGEST_WEIGHT
    return np.round(weights.T / steps).T.astype(np.int8), steps.astype(np.float32)


def step_for(values: Tensor) -> float:
    flat = values.flatten()
    return max(float(flat.topk(int(len(flat) * CLIPPED_SHARE) + 1).values[-1]), 1e-3) / 255


def _add_convolution(graph: Graph, layer: Layer, x: Tensor, name: str, step: float, output_step: float) -> str:
    norm = layer.norm
    assert norm.running_var is not None and norm.running_mean is not None
    gain = norm.weight / (norm.running_var + norm.eps).sqrt()
    exact = (layer.filters() * gain[:, None, None, None]).numpy()
    weights, steps = quantised(exact)
    # The inputs are all positive, so rounded weights shift each output's mean. The bias takes that back.
    shift = (exact - weights * steps[:, None, None, None]).sum(axis=(2, 3)) @ x.mean(dim=(0, 2, 3)).numpy()
    bias = (norm.bias - norm.running_mean * gain).numpy() + shift
    whole_bias = np.round(bias / steps / step).astype(np.int32)

    def convolve(name: str, weights: np.ndarray, copies: int, **geometry: object) -> str:
        return graph.add(
            "QLinearConv",
            *(name, *graph.scale(step)),
            *map(graph.constant, (weights, np.tile(steps, copies), np.zeros(len(weights), np.int8))),
            *graph.scale(output_step),
            graph.constant(np.tile(whole_bias, copies)),
            **geometry,
        )

    if weights.shape[1] > 1:
        return convolve(name, weights, 1, pads=2 * layer.padding, strides=layer.stride, dilations=layer.dilation)
    frames = _regrouped(
        graph, graph.add("Pad", name, graph.constant(np.array([0, 0, 0, 1, 0, 0, 0, 3]))), HEIGHT, FRAME
    )
    pairs = convolve(frames, _by_frames(weights), 2, pads=(1, 0, 1, 0), strides=(2, 1))
    return _regrouped(graph, pairs, HEIGHT // 2, len(weights))


def add_layer(graph: Graph, layer: Layer, x: Tensor, name: str, step: float) -> tuple[Tensor, str, float]:
    """Takes typical values of the layer's input, its name and its step, and returns those of its output."""
    y = layer(x)
    output_step = step_for(y)
    if not layer.residual:
        return y, _add_convolution(graph, layer, x, name, step, output_step), output_step
    branch_step = step_for(y - x)
    branch = _add_convolution(graph, layer, x, name, step, branch_step)
    return y, graph.sum(name, step, branch, branch_step, output_step), output_step


def _by_frames(weights: np.ndarray) -> np.ndarray:
    """The first layer's filters for a strip whose channels are a frame's four columns. Each gives two columns.

    The sums are the same, but onnxruntime is several times slower on a single channel.
    """
    spread = np.concatenate([np.pad(weights[:, 0], ((0, 0), (0, 0), (shift, FRAME - shift))) for shift in (0, 2)])
    return np.ascontiguousarray(spread.reshape(len(spread), -1, 2, FRAME).transpose(0, 3, 1, 2))


def _regrouped(graph: Graph, name: str, rows: int, channels: int) -> str:
    """The same values with so many channels to a column. It costs nothing, as onnxruntime keeps channels last."""
    shape = graph.constant(np.array([1, rows, -1, channels]))
    flat = graph.add("Reshape", graph.add("Transpose", name, perm=[0, 2, 3, 1]), shape)
    return graph.add("Transpose", flat, perm=[0, 3, 1, 2])


def _add_product(graph: Graph, exact: Tensor, bias: Tensor, mean: Tensor, frames: str, step: float) -> str:
    """Log-probabilities from 8-bit rows whose typical value is `mean`."""
    weights, steps = quantised(exact.numpy())
    shifted = bias.numpy() + (exact.numpy() - weights * steps[:, None]) @ mean.numpy()
    constants = map(np.asarray, (weights.T, np.float32(step), steps, np.uint8(0), np.int8(0), shifted))
    scores = graph.add("MatMulIntegerToFloat", frames, *map(graph.constant, constants), domain="com.microsoft")
    return graph.add("LogSoftmax", scores, axis=1)


def _add_naming(graph: Graph, network: Network, typical: Tensor, frames: str, step: float, answer: str) -> list[Port]:
    """The frames where a square character is likelier than nearby, and the likeliest characters in each."""

    def whole(*values: int) -> str:
        return graph.constant(np.array(values, np.int64))

    chance = graph.add("Reshape", graph.add("Gather", answer, whole(-1), axis=1), whole(1, 1, -1))
    highest = graph.add("MaxPool", chance, kernel_shape=[2 * PEAK_REACH + 1], pads=[PEAK_REACH] * 2)
    is_peak = graph.add("GreaterOrEqual", chance, graph.add("Max", highest, graph.constant(np.float32(FAINTEST_PEAK))))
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
    """The strips, a hundred or so, set the range of each layer's values."""
    network.eval()
    graph = Graph()
    x, name, step = torch.from_numpy(join(typical_strips)[0])[None, None] / 255, "pixels", 1 / 255
    for layer in network.layers:
        assert isinstance(layer, Layer)
        x, name, step = add_layer(graph, layer, x, name, step)
    typical, shape = x[0, :, 0].T, graph.constant(np.array([-1, x.shape[1]], np.int64))
    frames = graph.add("Reshape", graph.add("Transpose", name, perm=[0, 2, 3, 1]), shape)
    answer = _add_product(graph, network.output_weight(), network.class_bias, typical.mean(dim=0), frames, step)
    takes: Port = ("pixels", TensorProto.UINT8, [1, 1, HEIGHT, "columns"])
    gives: list[Port] = [(answer, TensorProto.FLOAT, ["frames", len(network.class_bias)])]
    if SQUARE in network.classes:
        gives += _add_naming(graph, network, typical, frames, step, answer)
    graph.save(path, "line network", takes, gives, {"format": str(FORMAT), "classes": json.dumps(network.classes)})
