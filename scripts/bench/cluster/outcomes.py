"""Each contender's outcome on each job, kept as JSON in the cache: a new run replaces only what it ran."""

import json
from typing import NotRequired, TypedDict

from ..machine import write_whole
from ..results import location


class Outcome(TypedDict):
    seconds: list[float]
    """Of every repeat; empty if one of them was stopped or failed."""
    setting: str
    over: NotRequired[float]
    """The limit at which it was stopped."""
    problem: NotRequired[str]


Outcomes = dict[int, dict[str, Outcome]]


def load(scale: float) -> Outcomes:
    path = location("cluster", scale)
    kept = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {int(number): kept[number] for number in sorted(kept, key=int)}


def save(scale: float, number: int, way: str, outcome: Outcome) -> None:
    kept = load(scale)
    kept.setdefault(number, {})[way] = outcome
    write_whole(location("cluster", scale), json.dumps(kept, indent=1))
