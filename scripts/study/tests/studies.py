"""What the study's tests share: its command, its timings, and binaries that misbehave."""

import csv
import os
import subprocess
import sys
from pathlib import Path

from bench.machine import ROOT

BIN = Path(os.environ.get("BIN", ROOT / "target/release")).resolve()
REVIEWS = ROOT / "fixtures/reviews.csv"


def fixtures(*tables):
    return " ".join(f"'{ROOT}/fixtures/{table}.csv'" for table in tables)


def command(output, *options, source=REVIEWS, jobs="5", scales="1 2", binaries=BIN):
    settings = {"bin": binaries, "output": output, "input": source, "jobs": jobs, "scales": scales, "engines": "pipe"}
    return [sys.executable, "-m", "study", *(f"--{name}={value}" for name, value in settings.items()), *options]


def study(*args, **settings):
    return subprocess.run(command(*args, **settings), capture_output=True, text=True, check=False)


def timings(output):
    with (output / "timings.csv").open() as file:
        return list(csv.DictReader(file))


def statuses(output):
    return [row["status"] for row in timings(output)]


def with_reducer(tmp_path, script):
    """The real binaries, but for job 5's reducer."""
    folder = tmp_path / "bin"
    if not folder.exists():
        folder.mkdir()
        for name in ("millrace", "mapper_job5"):
            (folder / name).symlink_to(BIN / name)
    (folder / "reducer_job5").write_text(f"#!/bin/sh\nreal='{BIN}/reducer_job5'\n{script}\n")
    (folder / "reducer_job5").chmod(0o755)
    return folder
