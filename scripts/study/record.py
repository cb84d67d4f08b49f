"""What a study has measured so far. It is saved after every run, so that an interrupted study resumes."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from bench.jobs import Job
from bench.machine import write_whole

from .ways import Way

AGREES, DIFFERS, FAILED, TIMED_OUT, UNCHECKED = "agrees", "differs", "failed", "timed out", "unchecked"
NOT_RUN = "not run"


@dataclass
class Run:
    status: str = NOT_RUN
    seconds: float | None = None
    input_bytes: int | None = None
    rows: int | None = None
    first_rows: list[list[str]] = field(default_factory=list)
    detail: str = ""
    plan: str = ""


@dataclass(frozen=True)
class Case:
    job: Job
    scale: float
    way: Way

    @property
    def key(self) -> str:
        return f"job{self.job.number}-{self.scale:g}-{self.way.key}"


@dataclass
class Record:
    path: Path
    basis: dict[str, str] = field(default_factory=dict)
    """The inputs and binaries: runs on another basis cannot be compared with these."""
    facts: dict[str, str] = field(default_factory=dict)
    """The machine and the versions, for the report."""
    runs: dict[str, Run] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> "Record":
        if not path.exists():
            return cls(path)
        kept = json.loads(path.read_text(encoding="utf-8"))
        return cls(path, kept["basis"], kept["facts"], {key: Run(**run) for key, run in kept["runs"].items()})

    def save(self) -> None:
        write_whole(self.path, json.dumps(asdict(self) | {"path": None}, indent=1))

    def run(self, case: Case) -> Run:
        return self.runs.get(case.key, Run())
