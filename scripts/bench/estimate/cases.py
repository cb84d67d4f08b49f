"""The table's rows, and how each is run on Spark's local mode for its counters."""

import json
import math
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NotRequired, TypedDict

from study.ways import WITH_ENGINE

from ..dataset import Dataset
from ..jobs import JOBS, Job
from ..machine import cache, write_whole
from ..measure import Command, Failure
from .counters import Shuffles, parse

TASKS = "8"
FEWEST_SPLITS = 4
HDFS_BLOCK = 128 << 20
# Ordered answers that grow with the input, which one task could not write at full size.
GROWING_ANSWERS = (2, 3, 5, 6, 8, 9, 12)


@dataclass(frozen=True)
class Case:
    job: Job
    join: str = ""

    @property
    def label(self) -> str:
        return f"{self.job.label}, {self.join}" if self.join else self.job.label

    @property
    def may_be_map_only(self) -> bool:
        return self.job.number == 18 and not self.join


CASES = [*map(Case, JOBS.values()), Case(JOBS[18], "repartition")]


class Counted(TypedDict):
    """A case's raw counters at the smaller and the larger scale, or why it has none."""

    runs: list[Shuffles]
    split_bytes: int
    problem: NotRequired[str]


def split_bytes(table_bytes: int) -> int:
    """Cuts the table into equal splits of at most a block, so that the number of splits grows as the table does."""
    splits = max(FEWEST_SPLITS, math.ceil(table_bytes / HDFS_BLOCK))
    return math.ceil(table_bytes / splits / 1024) * 1024


def command(case: Case, dataset: Dataset, split: int, output: Path) -> Command:
    words: list[str | Path] = [WITH_ENGINE, "spark", dataset.binaries / "millrace", "spark", str(case.job.number)]
    words += [f"file://{dataset.table(table)}" for table in reversed(case.job.tables)]
    words += ["--master", "local[2]", "--reducers", TASKS, "--split-size", f"{split // 1024}K", "-o", output]
    if case.job.number in GROWING_ANSWERS:
        words += ["--parts", TASKS]
    return [*words, "--join", case.join] if case.join else words


def run(case: Case, dataset: Dataset, split: int) -> Shuffles:
    with tempfile.TemporaryDirectory(prefix="millrace-estimate.") as folder:
        words = command(case, dataset, split, Path(folder) / "out")
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", check=False)
    if done.returncode:
        raise Failure(f"it ended with status {done.returncode}: {done.stderr.strip()[-300:]}")
    shuffles = parse(done.stderr)
    if not shuffles and not case.may_be_map_only:
        raise Failure("the runner reported no shuffle")
    return shuffles


def count(case: Case, datasets: Sequence[Dataset]) -> Counted:
    """`datasets` holds the smaller scale, then the larger. Both get one split size, as on a cluster."""
    split = split_bytes(datasets[0].table(case.job.tables[0]).stat().st_size)
    runs: list[Shuffles] = []
    try:
        runs.extend(run(case, dataset, split) for dataset in datasets)
    except Failure as failure:
        return Counted(runs=runs, split_bytes=split, problem=str(failure))
    if runs[0].keys() != runs[1].keys():
        return Counted(runs=runs, split_bytes=split, problem="it ran other steps at one size than at the other")
    return Counted(runs=runs, split_bytes=split)


def location(case: Case, scales: Sequence[float]) -> Path:
    name = f"job{case.job.number}-{case.join}" if case.join else f"job{case.job.number}"
    return cache() / "bench" / f"estimate-{scales[0]:g}-{scales[1]:g}" / f"{name}.json"


def save(case: Case, scales: Sequence[float], counted: Counted) -> None:
    write_whole(location(case, scales), json.dumps(counted, indent=1))


def load(scales: Sequence[float]) -> dict[Case, Counted]:
    paths = {case: location(case, scales) for case in CASES}
    return {case: json.loads(path.read_text(encoding="utf-8")) for case, path in paths.items() if path.exists()}
