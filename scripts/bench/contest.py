"""One job on one dataset, and the ways to run it."""

import json
import os
import statistics
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NotRequired, TypedDict

from .answers import condense, difference
from .dataset import Dataset
from .jobs import Job
from .machine import write_whole
from .measure import Command, Failure, Measure, as_one, measure, pipeline

PEERS = {"duckdb": "DuckDB", "polars": "Polars"}


class Result(TypedDict):
    """A job's outcome in one section: every run of every contender, or why none counts."""

    runs: dict[str, list[Measure]]
    rows: dict[str, int]
    problem: NotRequired[str]
    setting: NotRequired[str]
    threads: NotRequired[int]


def median_seconds(result: Result, contender: str) -> float:
    return statistics.median(run["seconds"] for run in result["runs"][contender])


@dataclass
class Contest:
    job: Job
    dataset: Dataset
    rows: int = 0
    """In the latest answer of ours."""
    answer_bytes: int = 0
    copies: int = 1
    """How often the largest table is given."""

    @property
    def files(self) -> list[Path]:
        """Small tables first, as a user would list them."""
        *small, large = (self.dataset.table(table) for table in reversed(self.job.tables))
        return [*small, *[large] * self.copies]

    def answer(self, contender: str) -> Path:
        return self.dataset.folder / "answers" / f"job{self.job.key}-{contender}.tsv"

    def warm_cache(self) -> None:
        """Reads the files anew from disk: how fast cached pages are depends on how they got there."""
        for path in self.files if hasattr(os, "posix_fadvise") else []:
            with path.open("rb") as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        self.count_lines()

    def count_lines(self) -> Measure:
        return measure(["wc", "-l", *self.files], self.dataset.folder / "stdout")

    def run_command(self, *arguments: str | Path) -> Command:
        return [self.dataset.binaries / "millrace", "run", str(self.job.number), *self.job.options, *arguments]

    def run_millrace(self, *options: str, variables: dict[str, str] | None = None) -> Measure:
        taken = measure(self.run_command(*self.files, *options), self.answer("millrace"), variables)
        self.answer_bytes = self.answer("millrace").stat().st_size
        self.rows = condense(self.job, self.answer("millrace"))
        return taken

    def write_plainly(self) -> Measure:
        """Writes as many bytes as the latest answer had, to the same disk."""
        block, zeros = 128 << 10, self.answer("zeros")
        taken = measure(["dd", "if=/dev/zero", f"bs={block}", f"count={self.answer_bytes // block + 1}"], zeros)
        zeros.unlink()
        return taken

    def pipe_stages(self, *options: str, after_cat: bool = False, sort_options: Command = ()) -> list[Command]:
        mapper, reducer = (self.dataset.binaries / f"{side}_job{self.job.number}" for side in ("mapper", "reducer"))
        # A pipe cannot carry Parquet, so it reads the CSV that the Parquet was made from.
        text = Contest(self.job, replace(self.dataset, variant="grouped")) if self.dataset.is_parquet else self
        mapping: list[Command] = (
            [["cat", *text.files], [mapper, *options]] if after_cat else [[mapper, *options, *text.files]]
        )
        return [*mapping, ["sort", *sort_options], [reducer, *options]]

    def run_pipe(self, stages: list[Command], locale: dict[str, str] | None = None) -> Measure:
        taken = as_one(pipeline(stages, self.answer("pipe"), locale))
        self.rows = condense(self.job, self.answer("pipe"))
        return taken

    def run_peer(self, peer: str) -> Measure:
        answer, stdout = self.answer(peer), self.dataset.folder / "stdout"
        inputs = [f"{table}={self.dataset.table(table)}" for table in self.job.tables]
        answer.with_suffix(".json").unlink(missing_ok=True)
        answer.unlink(missing_ok=True)
        taken = measure([sys.executable, "-m", "bench.peers", peer, str(self.job.key), answer, *inputs], stdout)
        taken["seconds"] = float(stdout.read_text())
        condense(self.job, answer)
        write_whole(answer.with_suffix(".json"), json.dumps(taken))
        return taken

    def latest_peer_run(self, peer: str) -> Measure:
        """The peer's latest figures, whose answer is still kept; it runs only if it never has."""
        kept = self.answer(peer).with_suffix(".json")
        taken: Measure = json.loads(kept.read_text()) if kept.exists() else self.run_peer(peer)
        return taken

    def require_agreement(self, first: str, second: str) -> None:
        if found := difference(self.job, self.answer(first), self.answer(second)):
            raise Failure(f"{first} and {second} disagree at {found}")

    def verify(self, contender: str) -> None:
        """Holds an answer of ours against Polars's. For job 3, the driver and the pipe check each other."""
        if self.job.has_query:
            self.latest_peer_run("polars")
            self.require_agreement(contender, "polars")
            return
        if contender == "pipe":
            self.run_millrace()
        else:
            self.run_pipe(self.pipe_stages())
        self.require_agreement("millrace", "pipe")
