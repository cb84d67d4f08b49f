"""Where things are on this machine, and what it is."""

import os
import platform
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VECTORS = {"avx512_vbmi2": "AVX-512", "avx2": "AVX2"}
"""The flags that decide the scanner, the widest first."""


def cache() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "millrace"
    return Path(os.environ.get("MILLRACE_CACHE") or default).resolve()


def cores() -> int:
    return len(os.sched_getaffinity(0))


def hardware() -> str:
    description = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", description)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    vectors = next((f" with {name}" for flag, name in VECTORS.items() if flag in description.split()), "")
    processor = (model[1] if model else platform.machine()) + vectors
    return f"{cores()} cores of {processor}, {memory:.0f} GiB, {platform.system()}"


def millrace_version(binaries: Path) -> str:
    return subprocess.run(
        [binaries / "millrace", "--version"], capture_output=True, text=True, check=True
    ).stdout.strip()


def write_whole(path: Path, text: str) -> None:
    """An interruption leaves the old file or the new one, never half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)
