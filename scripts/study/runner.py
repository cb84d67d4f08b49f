"""Runs one case once, and holds its answer against the driver's."""

import filecmp
import re
import shutil
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from bench.answers import condense, difference
from bench.measure import Failure

from .arguments import Settings
from .cluster import Cluster
from .commands import Invocation
from .inputs import Inputs
from .limited import run_limited
from .record import (
    AGREES,
    DIFFERS,
    FAILED,
    TIMED_OUT,
    UNCHECKED,
    WORK_FOLDER,
    Case,
    Run,
)


def last_words(log: Path) -> str:
    """The end of a log, without Java's stack frames."""
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    return "\n".join([line[:300] for line in lines if line.strip() and not re.match(r"\s+(at |\.\.\. )", line)][-8:])


def first_rows(answer: Path) -> list[list[str]]:
    with answer.open("rb") as rows:
        return [row.decode(errors="replace").removesuffix("\n").split("\t") for row in islice(rows, 10)]


@dataclass(frozen=True)
class Runner:
    settings: Settings
    inputs: Inputs
    cluster: Cluster | None = None

    def folder(self, case: Case) -> Path:
        return self.settings.output / WORK_FOLDER / "runs" / case.key

    def reference_answer(self, case: Case) -> Path:
        """The driver's first answer. Its repeats are held against it too."""
        return self.folder(case.reference) / f"job{case.job.number}.tsv"

    def run(self, case: Case) -> Run:
        try:
            tables = self.inputs.for_case(case)
        except Failure as failure:
            return Run(FAILED, detail=f"Its input could not be prepared. {failure}")
        folder = self.folder(case)
        if case != case.reference:
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        answer = folder / "answer.tsv"
        if self.cluster and case.way.cluster:
            invocation = Invocation(self.settings, case, tables, folder, self.cluster, self.cluster.new_answer_folder())
            run = self.time_on_cluster(invocation, self.cluster, answer)
        else:
            run = self.time_here(Invocation(self.settings, case, tables, folder), answer)
        if run.status != UNCHECKED:
            return run
        run.plan = "".join(plan.read_text(encoding="utf-8") for plan in folder.glob("*.plan"))
        run.first_rows = first_rows(answer)
        run.rows = condense(case.job, answer)
        run.status, run.detail = self.verdict(case, answer)
        return run

    def time(self, invocation: Invocation) -> Run:
        """A command that succeeds gives a run that is still unchecked."""
        log, limit = invocation.folder / "log", self.settings.limit
        status, seconds = run_limited(invocation.command(), invocation.folder / "stdout", log, limit)
        run = Run(UNCHECKED, [seconds], input_bytes=sum(file.stat().st_size for file in invocation.tables.values()))
        if status is None:
            return replace(run, status=TIMED_OUT, detail=f"Stopped at the limit of {limit:g} seconds.")
        return replace(run, status=FAILED, detail=f"Exit status {status}.\n{last_words(log)}") if status else run

    def time_here(self, invocation: Invocation, answer: Path) -> Run:
        run = self.time(invocation)
        if run.status == UNCHECKED:
            written = f"{invocation.answer_name}.tsv" if invocation.case.way.native else "stdout"
            (invocation.folder / written).replace(answer)
        return run

    def time_on_cluster(self, invocation: Invocation, cluster: Cluster, answer: Path) -> Run:
        run = Run()
        try:
            run = self.time(invocation)
            if run.status == UNCHECKED:
                cluster.fetch(f"{invocation.answers}/{invocation.answer_name}", answer)
        except Failure as failure:
            run = replace(run, status=FAILED, detail=f"Its answer could not be fetched. {failure}")
        finally:
            if run.status != UNCHECKED:
                cluster.stop_applications(invocation.folder / "log")
                if invocation.case.way.engine == "hive-native":
                    cluster.drop_database(invocation.answers)
        cluster.remove(invocation.answers)
        return run

    def verdict(self, case: Case, answer: Path) -> tuple[str, str]:
        """Our binaries owe the same bytes everywhere. Native programs sum doubles, so their floats get a tolerance."""
        reference = self.reference_answer(case)
        if not reference.exists():
            if case != case.reference:
                return UNCHECKED, "millrace run gave no answer to compare with."
            answer.replace(reference)
            return AGREES, ""
        found = difference(case.job, answer, reference)
        if not found and not case.way.native and not filecmp.cmp(answer, reference, shallow=False):
            found = "a number's last digits"
        if found:
            return DIFFERS, f"It differs from millrace run at {found}."
        answer.unlink()
        return AGREES, ""
