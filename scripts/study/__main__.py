"""Runs the cases that the study still lacks, and writes its report, also when interrupted."""

import argparse
import fcntl
import hashlib
import shutil
import signal
import sys
from pathlib import Path

from bench.dataset import Dataset
from bench.machine import hardware, millrace_version, write_whole
from bench.measure import Failure

from .arguments import parse_arguments
from .inputs import Inputs
from .record import AGREES, NOT_RUN, Case, Record
from .report import render, verdict
from .runner import Runner, engine_version
from .timings import timings_csv
from .ways import WAYS

GENERATED_SCALE = 0.02


def identity(source: Path) -> str:
    files = sorted(source.rglob("*")) if source.is_dir() else [source]
    return f"{source} {[(file.stat().st_size, file.stat().st_mtime_ns) for file in files]}"


def resume(work: Path, sources: dict[str, Path], args: argparse.Namespace) -> Record:
    """The record of earlier runs, if they stand on the same inputs and binaries."""
    if args.rerun == "all":
        shutil.rmtree(work, ignore_errors=True)
    record = Record.load(work / "record.json")
    basis = {f"{table} input": identity(source) for table, source in sources.items()}
    basis["millrace binary"] = hashlib.sha256((args.bin / "millrace").read_bytes()).hexdigest()
    basis["machine"] = hardware()
    for name, value in basis.items():
        if record.basis.setdefault(name, value) != value:
            raise SystemExit(
                f"study: {args.output} holds a study with another {name}. "
                "Start afresh with RERUN=all, or keep it and choose another OUTPUT."
            )
    record.facts |= {"Machine": hardware(), "Millrace": millrace_version(args.bin)}
    for table, source in sources.items():
        generated = f"generated, {GENERATED_SCALE:.0%} of the public table's size"
        record.facts[f"Input: {table}"] = source.name if args.sources else generated
    return record


def run_cases(cases: list[Case], record: Record, runner: Runner, retry: bool) -> None:
    statuses = {case: record.run(case).status for case in cases}
    pending = [case for case in cases if statuses[case] == NOT_RUN or (retry and statuses[case] != AGREES)]
    if len(pending) < len(cases):
        print(
            f"Keeping {len(cases) - len(pending)} earlier runs; RERUN=failed or RERUN=all repeats them.",
            file=sys.stderr,
        )
    for platform in dict.fromkeys(case.way.platform for case in pending if case.way.platform):
        print(f"Preparing {platform}; a first use fetches it.", file=sys.stderr)
        record.facts[platform.capitalize()] = engine_version(platform)
    for position, case in enumerate(pending, 1):
        where = f"job {case.job.number} at {case.scale:g}x, {case.way.label}"
        print(f"[{position}/{len(pending)}] {where}: ", end="", file=sys.stderr, flush=True)
        run = record.runs[case.key] = runner.run(case)
        record.save()
        print(f"{run.seconds:.2f} s" if run.status == AGREES else f"{run.status}. {run.detail}", file=sys.stderr)


def study(args: argparse.Namespace) -> int:
    sources = args.sources or {table: Dataset(GENERATED_SCALE).table(table) for table in sorted(args.tables)}
    work = args.output / "millrace-work"
    record = resume(work, sources, args)
    ways = [way for way in WAYS.values() if way.engine in args.engines]
    cases = [
        Case(job, scale, way) for job in args.jobs for scale in args.scales for way in ways if job.number in way.jobs
    ]
    runner = Runner(Inputs(sources, work / "tables", args.bin / "millrace"), args.bin, work / "runs", args.limit)
    try:
        run_cases(cases, record, runner, retry=args.rerun == "failed")
        status = int(any(record.run(case).status != AGREES for case in cases))
    except KeyboardInterrupt:
        print("\nInterrupted. The same command goes on from here.", file=sys.stderr)
        status = 130
    write_whole(args.output / "timings.csv", timings_csv(cases, record))
    write_whole(args.output / "report.html", render(cases, record))
    print(f"{verdict(cases, record)}\n{args.output / 'report.html'}")
    return status


def main() -> int:
    args = parse_arguments()
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    try:
        args.output.mkdir(parents=True, exist_ok=True)
        with (args.output / ".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return study(args)
    except BlockingIOError:
        raise SystemExit(f"study: another study is running in {args.output}; wait, or choose another OUTPUT.") from None
    except (OSError, Failure) as problem:
        raise SystemExit(f"study: {problem}") from None


if __name__ == "__main__":
    sys.exit(main())
