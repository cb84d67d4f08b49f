"""The cluster's outcomes as Markdown."""

import math
import statistics
from collections import defaultdict
from typing import NamedTuple

from ..jobs import JOBS
from ..tables import figure, markdown
from .outcomes import Outcome, Outcomes
from .ways import WAYS, covers

# What a user would otherwise run on each runner's engine.
RIVALS = {"submit": "python", "hive": "hive-native", "spark-core": "spark-native", "spark-sql": "spark-native"}


class Target(NamedTuple):
    """The most that a way's time may be, and what we aim for, as multiples of another's."""

    title: str
    job: int
    way: str
    against: str
    most: float
    aim: float


TARGETS = (
    Target("`submit 14` over the floor", 14, "submit", "floor", 1.3, 0.8),
    Target("`submit 4` over the floor", 4, "submit", "floor", 1.5, 1),
    Target("`hive 14` over HiveQL", 14, "hive", "hive-native", 1, 0.5),
    Target("`spark 14 --api core` over Spark SQL", 14, "spark-core", "spark-native", 1, 0.6),
    Target("`spark 14 --api sql` over Spark SQL", 14, "spark-sql", "spark-native", 1, 0.6),
)


def time_bounds(outcome: Outcome) -> tuple[float, float]:
    """Of a run that was stopped, only the least time is known."""
    if "over" in outcome:
        return outcome["over"], math.inf
    median = statistics.median(outcome["seconds"])
    return median, median


def ratio_bounds(ours: Outcome | None, theirs: Outcome | None) -> tuple[float, float]:
    """The least and the most that our time over theirs can be."""
    if ours is None or theirs is None or "problem" in ours or "problem" in theirs:
        return 0, math.inf
    (our_least, our_most), (their_least, their_most) = time_bounds(ours), time_bounds(theirs)
    return our_least / their_most, our_most / their_least


def seconds_cell(outcome: Outcome) -> str:
    if "problem" in outcome:
        return "failed"
    return f"over {outcome['over']:g} s" if "over" in outcome else figure(statistics.median(outcome["seconds"]))


def seconds_table(kept: Outcomes) -> str:
    def cell(number: int, way: str) -> str:
        outcome = kept[number].get(way)
        if outcome is None:
            return "not run" if covers(way, JOBS[number]) else ""
        lost = way in RIVALS and ratio_bounds(outcome, kept[number].get(RIVALS[way]))[0] > 1
        return seconds_cell(outcome) + (" (loss)" if lost else "")

    rows = [[JOBS[number].label, *(cell(number, way) for way in WAYS)] for number in kept]
    return markdown([["Job, in seconds", *WAYS.values()], *rows])


def ratio_cell(least: float, most: float) -> str:
    if least == most:
        return f"**{least:.2f}**"
    if least > 0:
        return f"**over {least:.2f}**"
    return f"**under {most:.2f}**" if most < math.inf else "not measured"


def verdict(target: Target, least: float, most: float) -> str:
    if most <= target.most:
        return "aim met" if most <= target.aim else "met"
    return "missed" if least > target.most else "unknown"


def target_table(kept: Outcomes) -> str:
    rows = [["Time of", "Ratio", "Target", "Aim", "Result"]]
    for target in TARGETS:
        of_job = kept.get(target.job, {})
        bounds = ratio_bounds(of_job.get(target.way), of_job.get(target.against))
        rows.append(
            [target.title, ratio_cell(*bounds), f"{target.most:g}", f"{target.aim:g}", verdict(target, *bounds)]
        )
    return markdown(rows)


def notes(kept: Outcomes) -> str:
    """What failed, and each setting in which something was timed."""
    lines = []
    settings: dict[str, list[str]] = defaultdict(list)
    for number, of_job in kept.items():
        for way, outcome in of_job.items():
            if "problem" in outcome:
                lines.append(f"Job {number}, {WAYS[way]}, does not count: {' '.join(outcome['problem'].split())}")
                continue
            count = len(outcome["seconds"])
            runs = f"median of {count} runs" if count > 1 else "one run"
            settings[f"{outcome['setting']}; {runs}"].append(f"{WAYS[way]} {number}")
    # The commonest setting needs no list of its cells.
    for index, setting in enumerate(sorted(settings, key=lambda setting: -len(settings[setting]))):
        lines.append(f"Except {', '.join(settings[setting])}: {setting}." if index else f"Setting: {setting}.")
    return "\n".join(f"- {line}" for line in lines)


def block(kept: Outcomes) -> str:
    return "\n\n".join([seconds_table(kept), target_table(kept), notes(kept)])
