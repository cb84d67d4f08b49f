"""Runs one case and holds its answer against the driver's."""

import filecmp
import re
import shutil
import subprocess
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from bench.answers import condense, difference
from bench.measure import Failure

from .inputs import Inputs
from .limited import run_limited
from .record import AGREES, DIFFERS, FAILED, TIMED_OUT, UNCHECKED, Case, Run
from .ways import WAYS, WITH_ENGINE, command

VERSION_COMMANDS = {
    "hadoop": ["hadoop", "version"],
    "hive": ["hive", "--version"],
    "spark": ["spark-submit", "--version"],
}


def engine_version(platform: str) -> str:
    """Also fetches the engine where that is needed, so that no timed run pays for it."""
    asked = subprocess.run(
        [WITH_ENGINE, platform, *VERSION_COMMANDS[platform]], capture_output=True, text=True, check=False
    )
    said = asked.stdout + asked.stderr
    found = re.search(r"(?:^Hadoop|^Hive|\\ +version) (\d[\w.-]*)", said, re.MULTILINE)
    return found[1] if found and asked.returncode == 0 else f"not available: {said.strip()[-300:]}"


def last_words(log: Path) -> str:
    """The end of a log, without Java's stack frames."""
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    return "\n".join([line[:300] for line in lines if line.strip() and not re.match(r"\s+(at |\.\.\. )", line)][-8:])


def first_rows(answer: Path) -> list[list[str]]:
    with answer.open("rb") as rows:
        return [row.decode(errors="replace").removesuffix("\n").split("\t") for row in islice(rows, 10)]


@dataclass(frozen=True)
class Runner:
    inputs: Inputs
    binaries: Path
    folder: Path
    limit: float

    def answer(self, case: Case) -> Path:
        return self.folder / case.key / f"job{case.job.number}.tsv"

    def run(self, case: Case) -> Run:
        try:
            tables = self.inputs.for_job(case.job, case.scale, "parquet" if case.way.twist == "parquet" else "csv")
        except Failure as failure:
            return Run(FAILED, detail=f"Its input could not be prepared. {failure}")
        answer = self.answer(case)
        shutil.rmtree(answer.parent, ignore_errors=True)
        answer.parent.mkdir(parents=True)
        stdout, log = answer.with_name("stdout"), answer.with_name("log")
        words = command(case.way, case.job, tables, self.binaries, answer.parent)
        status, seconds = run_limited(words, stdout, log, self.limit)

        run = Run(seconds=seconds, input_bytes=sum(file.stat().st_size for file in tables.values()))
        if status is None:
            return replace(run, status=TIMED_OUT, detail=f"Stopped at the limit of {self.limit:g} seconds.")
        if status:
            return replace(run, status=FAILED, detail=f"Exit status {status}.\n{last_words(log)}")
        if not case.way.native:
            stdout.replace(answer)
        if (plan := answer.with_suffix(".plan")).exists():
            run.plan = plan.read_text(encoding="utf-8")
        run.first_rows = first_rows(answer)
        run.rows = condense(case.job, answer)
        run.status, run.detail = self.verdict(case)
        return run

    def verdict(self, case: Case) -> tuple[str, str]:
        """Our binaries owe the same bytes everywhere. Native SQL sums doubles, so its floats get a tolerance."""
        answer, reference = self.answer(case), self.answer(replace(case, way=WAYS["driver"]))
        if not reference.exists():
            return UNCHECKED, "millrace run gave no answer to compare with."
        found = difference(case.job, answer, reference)
        if not found and not case.way.native and not filecmp.cmp(answer, reference, shallow=False):
            found = "a number's last digits"
        if found:
            return DIFFERS, f"It differs from millrace run at {found}."
        if answer != reference:
            answer.unlink()
        return AGREES, ""
