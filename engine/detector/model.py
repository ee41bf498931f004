"""Runs the line detector's network with onnxruntime, and says what its outputs mean.

The network sees a grey page scaled so that its usual capitals rise about `USUAL_ASCENT` pixels, and bears 5 to 40. It
has outputs for each cell of 4 by 4 pixels. A line's *middle* runs half an ascent above its baseline, and its *core*
is the band of a quarter ascent to each side of that, from the first ink to the last.
"""

from pathlib import Path

from scanwright.engine.network.session import open_session
from scanwright.engine.records import Bytes

SHIPPED = Path(__file__).parents[1] / "data" / "finder.onnx"
FORMAT = 1
"""The version of the file, and of the outputs' meaning."""
CELL = 4
USUAL_ASCENT = 10.0
OFFSET_UNIT = 4.0
"""The unit of the offsets, in pixels."""

CORE = slice(0, 4)
"""The log-odds that each quarter of the cell lies in a core, row by row."""
OFFSET_X, OFFSET_Y = 4, 5
"""The offset from the cell's centre to the line's middle, in `OFFSET_UNIT`s."""
LOG_ASCENT = 6
"""The logarithm of the ascent over `USUAL_ASCENT`."""
AXIS_X, AXIS_Y = 7, 8
"""The cosine and sine of twice the line's angle, which do not depend on the way up."""
FORWARD_X, FORWARD_Y = 9, 10
"""A vector along the axis, to the letters' right. Its length is the log-odds against the opposite way."""
LIGHT, VERTICAL = 11, 12
"""Log-odds of light ink on a dark ground, and of a column of upright characters."""
OUTPUTS = 13

ZERO = 128
STEPS = (1 / 16,) * 4 + (1 / 32,) * 2 + (1 / 64,) * 3 + (1 / 16,) * 4
"""Each output is a byte: `ZERO`, and one for each of its steps."""


class DetectorNetwork:
    def __init__(self, path: Path = SHIPPED, threads: int = 1) -> None:
        self._session, _ = open_session(path, threads, "line finder", FORMAT)

    def run(self, cells: Bytes) -> Bytes:
        """Map (rows + 2, columns + 2, a cell's pixels) to (rows, columns, OUTPUTS). Both counts divide by 4."""
        return self._session.run(None, {"cells": cells[None]})[0][0]
