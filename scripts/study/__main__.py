"""Runs the cases that the study still lacks, and writes its report, also when interrupted."""

import hashlib
import signal
import sys
from pathlib import Path

from bench.dataset import Dataset
from bench.measure import Failure

from .arguments import Settings, parse_arguments
from .basis import Basis
from .clients import add_homes_to_path
from .cluster import locate_work_dir, require_clients
from .folder import locked, write_results
from .inputs import Inputs
from .options import INPUT, described
from .record import WORK_FOLDER, Record
from .rounds import Rounds, say

GENERATED_SCALE = 0.02


def inputs_of(settings: Settings) -> Inputs:
    tables = sorted({table for case in settings.cases for table in case.job.tables})
    sources = settings.sources or {table: Dataset(GENERATED_SCALE).table(table) for table in tables}
    folder: Path = settings.output / WORK_FOLDER / "tables"
    # Other input options make other tables of the same files.
    if reading := described(settings.options.of_kind(INPUT)):
        folder /= hashlib.sha256(reading.encode()).hexdigest()[:12]
    return Inputs(sources, folder, settings.binaries / "millrace", settings.options)


def study(settings: Settings) -> int:
    if settings.cluster == "own":
        # Before the local runs, which may take an hour.
        require_clients(settings)
        locate_work_dir(settings)
    inputs, basis = inputs_of(settings), Basis(settings)
    record = basis.resume(inputs.sources)
    for table, source in inputs.sources.items():
        generated = f"generated, {GENERATED_SCALE:.0%} of the public table's size"
        record.facts[f"Input: {table}"] = source.name if settings.sources else generated
    rounds = Rounds(settings, basis, record, inputs)
    rounds.mark_not_applicable()
    try:
        rounds.run_all()
        return int(not all(record.run(case).is_sound for case in record.cases))
    except KeyboardInterrupt:
        say("\nInterrupted. The same command goes on from here.")
        return 130
    finally:
        record.save()
        write_results(settings.output, record)


def main() -> int:
    settings = parse_arguments()
    add_homes_to_path()
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    try:
        if settings.is_inside_test_cluster:
            Rounds(settings, Basis(settings), Record.load(settings.output), inputs_of(settings)).run_on_cluster()
            return 0
        settings.output.mkdir(parents=True, exist_ok=True)
        with locked(settings.output):
            return study(settings)
    except (OSError, Failure) as problem:
        raise SystemExit(f"study: {problem}") from None


if __name__ == "__main__":
    sys.exit(main())
