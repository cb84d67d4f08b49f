"""The estimate as Markdown."""

from collections.abc import Sequence

from ..tables import figure, markdown
from .cases import Case, Counted
from .model import NODES, Step, power_law, steps_at

GROWTH = 1000
HEADER = ["Job", "Shuffled at 1x", f"Estimate at {GROWTH:,}x", "Largest task", "Its share", "Its step"]
UNITS = ("kB", "MB", "GB", "TB", "PB")


def amount(size: float) -> str:
    if size < 1000:
        return f"{size:.0f} B"
    power = max(power for power in range(1, len(UNITS) + 1) if size >= 1000**power)
    return f"{figure(size / 1000**power)} {UNITS[power - 1]}"


def total(steps: list[Step]) -> float:
    return sum(step.bytes for step in steps)


def cells(scales: Sequence[float], counted: Counted) -> list[str]:
    if "problem" in counted:
        return ["failed", "", "", "", ""]
    public, grown = (steps_at(scales, counted["runs"], scale) for scale in (1, GROWTH))
    if not total(grown):
        return [amount(total(public)), amount(0), "", "", "no shuffle"]
    worst = max(grown, key=lambda step: step.largest_task)
    return [
        amount(total(public)),
        amount(total(grown)),
        amount(worst.largest_task),
        f"{worst.largest_task / total(grown):.1%}",
        worst.label + (", one task" if worst.tasks == 1 else ""),
    ]


def first_to_give_way(scales: Sequence[float], sound: dict[Case, Counted]) -> list[str]:
    steps = [(case, step) for case, counted in sound.items() for step in steps_at(scales, counted["runs"], GROWTH)]
    if not steps:
        return []
    case, step = max(steps, key=lambda pair: pair[1].largest_task)
    return [f"First to give way: {step.label} of job {case.label}, where one task gets {amount(step.largest_task)}."]


def error_factor(scales: Sequence[float]) -> float:
    """How far the estimate moves if the figure at the smaller scale is off by a tenth."""
    return power_law(scales, [10, 11], GROWTH) / 11


def method(scales: Sequence[float], kept: dict[Case, Counted]) -> list[str]:
    splits = [counted["split_bytes"] for counted in kept.values()]
    return [
        (
            f"An estimate for {GROWTH:,} times the public tables on {NODES} nodes, not a measurement. Each step's "
            f"bytes and largest group\n  follow a power law through its counters on generated tables at scales "
            f"{scales[0]:g} and {scales[1]:g}, so an error of 10% in the\n  ratio of the two becomes a factor of "
            f"{error_factor(scales):.1f}."
        ),
        (
            "Each node runs one reducer, and the largest task gets the largest group and an even share of the rest. "
            "A step\n  that ran on one task stays on one."
        ),
        (
            f"Splits were {amount(min(splits))} to {amount(max(splits))}, the same at both scales. A mapper that "
            "aggregates sends each key once a split,\n  so larger splits would shuffle less."
        ),
    ]


def block(scales: Sequence[float], kept: dict[Case, Counted]) -> str:
    table = markdown([HEADER, *([case.label, *cells(scales, counted)] for case, counted in kept.items())])
    sound = {case: counted for case, counted in kept.items() if "problem" not in counted}
    problems = [
        f"Job {case.label} has no estimate: {' '.join(counted['problem'].split())}"
        for case, counted in kept.items()
        if "problem" in counted
    ]
    notes = [*first_to_give_way(scales, sound), *method(scales, kept), *problems]
    return table + "\n\n" + "\n".join(f"- {note}" for note in notes)
