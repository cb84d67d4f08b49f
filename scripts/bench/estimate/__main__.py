"""Estimates each job's shuffle at 1,000 times the public tables on 200 nodes, from its counters at two sizes."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..dataset import Dataset
from ..entry import exit_with
from ..jobs import parse_jobs, parse_positive
from ..machine import ROOT, cores
from ..measure import Failure
from ..publish import write_blocks
from . import cases, report


def parse_scales(text: str) -> list[float]:
    scales = sorted({parse_positive(word) for word in text.replace(",", " ").split()})
    if len(scales) != 2:
        raise argparse.ArgumentTypeError("give two different scales")
    return scales


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench.estimate", description=__doc__)
    parser.add_argument("--scales", type=parse_scales, default="0.5 1", help="two multiples of the public size (0.5 1)")
    parser.add_argument(
        "--jobs", type=parse_jobs, default="", help="those to run; the others keep their counters (all)"
    )
    parser.add_argument("--redraw", action="store_true", help="run nothing, and draw the table from the kept counters")
    parser.add_argument("--page", type=Path, default=ROOT / "docs/clusters.md", help="where the table is published")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="folder of the binaries")
    args = parser.parse_args()
    if not args.page.is_file():
        parser.error(f"there is no page {args.page}")
    if not args.redraw and not (args.bin / "millrace").exists():
        parser.error(f"{args.bin} holds no millrace; run `make build`")
    return args


def count_all(chosen: list[cases.Case], datasets: list[Dataset]) -> None:
    """Nothing is timed, so the cases share the cores."""

    def count(case: cases.Case) -> None:
        counted = cases.count(case, datasets)
        cases.save(case, [dataset.scale for dataset in datasets], counted)
        print(f"job {case.label}: {counted.get('problem', 'counted')}", file=sys.stderr)

    # Two threads must not write the same table.
    for dataset in datasets:
        for table in {table for case in chosen for table in case.job.tables}:
            dataset.table(table)
    with ThreadPoolExecutor(cores()) as pool:
        # The joins at the end take longest, so they start first.
        list(pool.map(count, reversed(chosen)))


def main() -> int:
    args = parse_arguments()
    if not args.redraw:
        datasets = [Dataset(scale, binaries=args.bin.resolve()) for scale in args.scales]
        count_all([case for case in cases.CASES if case.job in args.jobs], datasets)
    kept = cases.load(args.scales)
    if not kept:
        raise Failure("No counters are kept for these scales: run `make bench-estimate` first.")
    block = report.block(args.scales, kept)
    print(block)
    if any("problem" in counted for counted in kept.values()):
        raise Failure(f"{args.page} is unchanged, because a job failed; run that job again.")
    write_blocks(args.page, {"estimate": block})
    return 0


if __name__ == "__main__":
    exit_with(main)
