"""The study's command line."""

import argparse
from pathlib import Path

from bench.jobs import parse_jobs, parse_positive
from bench.machine import ROOT

from .inputs import assign
from .ways import ENGINES


def parse_scales(text: str) -> list[float]:
    # Scales are told apart by their printed form, in file names and in the report.
    return sorted({float(f"{parse_positive(word):g}") for word in text.replace(",", " ").split()}) or [0.5, 1, 2]


def parse_engines(text: str) -> set[str]:
    chosen = set(text.replace(",", " ").split()) or set(ENGINES)
    if unknown := sorted(chosen - set(ENGINES)):
        raise argparse.ArgumentTypeError(f"no engine is called {unknown[0]!r}; choose from {' '.join(ENGINES)}")
    return chosen | {"driver"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="study", description="Runs jobs on every engine at several sizes, and writes report.html and timings.csv."
    )
    parser.add_argument("--jobs", type=parse_jobs, default="2 4", help="numbers or names (2 4)")
    parser.add_argument("--scales", type=parse_scales, default="", help="multiples of the input (0.5 1 2)")
    parser.add_argument("--engines", type=parse_engines, default="", help=f"any of {' '.join(ENGINES)} (all)")
    parser.add_argument("--input", default="", help="files, each FILE or TABLE=FILE (generated tables)")
    parser.add_argument("--output", type=Path, default=ROOT / "study", help="folder of the report (study)")
    parser.add_argument("--limit", type=parse_positive, default=600.0, help="seconds that one run may take (600)")
    parser.add_argument("--rerun", choices=["none", "failed", "all"], default="none", help="runs to do again (none)")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="folder of the binaries")
    args = parser.parse_args()
    if not (args.bin / "millrace").exists():
        parser.error(f"{args.bin} holds no millrace; run `make build`")
    args.bin, args.output = args.bin.resolve(), args.output.resolve()
    args.tables = {table for job in args.jobs for table in job.tables}
    try:
        args.sources = assign(args.input, args.tables) if args.input.strip() else None
    except ValueError as problem:
        parser.error(f"INPUT: {problem}")
    return args
