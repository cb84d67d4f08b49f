"""The study's command line."""

import argparse
import os
from dataclasses import dataclass
from pathlib import Path

from bench.jobs import parse_jobs, parse_positive
from bench.machine import ROOT

from .clients import revealed
from .inputs import assign
from .options import ENGINE, Option, Options
from .record import Case
from .ways import CLUSTERS, ENGINES, WAYS, Way


@dataclass(frozen=True)
class Settings:
    cases: list[Case]
    sources: dict[str, Path] | None
    """The user's tables, if any were given."""
    options: Options
    output: Path
    binaries: Path
    limit: float
    repeats: int
    rerun: str
    cluster: str
    master: str
    jdbc_url: str
    is_inside_test_cluster: bool

    def engine_options(self, way: Way) -> list[Option]:
        """A cluster's settings and work folder mean nothing to the local runs beside it."""
        if not way.platform:
            return []
        options = self.options.of_kind(ENGINE)
        if self.cluster and not way.cluster:
            options = [option for option in options if option.name not in ("D", "work-dir")]
        return [option for option in options if option.name == "D" or not way.native]


def parse_scales(text: str) -> list[float]:
    # Scales are told apart by their printed form, in file names and in the report.
    return sorted({float(f"{parse_positive(word):g}") for word in text.replace(",", " ").split()}) or [0.5, 1, 2]


def parse_engines(text: str) -> set[str]:
    chosen = set(text.replace(",", " ").split()) or set(ENGINES)
    if unknown := sorted(chosen - set(ENGINES)):
        raise argparse.ArgumentTypeError(f"no engine is called {unknown[0]!r}; choose from {' '.join(ENGINES)}")
    return chosen | {"driver"}


def parse_repeats(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def parse_cluster(text: str) -> str:
    if text and text not in CLUSTERS:
        raise argparse.ArgumentTypeError(f"{text!r} is neither test, for a throwaway cluster, nor own, for yours")
    return text


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="study", description="Runs jobs on every engine at several sizes, and writes report.html and timings.csv."
    )
    parser.add_argument("--jobs", type=parse_jobs, default="2 4", help="numbers or names (2 4)")
    parser.add_argument("--scales", type=parse_scales, default="", help="multiples of the input (0.5 1 2)")
    parser.add_argument("--engines", type=parse_engines, default="", help=f"any of {' '.join(ENGINES)} (all)")
    parser.add_argument("--input", default="", help="files, each FILE or TABLE=FILE (generated tables)")
    parser.add_argument("--opts", default="", help="options for the jobs, the input and the engines, as one word")
    parser.add_argument("--repeats", type=parse_repeats, default=1, help="runs of each case; the median counts (1)")
    parser.add_argument("--cluster", type=parse_cluster, default="", help="test or own: also run on HDFS and YARN")
    parser.add_argument("--master", default="", help="Spark's master on your own cluster (yarn)")
    parser.add_argument("--jdbc-url", default=os.environ.get("JDBC", ""), help="your own cluster's HiveServer2 ($JDBC)")
    parser.add_argument("--output", type=Path, default=ROOT / "study", help="folder of the report (study)")
    parser.add_argument("--limit", type=parse_positive, default=600.0, help="seconds that one run may take (600)")
    parser.add_argument("--rerun", choices=["none", "failed", "all"], default="none", help="runs to do again (none)")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="folder of the binaries")
    # Set when the study starts itself again inside the test cluster.
    parser.add_argument("--inside-test-cluster", action="store_true", help=argparse.SUPPRESS)
    return parser


def parse_arguments() -> Settings:
    parser = command_line()
    args = parser.parse_args()
    if not (args.bin / "millrace").exists():
        parser.error(f"{args.bin} holds no millrace; run `make build`")
    binaries = args.bin.resolve()
    ways = [way for way in WAYS.values() if way.engine in args.engines and way.cluster in ("", args.cluster)]
    cases = [
        Case(job, scale, way) for job in args.jobs for scale in args.scales for way in ways if job.number in way.jobs
    ]
    is_own = args.cluster == "own"
    setting = "INPUT"
    try:
        tables = {table for job in args.jobs for table in job.tables}
        sources = assign(args.input, tables) if args.input.strip() else None
        setting = "OPTS"
        options = Options.parse(args.opts, args.jobs, binaries)
        setting = "JDBC"
        revealed(args.jdbc_url if is_own else "")
    except (ValueError, OSError) as problem:
        parser.error(f"{setting}: {problem}")
    if args.cluster and not is_own and (args.master or args.jdbc_url):
        parser.error("MASTER and JDBC are for CLUSTER=own")
    if not any(case.way.platform for case in cases):
        if args.cluster:
            parser.error("CLUSTER: none of these ENGINES runs these jobs on a cluster")
        if unused := options.of_kind(ENGINE):
            parser.error(f"OPTS: {unused[0].name} is for Hadoop, Hive and Spark, and ENGINES has none of them")
    return Settings(
        cases=cases,
        sources=sources,
        options=options,
        output=args.output.resolve(),
        binaries=binaries,
        limit=args.limit,
        repeats=args.repeats,
        rerun=args.rerun,
        cluster=args.cluster,
        master=args.master or "yarn",
        jdbc_url=args.jdbc_url if is_own else "",
        is_inside_test_cluster=args.inside_test_cluster,
    )
