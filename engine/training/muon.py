"""Muon (Jordan and others, 2024): momentum, with each matrix's step made nearly orthogonal.

PyTorch has one, but it always works in bfloat16. On a processor without that type, it makes a step five times as slow.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

POLYNOMIAL, ROUNDS = (3.4445, -4.775, 2.0315), 5  # of the Newton-Schulz iteration, as its authors tuned it
ADAM_SIZE = 0.2  # the root mean square of a step of Adam's, so that both can share a learning rate


def has_bfloat16() -> bool:
    """Tell whether the processor has bfloat16. Without, PyTorch emulates it many times slower than float32."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


def _orthogonalised(matrix: Tensor) -> Tensor:
    if len(matrix) > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    matrix = matrix.bfloat16() if has_bfloat16() else matrix
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    linear, cubic, quintic = POLYNOMIAL
    for _ in range(ROUNDS):
        square = matrix @ matrix.T
        matrix = matrix.addmm(square.addmm(square, square, beta=cubic, alpha=quintic), matrix, beta=linear)
    return matrix


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Iterable[Tensor], weight_decay: float, momentum: float) -> None:
        super().__init__(matrices, {"lr": 0.0, "weight_decay": weight_decay, "momentum": momentum})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        (group,) = self.param_groups
        for matrix in group["params"]:
            mean = self.state[matrix].setdefault("momentum_buffer", torch.zeros_like(matrix))
            mean.lerp_(matrix.grad, 1 - group["momentum"])
            direction = _orthogonalised(matrix.grad.lerp(mean, group["momentum"]))
            matrix.mul_(1 - group["lr"] * group["weight_decay"])
            matrix.sub_(direction, alpha=group["lr"] * ADAM_SIZE * max(matrix.shape) ** 0.5)
