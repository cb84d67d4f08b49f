"""Generated tables in the cache, made when first needed."""

import csv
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
from .peers.on_duckdb import write_parquet
from .peers.schema import csv_layout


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


def write_json_lines(table: str, source: Path, target: Path) -> None:
    """An object a row, with numbers as numbers and empty cells as null."""
    has_header, columns = csv_layout(table, source)
    readers = {name: int if kind.endswith(("INT", "INTEGER")) else str for name, kind in columns.items()}
    with source.open(encoding="utf-8", newline="") as text, target.open("w", encoding="utf-8") as lines:
        rows = csv.DictReader(text, list(columns))
        if has_header:
            next(rows)
        for row in rows:
            values = {name: readers[name](cell) if cell else None for name, cell in row.items()}
            lines.write(json.dumps(values) + "\n")


@dataclass(frozen=True)
class Dataset:
    scale: float
    variant: str = "grouped"
    """`grouped` as the public files are, `shuffled`, the grouped rows as `parquet`, `duckdb-parquet` or `jsonl`,
    or `large-genres`, which has the grouped tables but genres for a hundred times the movies."""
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

    @property
    def is_parquet(self) -> bool:
        return self.variant.endswith("parquet")

    def path(self, table: str) -> Path:
        extension = "parquet" if self.is_parquet else "jsonl" if self.variant == "jsonl" else "csv"
        return self.folder / f"{table}.{extension}"

    def generate_command(self, table: str) -> Command:
        shuffle = ["--shuffle"] if self.variant == "shuffled" else []
        scale = self.scale * 100 if self.variant == "large-genres" else self.scale
        return [generator(), table, "--scale", repr(scale), *shuffle]

    def table(self, table: str) -> Path:
        if table == "text":
            return self.table("reviews")
        if self.variant == "large-genres" and table != "genres":
            return Dataset(self.scale).table(table)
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
                elif self.variant == "duckdb-parquet":
                    write_parquet(table, Dataset(self.scale).table(table), partial)
                elif self.variant == "jsonl":
                    write_json_lines(table, Dataset(self.scale).table(table), partial)
                else:
                    measure(self.generate_command(table), partial)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
            # Otherwise the kernel would write it out in the middle of a timed run.
            os.sync()
        return path
