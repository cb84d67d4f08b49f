"""Runs a job's contenders in turn on the test cluster, and checks each answer."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from study.limited import run_limited

from ..answers import condense, count_rows
from ..contest import Contest
from ..dataset import Dataset
from ..jobs import Job
from ..machine import ROOT
from ..measure import Failure, measure
from . import hadoop, outcomes, report, ways
from .outcomes import Outcome


def prepare(dataset: Dataset, tables: list[str]) -> None:
    """Uploads the tables, and runs a small job so that the first contender does not meet cold daemons."""
    for table in tables:
        hadoop.upload(table, dataset.table(table))
    hadoop.upload("warm-up", ROOT / "fixtures/genres.csv")
    measure(ways.floor([hadoop.table_file("warm-up")], f"{hadoop.ANSWERS}/warm-up"), dataset.folder / "stdout")


def check_answer(contest: Contest, way: str) -> None:
    answer = contest.answer(way)
    if way != "floor":
        condense(contest.job, answer)
        contest.require_agreement(way, "millrace")
        return
    counted, lines = sum(map(int, answer.read_text().split())), sum(map(count_rows, contest.files))
    if counted != lines:
        raise Failure(f"it counted {counted} of {lines} lines")


@dataclass(frozen=True)
class Race:
    dataset: Dataset
    repeats: int
    limit: float
    setting: str

    def folder(self, job: Job, way: str) -> Path:
        """Keeps the latest run's scripts and log."""
        return self.dataset.folder / "cluster" / f"job{job.number}-{way}"

    def time(self, contest: Contest, way: str) -> float | None:
        """The seconds of one run with the right answer, or None past the limit."""
        job, folder = contest.job, self.folder(contest.job, way)
        folder.mkdir(parents=True, exist_ok=True)
        command = ways.command(way, job, self.dataset.binaries, folder)
        # Otherwise the kernel would write out the last contender's files in the middle of this run.
        os.sync()
        try:
            status, seconds = run_limited(command, folder / "stdout", folder / "stderr", self.limit)
            if status != 0:
                hadoop.kill_applications()
                if status is None:
                    return None
                raise Failure(f"it ended with status {status}")
            hadoop.fetch(hadoop.answer_folder(job), contest.answer(way))
            check_answer(contest, way)
            return seconds
        finally:
            contest.answer(way).unlink(missing_ok=True)
            hadoop.remove(hadoop.answer_folder(job))

    def attempt(self, contest: Contest, way: str, earlier: list[float]) -> Outcome:
        try:
            seconds = self.time(contest, way)
        except Failure as failure:
            print(f"{way} failed: {failure}; its log is in {self.folder(contest.job, way)}", file=sys.stderr)
            return Outcome(seconds=[], setting=self.setting, problem=str(failure))
        if seconds is None:
            return Outcome(seconds=[], setting=self.setting, over=self.limit)
        return Outcome(seconds=[*earlier, seconds], setting=self.setting)

    def run(self, job: Job, contenders: list[str]) -> dict[str, Outcome]:
        """A different contender goes first in each round. One that was stopped or failed is not repeated."""
        contest = Contest(job, self.dataset)
        contest.run_millrace()
        latest: dict[str, Outcome] = {}
        for round_number in range(self.repeats):
            first = (job.number + round_number) % len(contenders)
            for way in contenders[first:] + contenders[:first]:
                earlier = latest[way]["seconds"] if round_number else []
                if round_number and not earlier:
                    continue
                latest[way] = self.attempt(contest, way, earlier)
                outcomes.save(self.dataset.scale, job.number, way, latest[way])
                print(f"job {job.label}, {way}: {report.seconds_cell(latest[way])}", file=sys.stderr)
        return latest
