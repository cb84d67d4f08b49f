"""Times the runners on a throwaway HDFS and YARN, against native SQL and plain streaming jobs."""

import argparse
import os
import re
import sys
from pathlib import Path

from study.ways import WITH_ENGINE

from ..dataset import Dataset
from ..entry import exit_with
from ..jobs import parse_jobs, parse_positive
from ..machine import ROOT, hardware, millrace_version
from . import outcomes, report
from .race import Race, prepare
from .ways import WAYS, covers, parse_ways

DEFAULT_JOBS = "4 8 10 14 18"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench.cluster", description=__doc__)
    parser.add_argument(
        "--jobs", type=lambda text: parse_jobs(text.strip() or DEFAULT_JOBS), default="", help=f"({DEFAULT_JOBS})"
    )
    parser.add_argument("--ways", type=parse_ways, default="", help=f"some of: {' '.join(WAYS)} (all)")
    parser.add_argument("--scale", type=parse_positive, default=1.0, help="multiple of the public tables' size (1)")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each contender; the median counts (1)")
    parser.add_argument("--limit", type=parse_positive, default=600.0, help="seconds before a run is stopped (600)")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="folder of the binaries")
    # Set when this program starts itself again inside the test cluster.
    parser.add_argument("--inside-test-cluster", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    args.contenders = {job: ways for job in args.jobs if (ways := [way for way in args.ways if covers(way, job)])}
    if not args.contenders:
        parser.error("none of these ways can run any of these jobs")
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    if not (args.bin / "millrace").exists():
        parser.error(f"{args.bin} holds no millrace; run `make build`")
    return args


def describe_setting(dataset: Dataset) -> str:
    pinned = re.findall(r"(?m)^(HADOOP|HIVE|SPARK)_VERSION=(\S+)", (WITH_ENGINE.parent / "common.sh").read_text())
    engines = ", ".join(f"{name.capitalize()} {version}" for name, version in pinned)
    return f"{millrace_version(dataset.binaries)}, {engines}; {hardware()}; scale {dataset.scale:g}"


def main() -> int:
    args = parse_arguments()
    dataset = Dataset(args.scale, binaries=args.bin.resolve())
    tables = sorted({table for job in args.contenders for table in job.tables})
    if not args.inside_test_cluster:
        # Building the generator may need the network, which the test cluster lacks.
        for table in tables:
            dataset.table(table)
        again = [sys.executable, "-m", "bench.cluster", *sys.argv[1:], "--inside-test-cluster"]
        os.execv(WITH_ENGINE, [str(WITH_ENGINE), "hadoop,hive,spark,yarn", *again])

    prepare(dataset, tables)
    race = Race(dataset, args.repeats, args.limit, describe_setting(dataset))
    ran = [outcome for job, ways in args.contenders.items() for outcome in race.run(job, ways).values()]
    print(report.block(outcomes.load(args.scale)))
    return int(any("problem" in outcome for outcome in ran))


if __name__ == "__main__":
    exit_with(main)
