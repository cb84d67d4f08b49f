"""The sections' results, kept as JSON in the cache: a new run replaces only the jobs that it ran."""

import json
from pathlib import Path

from .contest import Result
from .machine import cache, write_whole

Results = dict[int, Result]


def location(section: str, scale: float) -> Path:
    # Both ways of feeding the scaling check fill one table.
    return cache() / "bench" / f"results-{scale:g}" / f"{section.removesuffix('-stdin')}.json"


def load(section: str, scale: float) -> Results:
    path = location(section, scale)
    kept = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {int(number): kept[number] for number in sorted(kept, key=int)}


def save(section: str, scale: float, number: int, result: Result) -> None:
    write_whole(location(section, scale), json.dumps(load(section, scale) | {number: result}, indent=1))
