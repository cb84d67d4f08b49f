"""Runs the cases that a study still lacks: on this machine, and then on the cluster."""

import contextlib
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from bench.measure import Failure

from .arguments import Settings
from .basis import Basis, note_file_system, note_version
from .clients import engine_version, with_engine
from .cluster import locate_work_dir, uploaded
from .inputs import Inputs
from .record import AGREES, NOT_APPLICABLE, NOT_RUN, Case, Record, Run
from .runner import Runner
from .ways import CLUSTERS


def say(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


@dataclass(frozen=True)
class Rounds:
    settings: Settings
    basis: Basis
    record: Record
    inputs: Inputs

    def pending(self, on_cluster: bool) -> list[Case]:
        cases = [case for case in self.record.cases if bool(case.way.cluster) == on_cluster]
        return [case for case in cases if self.record.missing_repeats(case)]

    def mark_not_applicable(self) -> None:
        for case in self.record.cases:
            if case.way.native and (beyond := self.settings.options.beyond_native(case.job)):
                detail = f"The native programs cannot follow {' or '.join(beyond)}."
                self.record.runs[case.key] = Run(NOT_APPLICABLE, detail=detail, conditions=self.basis.conditions(case))

    def run_once(self, case: Case, runner: Runner) -> Run:
        earlier, reference = self.record.run(case), runner.reference_answer(case)
        if self.record.run(case.reference).status == NOT_RUN:
            # One that is there comes from a run that was given up, maybe with other options.
            reference.unlink(missing_ok=True)
        elif self.record.run(case.reference).status == AGREES and not reference.exists():
            runner.run(case.reference)
        conditions = self.basis.conditions(case)
        run = replace(runner.run(case), conditions=conditions)
        self.basis.confirm(self.record, case, run)
        self.record.runs[case.key] = replace(run, times=earlier.times + run.times) if run.status == AGREES else run
        self.record.save()
        return run

    def run_in_turn(self, cases: list[Case], runner: Runner) -> None:
        """Every case runs once before any runs again, so that a busy spell does not fall on one alone."""
        done = 0
        for missing in range(self.record.repeats, 0, -1):
            for case in [case for case in cases if self.record.missing_repeats(case) == missing]:
                total = done + sum(map(self.record.missing_repeats, cases))
                done += 1
                say(f"[{done}/{total}] job {case.job.number} at {case.scale:g}x, {case.way.label}: ", end="")
                run = self.run_once(case, runner)
                say(f"{run.seconds:.2f} s" if run.status == AGREES else f"{run.status}. {run.detail}")

    def run_here(self) -> None:
        cases = self.pending(on_cluster=False)
        for platform, way in {case.way.platform: case.way for case in cases if case.way.platform}.items():
            say(f"Preparing {platform}; a first use fetches it.")
            prefix = with_engine(platform, only_fetched=bool(self.settings.cluster))
            note_version(self.record, way, engine_version(platform, prefix))
        self.run_in_turn(cases, Runner(self.settings, self.inputs))

    def run_on_cluster(self) -> None:
        """On the cluster that this process's clients reach."""
        cases = self.pending(on_cluster=True)
        file_system, work_dir = locate_work_dir(self.settings)
        note_file_system(self.record, self.settings.cluster, file_system)
        files: set[Path] = set()
        for case in cases:
            # The case's own run reports an input that cannot be prepared.
            with contextlib.suppress(Failure):
                files.update(self.inputs.for_case(case).values())
        say(f"Uploading the tables to the {CLUSTERS[self.settings.cluster]}.")
        with uploaded(self.settings, work_dir, files) as cluster:
            for platform, way in {case.way.platform: case.way for case in cases if case.way.platform}.items():
                note_version(self.record, way, cluster.version(platform))
            self.run_in_turn(cases, Runner(self.settings, self.inputs, cluster))

    def run_on_test_cluster(self) -> None:
        """Only its own namespaces reach that cluster, so the study starts itself again there, on the same record."""
        platforms = sorted({str(case.way.platform) for case in self.pending(on_cluster=True)})
        again = [sys.executable, "-m", "study", *sys.argv[1:], "--inside-test-cluster"]
        self.record.save()
        command = [*with_engine(",".join([*platforms, "yarn"]), only_fetched=True), *again]
        # In a session of its own, so that Ctrl-C reaches it once, through us.
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True) as inside:
            try:
                inside.wait()
            finally:
                inside.terminate()
                inside.wait()
                latest = Record.load(self.settings.output)
                self.record.runs, self.record.facts = latest.runs, latest.facts
        if inside.returncode:
            raise Failure(f"the runs on the test cluster ended early, with status {inside.returncode}.")

    def run_all(self) -> None:
        if kept := sum(self.record.run(case).status not in (NOT_RUN, NOT_APPLICABLE) for case in self.record.cases):
            say(f"Keeping {kept} earlier runs; RERUN=failed or RERUN=all repeats them.")
        self.run_here()
        if self.pending(on_cluster=True):
            if self.settings.cluster == "test":
                self.run_on_test_cluster()
            else:
                self.run_on_cluster()
