"""Runs a command under a time limit, and leaves none of its processes behind."""

import contextlib
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

from bench.measure import Command

GRACE_SECONDS = 10


def stop_group(process: subprocess.Popen[bytes]) -> None:
    """Asks first, so that the runners can remove their temporary files."""
    deadline = time.monotonic() + GRACE_SECONDS
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGTERM)
        while time.monotonic() < deadline:
            process.poll()
            os.killpg(process.pid, 0)
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def run_limited(command: Command, output: Path, log: Path, limit: float) -> tuple[int | None, float]:
    """The exit status, or None past the limit, and the seconds taken."""
    with output.open("wb") as stdout, log.open("wb") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, start_new_session=True
        )
    # Popen.wait polls when given a timeout, which would blur a short run's time.
    waiter = threading.Thread(target=process.wait, daemon=True)
    try:
        waiter.start()
        waiter.join(limit)
        return process.returncode, time.perf_counter() - start
    finally:
        stop_group(process)
