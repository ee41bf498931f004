"""Writes a trained network as the ONNX file that the engine runs: normalisation folded in, and quantised to 8 bits.

Weights keep to 7 bits, because x86 processors without VNNI would otherwise overflow their 16-bit sums and read
differently from the rest.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor

from scanwright.engine.network.strip import FRAME, HEIGHT
from scanwright.engine.training.layers import Layer

LARGEST_WEIGHT = 63
CLIPPED_SHARE = 2e-6
"""The share of a layer's outputs that may overflow 8 bits, so that one freak value does not coarsen all the rest."""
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
        """Add two 8-bit values, by four nodes that onnxruntime fuses into one."""
        kept = self.add("DequantizeLinear", one, *self.scale(one_step))
        added = self.add("DequantizeLinear", other, *self.scale(other_step))
        return self.add("QuantizeLinear", self.add("Add", kept, added), *self.scale(step))

    def save(self, path: Path, title: str, takes: Port, gives: Sequence[Port], metadata: dict[str, str]) -> None:
        inputs, outputs = ([helper.make_tensor_value_info(*port) for port in ports] for ports in ([takes], gives))
        whole = helper.make_graph(self.nodes, title, inputs, outputs, self.constants)
        sets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(whole, opset_imports=sets, ir_version=8)
        helper.set_model_props(model, metadata)
        onnx.checker.check_model(model)
        unfinished = path.with_name(path.name + ".part")
        unfinished.write_bytes(model.SerializeToString())
        unfinished.replace(path)


def quantised(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return whole numbers, and the step of each output channel."""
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
    padded = graph.add("Pad", name, graph.constant(np.array([0, 0, 0, 1, 0, 0, 0, 3])))
    frames = _regrouped(graph, padded, HEIGHT, FRAME)
    pairs = convolve(frames, _by_frames(weights), 2, pads=(1, 0, 1, 0), strides=(2, 1))
    return _regrouped(graph, pairs, HEIGHT // 2, len(weights))


def _by_frames(weights: np.ndarray) -> np.ndarray:
    """Return the first layer's filters for a strip whose channels are a frame's four columns. Each gives two columns.

    The sums are the same, but onnxruntime is several times slower on a single channel.
    """
    spread = np.concatenate([np.pad(weights[:, 0], ((0, 0), (0, 0), (shift, FRAME - shift))) for shift in (0, 2)])
    return np.ascontiguousarray(spread.reshape(len(spread), -1, 2, FRAME).transpose(0, 3, 1, 2))


def _regrouped(graph: Graph, name: str, rows: int, channels: int) -> str:
    """Return the same values with so many channels to a column. That is free, as onnxruntime keeps channels last."""
    shape = graph.constant(np.array([1, rows, -1, channels]))
    flat = graph.add("Reshape", graph.add("Transpose", name, perm=[0, 2, 3, 1]), shape)
    return graph.add("Transpose", flat, perm=[0, 3, 1, 2])


class Value(NamedTuple):
    """An 8-bit value in the graph."""

    typical: Tensor
    """The value for the calibration inputs."""
    name: str
    step: float


def add_layers(graph: Graph, layers: Iterable[torch.nn.Module], value: Value) -> Value:
    for layer in layers:
        assert isinstance(layer, Layer)
        x, name, step = value
        y = layer(x)
        output_step = step_for(y)
        if layer.residual:
            branch_step = step_for(y - x)
            branch = _add_convolution(graph, layer, x, name, step, branch_step)
            value = Value(y, graph.sum(name, step, branch, branch_step, output_step), output_step)
        else:
            value = Value(y, _add_convolution(graph, layer, x, name, step, output_step), output_step)
    return value
