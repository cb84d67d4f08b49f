"""The study's timings as CSV."""

import csv
import io

from .record import Case, Record

HEADER = ["job", "name", "scale", "engine", "variant", "input_bytes", "status", "seconds", "rows", "detail"]


def timings_csv(cases: list[Case], record: Record) -> str:
    """A detail always begins with our own words, so no user's text can start a spreadsheet formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(HEADER)
    for case in cases:
        run = record.run(case)
        what = [case.job.number, case.job.name, f"{case.scale:g}", case.way.engine, case.way.twist, run.input_bytes]
        seconds = "" if run.seconds is None else f"{run.seconds:.4f}"
        writer.writerow([*what, run.status, seconds, run.rows, " ".join(run.detail.split())])
    return text.getvalue()
