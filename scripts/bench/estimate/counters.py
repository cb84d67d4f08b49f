"""Reads what a runner says about each shuffle."""

import re
from typing import TypedDict

from ..measure import Failure

OPENING = re.compile(r"millrace: (step \d+|first pass step \d+|parts) shuffled ")
FIGURES = re.compile(r"(\d+) bytes to (\d+) tasks?; the largest task took (\d+), the largest group (\d+)")


class Shuffle(TypedDict):
    bytes: int
    tasks: int
    largest_task: int
    largest_group: int


Shuffles = dict[str, Shuffle]
"""By the step's label."""


def parse(log: str) -> Shuffles:
    """Of a step that ran again, the last run counts."""
    shuffles = {}
    for line in log.splitlines():
        if opening := OPENING.match(line):
            figures = FIGURES.fullmatch(line, opening.end())
            if not figures:
                raise Failure(f"cannot read the counters in {line!r}")
            size, tasks, task, group = map(int, figures.groups())
            shuffles[opening[1]] = Shuffle(bytes=size, tasks=tasks, largest_task=task, largest_group=group)
    return shuffles
