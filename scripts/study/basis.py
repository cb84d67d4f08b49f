"""Keeps timings that cannot be compared out of one study: those of other binaries, input, options or engines."""

import hashlib
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from bench.machine import hardware, millrace_version
from bench.measure import Failure

from .arguments import Settings
from .clients import NOT_AVAILABLE
from .options import INPUT, described
from .record import (
    AGREES,
    DRIVER,
    NOT_APPLICABLE,
    OPTIONS,
    WORK_FOLDER,
    Case,
    Record,
    Run,
)
from .ways import CLUSTERS, Way

TASK_BINARIES = "mapper or reducer"


def identity(source: Path) -> str:
    files = sorted(source.rglob("*")) if source.is_dir() else [source]
    return f"{source} {[(file.stat().st_size, file.stat().st_mtime_ns) for file in files]}"


def refusal(record: Record, what: str) -> Failure:
    return Failure(
        f"{record.path.parents[1]} holds a study with another {what}. "
        "Start afresh with RERUN=all, or keep it and choose another OUTPUT."
    )


@dataclass(frozen=True)
class Basis:
    settings: Settings
    digests: dict[tuple[Path, int, int], str] = field(default_factory=dict)

    def digest(self, file: Path) -> str:
        """Read again only when the file has been touched."""
        status = file.stat()
        key = (file, status.st_ino, status.st_ctime_ns)
        if key not in self.digests:
            self.digests[key] = hashlib.sha256(file.read_bytes()).hexdigest()
        return self.digests[key]

    def conditions(self, case: Case) -> dict[str, str]:
        """Those that do not apply are left out."""
        settings, way = self.settings, case.way
        options = [option for option in settings.options.for_job(case.job) if option.kind != INPUT]
        files = [Path(option.value) for option in options if option.value and option.name == "stop-words"]
        tasks = [settings.binaries / f"{role}_job{case.job.number}" for role in ("mapper", "reducer")]
        conditions = {
            OPTIONS: described(options + settings.options.of_kind(INPUT) + settings.engine_options(way)),
            "list of stop words": " ".join(self.digest(file) for file in files if file.is_file()),
            "Spark master": settings.master if way.cluster and way.platform == "spark" else "",
        }
        if way.engine != "driver" and not way.native:
            conditions[TASK_BINARIES] = " ".join(self.digest(file) for file in tasks if file.exists())
        return {name: value for name, value in conditions.items() if value}

    def resume(self, sources: dict[str, Path]) -> Record:
        """The record of earlier runs, if they can be compared with the coming ones."""
        settings = self.settings
        if settings.rerun == "all":
            shutil.rmtree(settings.output / WORK_FOLDER, ignore_errors=True)
        record = Record.load(settings.output)
        basis = {f"{table} input": identity(source) for table, source in sources.items()}
        basis |= {DRIVER: self.digest(settings.binaries / "millrace"), "machine": hardware()}
        for name, value in basis.items():
            if record.basis.setdefault(name, value) != value:
                raise refusal(record, name)
        record.facts |= {"Machine": hardware(), "Millrace": millrace_version(settings.binaries)}
        record.cases, record.repeats = settings.cases, settings.repeats
        for case in record.cases:
            if case.key in record.runs:
                self.carry_over(record, case)
        return record

    def carry_over(self, record: Record, case: Case) -> None:
        """Only a run that counts holds the study to its conditions, so that the cause of a failure can be mended."""
        run, now = record.run(case), self.conditions(case)
        if TASK_BINARIES in now:
            # Version 1 knew only the driver, which is built with them and has not changed.
            run.conditions.setdefault(TASK_BINARIES, now[TASK_BINARIES])
        changed = sorted(name for name in now | run.conditions if now.get(name) != run.conditions.get(name))
        if run.status == AGREES:
            if changed:
                raise refusal(record, changed[0])
        elif self.settings.rerun == "failed" or run.status == NOT_APPLICABLE or set(changed) - {TASK_BINARIES}:
            del record.runs[case.key]
        elif changed:
            run.times = []

    def confirm(self, record: Record, case: Case, run: Run) -> None:
        """A build beside the study replaces the binaries between two runs, or during one."""
        earlier = [other for other in record.cases if other.job == case.job and record.run(other).status == AGREES]
        tasks = {it.conditions.get(TASK_BINARIES) for it in (run, *map(record.run, earlier))}
        tasks.add(self.conditions(case).get(TASK_BINARIES))
        if self.digest(self.settings.binaries / "millrace") != record.basis[DRIVER] or len(tasks - {None}) > 1:
            raise Failure(
                f"the binaries in {self.settings.binaries} changed while the study ran, so its last run does not count. "
                "Put them back, or start afresh with RERUN=all."
            )


def note_fact(record: Record, name: str, value: str, about: list[Case]) -> None:
    """`about` are the cases whose times depend on it."""
    earlier = record.facts.get(name, value)
    if earlier != value and any(record.run(case).status == AGREES for case in about):
        if value.startswith(NOT_AVAILABLE):
            return
        if not earlier.startswith(NOT_AVAILABLE):
            raise refusal(record, f"{name} ({earlier}, and now {value})")
    record.facts[name] = value


def note_version(record: Record, way: Way, version: str) -> None:
    name = str(way.platform).capitalize() + (f", {CLUSTERS[way.cluster]}" if way.cluster else "")
    ran = map(Case.from_key, record.runs)
    note_fact(
        record, name, version, [it for it in ran if (it.way.platform, it.way.cluster) == (way.platform, way.cluster)]
    )


def note_file_system(record: Record, cluster: str, uri: str) -> None:
    ran = map(Case.from_key, record.runs)
    note_fact(record, f"File system, {CLUSTERS[cluster]}", uri, [case for case in ran if case.way.cluster == cluster])
