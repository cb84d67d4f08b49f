"""The study's timings as CSV."""

import csv
import io
from pathlib import Path

from bench.measure import Failure

from .record import DRIVER, OPTIONS, Case, Record, Run

# People's scripts read these by position, so a new one goes at the end.
HEADER = ["job", "name", "scale", "engine", "variant", "input_bytes", "status", "seconds", "rows", "detail"]
HEADER += ["cluster", "repeats", "min_seconds", "max_seconds", "all_seconds", "options", "binary"]


def short_digest(record: Record) -> str:
    """Of the `millrace` binary. It begins with a word, or a spreadsheet might take it for a number."""
    return f"sha256:{record.basis[DRIVER][:12]}" if record.basis.get(DRIVER) else ""


def timings_csv(record: Record) -> str:
    """A detail or an option always begins with our own words, so no user's text can start a spreadsheet formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(HEADER)
    for case in record.cases:
        run, way = record.run(case), case.way
        spread = [run.seconds, min(run.times, default=None), max(run.times, default=None)]
        median, least, most = ("" if seconds is None else f"{seconds:.4f}" for seconds in spread)
        row = [case.job.number, case.job.name, f"{case.scale:g}", way.engine, way.twist, run.input_bytes]
        row += [run.status, median, run.rows, " ".join(run.detail.split()), way.cluster, len(run.times), least, most]
        row += [" ".join(f"{seconds:.4f}" for seconds in run.times), run.conditions.get(OPTIONS), short_digest(record)]
        writer.writerow(row)
    return text.getvalue()


def read_timings(file: Path) -> Record:
    """As much of a record as the file holds: no answers, plans or facts."""
    record = Record(file)
    try:
        with file.open(encoding="utf-8-sig", newline="") as text:
            rows = list(csv.DictReader(text, restval=""))
        for row in rows:
            cluster = row.get("cluster") and f"on-{row['cluster']}"
            case = Case.from_key(
                "-".join(filter(None, [f"job{row['job']}", row["scale"], row["engine"], row["variant"], cluster]))
            )
            record.cases.append(case)
            record.runs[case.key] = Run(
                row["status"],
                [float(seconds) for seconds in row.get("all_seconds", row["seconds"]).split()],
                input_bytes=int(row["input_bytes"]) if row["input_bytes"] else None,
                rows=int(row["rows"]) if row["rows"] else None,
                detail=row["detail"],
                conditions={OPTIONS: row.get("options", "")},
            )
    except (ValueError, KeyError, csv.Error) as problem:
        raise Failure(f"{file} is not a study's timings ({problem!r}).") from None
    binaries = {row.get("binary", "").removeprefix("sha256:") for row in rows}
    if len(binaries) > 1 or len(record.runs) < len(record.cases):
        raise Failure(f"{file} mixes the timings of different binaries or studies, which cannot be compared.")
    record.basis[DRIVER] = "".join(binaries)
    record.repeats = max((len(run.times) for run in record.runs.values()), default=1)
    return record
