"""The self-test, as a program. `compile` prints a kernel's machine code; `run` reads it and tries it without Numba."""

import math
import pickle
import sys
from typing import Any

import numpy as np

from scanwright.engine.kernels.machine_code import link
from scanwright.engine.records import Box


def _arguments(left: int) -> tuple[Any, ...]:
    return np.array([(1, 4.0), (2, 9.0)], [("count", np.int16), ("weight", np.float32)]), Box(left, 2, 3, 4)


def compile_probe() -> bytes:
    from scanwright.engine.kernels.compiler import for_numba, machine_code

    root = for_numba(lambda records, place: math.sqrt(records[place].weight), inlined=True)

    def probe(records: np.ndarray, box: Box) -> tuple[np.ndarray, Box, float]:
        if box.left < 0:
            raise ValueError("left", box.left)
        records[0].count = 7
        return np.arange(box.left), box, root(records, 1)

    return pickle.dumps(machine_code(for_numba(probe, inlined=False), _arguments(0), "probe"))


def is_sound(code: bytes) -> bool:
    probe, (records, box) = link(pickle.loads(code)), _arguments(3)
    numbers, same, root = probe(records, box)
    try:
        probe(*_arguments(-5))
    except ValueError as error:
        seen = numbers.tolist(), same, root, records["count"].tolist(), error.args, probe(records[::-1], box)
        return seen == ([0, 1, 2], box, 3.0, [7, 2], ("left", -5), NotImplemented)
    return False


if __name__ == "__main__":
    if sys.argv[1] == "compile":
        sys.stdout.buffer.write(compile_probe())
    elif not is_sound(sys.stdin.buffer.read()):
        sys.exit("a kernel gave wrong results")
