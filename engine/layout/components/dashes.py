"""A dash that stands alone in a table's cell is too low to carry a line, so it borrows one from its row."""

import numpy as np

from scanwright.engine.layout.boxes import Boxes, overlaps
from scanwright.engine.layout.components.baselines import Baselines
from scanwright.engine.layout.components.heights import Heights
from scanwright.engine.layout.components.loose_ink import Shapes
from scanwright.engine.layout.groups import Indices, cheapest

# In ascents:
_LENGTH = (0.22, 2.0)
_RISE = (0.2, 0.62)  # above the baseline
_ALONE = 2.0  # from other loose ink; the dashes of a rule are closer
_FARTHEST = 30


def add_dashes(boxes: Boxes, line_of: Indices, shapes: Shapes) -> Shapes:
    """Give each such dash a new line in `line_of`, and return the shapes with those lines added."""
    baselines, heights = shapes.baselines, shapes.heights
    loose = np.flatnonzero((line_of < 0) & (boxes.width > 2))
    flat = loose[boxes.width[loose] > 1.6 * boxes.height[loose]]
    rows = shapes.zones(baselines.left, baselines.right).grown(_FARTHEST * heights.ascent[shapes.line], 0)
    dash, line = overlaps(boxes.at(flat), rows)
    dash, line = flat[dash], shapes.line[line]
    box, ascent = boxes.at(dash), heights.ascent[line]
    base = baselines.at(line, box.centre)
    rise, length = (base - box.middle) / ascent, box.width / ascent
    fitting = (rise > _RISE[0]) & (rise < _RISE[1]) & (length > _LENGTH[0]) & (length < _LENGTH[1])
    fitting &= (box.height < 0.25 * ascent) & (box.height > 0.04 * ascent)
    distance = np.maximum(baselines.left[line] - box.right, box.left - baselines.right[line])
    best = np.flatnonzero(fitting)[cheapest(dash[fitting], distance[fitting])]
    near = overlaps(box.at(best).grown(_ALONE * ascent[best], ascent[best] / 4), boxes.at(loose).points())[0]
    in_table = np.bincount(dash[fitting], minlength=len(line_of))[dash[best]] >= 2
    best = best[(np.bincount(near, minlength=len(best)) == 1) & in_table]
    line_of[dash[best]] = len(baselines.left) + np.arange(len(best))
    knots = np.vstack([baselines.knots, np.repeat(base[best, None], baselines.knots.shape[1], axis=1)])
    return Shapes(
        shapes.line,
        Baselines(np.append(baselines.left, box.left[best]), np.append(baselines.right, box.right[best]), knots),
        Heights(*(np.append(values, values[line[best]]) for values in heights)),
    )
