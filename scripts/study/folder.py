"""A study's folder: one command at a time, and the two files that it is for."""

import contextlib
import fcntl
from collections.abc import Iterator
from pathlib import Path

from bench.machine import write_whole
from bench.measure import Failure

from .record import Record
from .report import render, verdict
from .timings import timings_csv


@contextlib.contextmanager
def locked(output: Path) -> Iterator[None]:
    with (output / ".lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Failure(f"another study is running in {output}; wait, or choose another OUTPUT.") from None
        yield


def write_results(output: Path, record: Record) -> None:
    write_whole(output / "timings.csv", timings_csv(record))
    write_whole(output / "report.html", render(record))
    print(f"{verdict(record)}\n{output / 'report.html'}")
