"""Between the scan and a reading frame, which is the scan turned `turn` quarter turns clockwise.

`width` and `height` are always those of the scan. Points are corners of pixels, so edges map to edges.
"""

from typing import Any

from scanwright.engine.records import Box


def to_scan(x: Any, y: Any, turn: int, width: int, height: int) -> tuple[Any, Any]:
    """Return points of the reading frame, numbers or arrays, as points of the scan."""
    match turn % 4:
        case 1:
            return y, height - x
        case 2:
            return width - x, height - y
        case 3:
            return width - y, x
    return x, y


def frame_size(turn: int, width: int, height: int) -> tuple[int, int]:
    return (height, width) if turn % 2 else (width, height)


def box_to_scan(box: Box, turn: int, width: int, height: int) -> Box:
    x0, y0 = to_scan(box.left, box.top, turn, width, height)
    x1, y1 = to_scan(box.right, box.bottom, turn, width, height)
    return Box(int(min(x0, x1)), int(min(y0, y1)), int(max(x0, x1)), int(max(y0, y1)))


def to_frame(x: Any, y: Any, turn: int, width: int, height: int) -> tuple[Any, Any]:
    return to_scan(x, y, -turn, *frame_size(turn, width, height))
