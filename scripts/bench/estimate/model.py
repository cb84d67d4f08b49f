"""Carries the counters of two sizes over to another size, on many nodes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .counters import Shuffles

NODES = 200


class Step(NamedTuple):
    """A step's estimated shuffle."""

    label: str
    bytes: float
    tasks: int
    largest_task: float


def power_law(scales: Sequence[float], values: Sequence[int], scale: float) -> float:
    """The value at `scale` on the curve through two points. Beyond them, nothing is taken to shrink."""
    small, large = values
    # No power law passes through zero; such a figure is taken to grow with the input.
    exponent = math.log(large / small, scales[1] / scales[0]) if small and large else 1
    if scale > scales[1]:
        exponent = max(exponent, 0)
    return large * math.pow(scale / scales[1], exponent)


def steps_at(scales: Sequence[float], runs: Sequence[Shuffles], scale: float) -> list[Step]:
    """The largest task gets the largest group and an even share of the rest. A step on one task stays on one."""
    steps = []
    for label, latest in runs[1].items():
        size = power_law(scales, [run[label]["bytes"] for run in runs], scale)
        group = min(size, power_law(scales, [run[label]["largest_group"] for run in runs], scale))
        tasks = 1 if latest["tasks"] == 1 else NODES
        steps.append(Step(label, size, tasks, group + (size - group) / tasks))
    return steps
