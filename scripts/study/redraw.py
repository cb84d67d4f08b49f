"""Draws a study's report again from what its folder holds, and runs nothing."""

import argparse
import shutil
from pathlib import Path

from bench.machine import ROOT
from bench.measure import Failure

from .folder import locked, write_results
from .record import WORK_FOLDER, Case, Record
from .timings import read_timings

EARLIER_REPORT = "report-earlier.html"


def from_timings_alone(output: Path) -> Record:
    """The page that is there knows more than the timings do, so it is kept."""
    record = read_timings(output / "timings.csv")
    record.facts["Drawn from"] = f"timings.csv alone, as {WORK_FOLDER} is gone"
    if (output / "report.html").exists() and not (output / EARLIER_REPORT).exists():
        shutil.copy(output / "report.html", output / EARLIER_REPORT)
    if (output / EARLIER_REPORT).exists():
        record.facts["Answers, plans and machine"] = f"in {EARLIER_REPORT}"
    return record


def stored_study(output: Path) -> Record:
    record, timings = Record.load(output), output / "timings.csv"
    if not record.path.exists():
        return from_timings_alone(output)
    if not record.cases:
        # A record of version 1 does not say which cases were asked for, or which of those never ran.
        asked = read_timings(timings).cases if timings.exists() else []
        record.cases = list(dict.fromkeys([*asked, *map(Case.from_key, record.runs)]))
    return record


def main() -> None:
    parser = argparse.ArgumentParser(prog="study.redraw", description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "study", help="the study's folder (study)")
    output = parser.parse_args().output.resolve()
    try:
        if not any((output / name).exists() for name in ("timings.csv", f"{WORK_FOLDER}/record.json")):
            raise Failure(f"{output} holds no study; name the OUTPUT of an earlier `make study`.")
        with locked(output):
            write_results(output, stored_study(output))
    except (OSError, ValueError, Failure) as problem:
        raise SystemExit(f"study: {problem}") from None


if __name__ == "__main__":
    main()
