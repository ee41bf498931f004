"""The line networks that are shipped, and what each is made of."""

from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

from scanwright.engine.network.alphabet import CLASSES, OLD_CLASSES
from scanwright.engine.network.families import FAMILIES, Family
from scanwright.engine.network.model import SHIPPED, SHIPPED_LARGE, SHIPPED_OLD, shipped_of
from scanwright.engine.training.lines import Sample
from scanwright.engine.training.network import FOR_SQUARES, LARGE, SMALL, Plan
from tools.network.material import line_maker
from tools.network.old_material import old_line_maker
from tools.network.shaped_material import shaped_line_maker


class Shipped(NamedTuple):
    path: Path
    plan: Plan
    classes: tuple[str, ...]
    material: Callable[[], Callable[[Random], Sample]]


def _of_family(family: Family) -> Shipped:
    plan = FOR_SQUARES if family.is_square else SMALL
    return Shipped(shipped_of(family), plan, family.classes, lambda: shaped_line_maker(family).make)


NETWORKS = {
    "small": Shipped(SHIPPED, SMALL, CLASSES, lambda: line_maker().make),
    "large": Shipped(SHIPPED_LARGE, LARGE, CLASSES, lambda: line_maker().make),
    "old": Shipped(SHIPPED_OLD, SMALL, OLD_CLASSES, old_line_maker),
    **{name: _of_family(family) for name, family in FAMILIES.items()},
}
