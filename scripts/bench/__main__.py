"""Times Millrace against DuckDB and Polars on generated tables. A time counts only if the answers agree."""

import argparse
import sys
from importlib.metadata import version
from pathlib import Path

from . import results, tables
from .contest import PEERS, Result
from .dataset import Dataset
from .jobs import parse_cases, parse_positive
from .machine import ROOT, hardware, millrace_version
from .measure import Failure
from .publish import PUBLISHED, publish
from .sections import SECTIONS, covers

SECTION_HELP = """sections:
  main           millrace run, both peers and wc -l, interleaved; also with the AVX2 scanner, and on one thread
  pipe           mapper | sort | reducer, on files and after cat, in two locales, against the faster peer
  large-join     as pipe, for jobs 17 and 18 with a hundred times the genres
  shuffled       as main, on the same rows in random order
  parquet        as main, on files from millrace convert
  duckdb-parquet as main, on files that DuckDB wrote
  json           as main, for jobs 2, 4 and 8 on the reviews as JSON Lines
  any-file       as main, for job 19 on the reviews as lines and job 20 on the prices
  scaling        millrace run --memory 64M on reviews and ratings, at 1 and 10 times the size
  pipe-scaling   the same for the pipe, on every table
  scaling-stdin  as scaling, from the generator on stdin, which scaling does when the disk is short
  quick          Millrace alone against the peers' latest figures, for tuning; never published
                 (also quick-shuffled and quick-parquet)
  all            the first ten
  publish        write the kept results to performance.md and performance.svg"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench", description=__doc__, epilog=SECTION_HELP, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sections", default="", help="separated by spaces (main pipe json any-file)")
    parser.add_argument("--jobs", type=parse_cases, default="", help="numbers or names (all)")
    parser.add_argument("--scale", type=parse_positive, default=1.0, help="multiple of the public tables' size (1)")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each contender; the median counts (3)")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="folder of the binaries")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs", help="folder that publish writes to")
    args = parser.parse_args()
    asked = args.sections.replace(",", " ").split() or ["main", "pipe", "json", "any-file"]
    args.sections = [name for word in asked for name in (PUBLISHED if word == "all" else [word])]
    for name in args.sections:
        if name not in (*SECTIONS, "publish"):
            parser.error(f"no section is called {name!r}\n{SECTION_HELP}")
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    if args.sections != ["publish"] and not (args.bin / "millrace").exists():
        parser.error(f"{args.bin} holds no millrace; run `make build`")
    return args


def describe_setting(args: argparse.Namespace) -> str:
    peers = ", ".join(f"{name} {version(package)}" for package, name in PEERS.items())
    runs = "one run" if args.repeats == 1 else f"median of {args.repeats} runs"
    return f"{millrace_version(args.bin)}, {peers}; {hardware()}; scale {args.scale:g}, {runs}"


def run_section(name: str, args: argparse.Namespace) -> results.Results:
    section, variant = SECTIONS[name]
    dataset, setting = Dataset(args.scale, variant, args.bin.resolve()), describe_setting(args)
    outcomes: results.Results = {}
    for job in (job for job in args.jobs if covers(name, job)):
        try:
            result = section(job, dataset, args.repeats)
        except Failure as failure:
            result = Result(runs={}, rows={}, problem=str(failure))
        result["setting"] = setting
        results.save(name, args.scale, job.key, result)
        outcomes[job.key] = result
        times = ", ".join(f"{who} {tables.figure(runs[-1]['seconds'])} s" for who, runs in result["runs"].items())
        print(f"{name}, job {job.label}: {result.get('problem', times)}", file=sys.stderr)
    return outcomes


def main() -> int:
    args = parse_arguments()
    measured = {}
    for name in args.sections:
        if name == "publish":
            publish(args.scale, args.docs)
            continue
        if not (outcomes := run_section(name, args)):
            continue
        print(f"\n## {name}\n\n{tables.section_table(name, outcomes)}\n", flush=True)
        kind = name.removeprefix("quick-").removesuffix("-stdin")
        measured["main" if kind == "quick" else kind] = outcomes
    if measured:
        print(f"{tables.summary_table(measured)}\n\n{describe_setting(args)}")
    return int(any("problem" in result for outcomes in measured.values() for result in outcomes.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
