"""Times commands and reads their peak memory."""

import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TypedDict

Command = Sequence[str | Path]


class Failure(Exception):
    """A run that cannot count: a command failed, or two answers differ."""


class Measure(TypedDict):
    seconds: float
    cpu_seconds: float
    peak_mb: float


def gnu_time() -> str:
    """A child of ours would inherit this process's peak memory; a child of `time` starts from nothing."""
    found = shutil.which("time")
    if not found:
        raise SystemExit("Measuring memory needs GNU time (on Debian: apt install time).")
    return found


def pipeline(stages: Sequence[Command], output: Path, variables: Mapping[str, str] | None = None) -> list[Measure]:
    """Runs `stage | stage ... > output`. Each stage's `seconds` is that of the whole pipeline."""
    output.unlink(missing_ok=True)
    timer, environment = gnu_time(), {**os.environ, "LC_ALL": "C", **(variables or {})}
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        sink, errors = stack.enter_context(output.open("wb")), stack.enter_context((scratch / "errors").open("ab"))
        running: list[subprocess.Popen[bytes]] = []
        start = time.perf_counter()
        for index, stage in enumerate(stages):
            source = running[-1].stdout if running else None
            process = subprocess.Popen(
                [timer, "-q", "-f", "%U %S %M", "-o", scratch / str(index), *stage],
                stdin=source or subprocess.DEVNULL,
                stdout=sink if index == len(stages) - 1 else subprocess.PIPE,
                stderr=errors,
                env=environment,
            )
            running.append(stack.enter_context(process))
            if source:
                source.close()
        codes = [process.wait() for process in running]
        seconds = time.perf_counter() - start
        if any(codes):
            # A stage that lost its reader is a victim, not the cause.
            culprit = min(range(len(codes)), key=lambda index: (not codes[index], codes[index] == 128 + signal.SIGPIPE))
            said = (scratch / "errors").read_text(errors="replace").strip()[-500:]
            raise Failure(f"`{shlex.join(map(str, stages[culprit]))}` ended with status {codes[culprit]}: {said}")
        usages = [map(float, (scratch / str(index)).read_text().split()) for index in range(len(stages))]
    return [
        Measure(seconds=seconds, cpu_seconds=user + system, peak_mb=kib * 1024 / 1e6) for user, system, kib in usages
    ]


def measure(command: Command, output: Path, variables: Mapping[str, str] | None = None) -> Measure:
    return pipeline([command], output, variables)[0]


def as_one(stages: Sequence[Measure]) -> Measure:
    """A whole pipeline's time, with the memory of its largest process."""
    return Measure(
        seconds=stages[0]["seconds"],
        cpu_seconds=sum(stage["cpu_seconds"] for stage in stages),
        peak_mb=max(stage["peak_mb"] for stage in stages),
    )
