"""What a study has measured so far. It is saved after every run, so that an interrupted study resumes.

Version 1 had no `version`, `cases` or `repeats`, and gave each run one `seconds` and no `conditions`.
"""

import json
import re
import statistics
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from bench.jobs import JOBS, Job
from bench.machine import write_whole
from bench.measure import Failure

from .ways import WAYS, Way

VERSION = 2
WORK_FOLDER = "millrace-work"
AGREES, DIFFERS, FAILED, TIMED_OUT, UNCHECKED = "agrees", "differs", "failed", "timed out", "unchecked"
NOT_RUN, NOT_APPLICABLE = "not run", "not applicable"
# Names in a record's basis and in a run's conditions.
DRIVER, OPTIONS = "millrace binary", "set of options"


@dataclass
class Run:
    status: str = NOT_RUN
    times: list[float] = field(default_factory=list)
    """The seconds of each repeat, or of the one that went wrong."""
    input_bytes: int | None = None
    rows: int | None = None
    first_rows: list[list[str]] = field(default_factory=list)
    detail: str = ""
    plan: str = ""
    conditions: dict[str, str] = field(default_factory=dict)
    """What its times depend on, besides the record's basis."""

    @property
    def seconds(self) -> float | None:
        return statistics.median(self.times) if self.times else None

    @property
    def is_sound(self) -> bool:
        return self.status in (AGREES, NOT_APPLICABLE)


@dataclass(frozen=True)
class Case:
    job: Job
    scale: float
    way: Way

    @property
    def key(self) -> str:
        return f"job{self.job.number}-{self.scale:g}-{self.way.key}"

    @property
    def reference(self) -> "Case":
        return Case(self.job, self.scale, self.way.reference)

    @classmethod
    def from_key(cls, key: str) -> "Case":
        found = re.fullmatch(r"job(\d+)-([\d.]+(?:e[+-]\d+)?)-(.+)", key)
        if not found or int(found[1]) not in JOBS or found[3] not in WAYS:
            raise ValueError(f"no run is called {key!r}")
        return cls(JOBS[int(found[1])], float(found[2]), WAYS[found[3]])


def stored_run(stored: dict[str, Any]) -> Run:
    if (seconds := stored.pop("seconds", None)) is not None:
        stored["times"] = [seconds]
    return Run(**stored)


@dataclass
class Record:
    path: Path
    basis: dict[str, str] = field(default_factory=dict)
    """The inputs, the driver and the machine: runs on another basis cannot be compared with these."""
    facts: dict[str, str] = field(default_factory=dict)
    """The machine and the versions, for the report."""
    runs: dict[str, Run] = field(default_factory=dict)
    cases: list[Case] = field(default_factory=list)
    """What the latest command asked for, and the report shows. `runs` may hold more."""
    repeats: int = 1

    @classmethod
    def load(cls, output: Path) -> "Record":
        path = output / WORK_FOLDER / "record.json"
        if not path.exists():
            return cls(path)
        try:
            kept = json.loads(path.read_text(encoding="utf-8"))
            if kept.get("version", 1) > VERSION:
                raise Failure(f"{path} is of version {kept['version']}, from a later Millrace; use that one.")
            runs = {key: stored_run(run) for key, run in kept["runs"].items()}
            cases = [Case.from_key(key) for key in kept.get("cases", [])]
            return cls(path, dict(kept["basis"]), dict(kept["facts"]), runs, cases, kept.get("repeats", 1))
        except (ValueError, KeyError, TypeError, AttributeError) as problem:
            raise Failure(f"{path} is damaged ({problem!r}); remove it, or start afresh with RERUN=all.") from None

    def save(self) -> None:
        stored = {
            "version": VERSION,
            "basis": self.basis,
            "facts": self.facts,
            "cases": [case.key for case in self.cases],
            "repeats": self.repeats,
            "runs": {key: asdict(run) for key, run in self.runs.items()},
        }
        write_whole(self.path, json.dumps(stored, indent=1))

    def run(self, case: Case) -> Run:
        return self.runs.get(case.key, Run())

    def missing_repeats(self, case: Case) -> int:
        """A run that went wrong is not repeated."""
        run = self.run(case)
        return max(0, self.repeats - len(run.times)) if run.status in (AGREES, NOT_RUN) else 0
