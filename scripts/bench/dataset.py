"""Generated tables in the cache, made when first needed."""

import functools
import hashlib
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .machine import ROOT, cache
from .measure import Command, measure


@functools.cache
def generator() -> Path:
    """The table generator: $MILLRACE_GENERATOR, or else built from the checkout."""
    if given := os.environ.get("MILLRACE_GENERATOR"):
        return Path(given)
    build = ["cargo", "build", "--release", "--example", "generate", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(build, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return Path(next(path for line in messages if (path := json.loads(line).get("executable"))))


@functools.cache
def generator_fingerprint() -> str:
    """Ignores layout, so that reformatting the source does not throw gigabytes away."""
    sources = sorted(path for path in (ROOT / "examples/generate").glob("*.rs") if path.name != "tests.rs")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources).translate(None, b" \n,;{}")).hexdigest()


@dataclass(frozen=True)
class Dataset:
    scale: float
    variant: str = "grouped"
    """`grouped` as the public files are, `shuffled`, or the grouped rows as `parquet`."""
    binaries: Path = ROOT / "target/release"

    @functools.cached_property
    def folder(self) -> Path:
        """Holds the tables and the peers' answers, and is emptied when the generator changes."""
        folder = cache() / "bench" / f"{self.variant}-{self.scale:g}"
        stamp = folder / "generator"
        if not stamp.exists() or stamp.read_text() != generator_fingerprint():
            shutil.rmtree(folder, ignore_errors=True)
            (folder / "answers").mkdir(parents=True)
            stamp.write_text(generator_fingerprint())
        return folder

    def path(self, table: str) -> Path:
        return self.folder / f"{table}.{'parquet' if self.variant == 'parquet' else 'csv'}"

    def generate_command(self, table: str) -> Command:
        shuffle = ["--shuffle"] if self.variant == "shuffled" else []
        return [generator(), table, "--scale", repr(self.scale), *shuffle]

    def table(self, table: str) -> Path:
        path = self.path(table)
        if not path.exists():
            print(f"Writing {path}", file=sys.stderr)
            partial = path.with_stem("partial")
            try:
                if self.variant == "parquet":
                    source = Dataset(self.scale).table(table)
                    measure(
                        [self.binaries / "millrace", "convert", table, source, "-o", partial],
                        self.folder / "convert.log",
                    )
                else:
                    measure(self.generate_command(table), partial)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
            # Otherwise the kernel would write it out in the middle of a timed run.
            os.sync()
        return path
