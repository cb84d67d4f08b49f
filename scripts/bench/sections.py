"""The benchmark's sections: each turns a job into a Result, or raises Failure."""

import shutil
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from .contest import PEERS, Contest, Result
from .dataset import Dataset
from .jobs import ANY_FILE, JOBS, Job
from .locales import english
from .measure import Command, Failure, Measure, as_one, pipeline

MEMORY = ("--memory", "64M")
GROWTH = 10
SCALED_TABLES = ("reviews", "ratings")
JSON_JOBS = (2, 4, 8)


def empty_result() -> Result:
    return Result(runs=defaultdict(list), rows={})


def rival(contest: Contest) -> Contest:
    """What the peers run: for job 3, which they cannot express, job 6 on the same reviews."""
    return contest if contest.job.has_query else Contest(JOBS[6], contest.dataset)


def race(job: Job, dataset: Dataset, repeats: int) -> Result:
    """Millrace and both peers in turn, a different one first in each round."""
    contest, result = Contest(job, dataset), empty_result()
    contenders = ["millrace", *PEERS]
    contest.warm_cache()
    for round_number in range(repeats):
        result["runs"]["wc"].append(contest.count_lines())
        first = (job.number + round_number) % len(contenders)
        for name in contenders[first:] + contenders[:first]:
            result["runs"][name].append(rival(contest).run_peer(name) if name in PEERS else contest.run_millrace())
        contest.verify("millrace")
        if job.has_query:
            contest.require_agreement("millrace", "duckdb")
    result["rows"]["millrace"] = contest.rows
    return result


def race_on_any_file(job: Job, dataset: Dataset, repeats: int) -> Result:
    return race(job, replace(dataset, variant="shuffled") if job.is_shuffled else dataset, repeats)


def quick(job: Job, dataset: Dataset, repeats: int) -> Result:
    """Millrace alone, against the peers' latest times and answers."""
    contest, result = Contest(job, dataset), empty_result()
    for peer in PEERS:
        result["runs"][peer].append(rival(contest).latest_peer_run(peer))
    contest.warm_cache()
    for _ in range(repeats):
        result["runs"]["wc"].append(contest.count_lines())
        result["runs"]["millrace"].append(contest.run_millrace())
    contest.verify("millrace")
    result["rows"]["millrace"] = contest.rows
    return result


def pipe(job: Job, dataset: Dataset, repeats: int) -> Result:
    """Each form of the pipe, in turn with the peer that was faster when they last ran."""
    contest, result = Contest(job, dataset), empty_result()
    contest.warm_cache()
    peer = min(PEERS, key=lambda name: rival(contest).latest_peer_run(name)["seconds"])
    cat: Command = ["cat", *contest.files]

    def run(form: str, stages: list[Command], locale: dict[str, str] | None = None) -> None:
        result["runs"][form].append(contest.run_pipe(stages, locale))
        contest.verify("pipe")

    for _ in range(repeats):
        run("files", contest.pipe_stages())
        result["runs"]["peer"].append(rival(contest).run_peer(peer))
        run("files in English", contest.pipe_stages(), english())
        run("cat", contest.pipe_stages(after_cat=True))
        run("cat in English", contest.pipe_stages(after_cat=True), english())
        run("driver", [cat, contest.run_command()])
        result["runs"]["wc"].append(as_one(pipeline([cat, ["wc", "-l"]], dataset.folder / "stdout")))
    run("in 64M", contest.pipe_stages(*MEMORY))
    result["rows"]["pipe"] = contest.rows
    return result


def pipe_scaling(job: Job, dataset: Dataset, repeats: int) -> Result:
    """The answer goes to `cksum`, as a disk would set the pace for job 18's. It is held against the driver's."""
    result = empty_result()
    summed = dataset.folder / "stdout"

    def summary(stages: list[Command]) -> tuple[Measure, list[str]]:
        taken = as_one(pipeline([*stages, ["cksum"]], summed))
        checksum, length = summed.read_text().split()
        return taken, [checksum if job.ordered else "any order", length]

    for size, scale in (("base", dataset.scale), ("tenfold", dataset.scale * GROWTH)):
        contest = Contest(job, replace(dataset, scale=scale))
        _, expected = summary([contest.run_command(*contest.files)])
        for _ in range(repeats):
            taken, found = summary(contest.pipe_stages(*MEMORY))
            if found != expected:
                raise Failure(f"pipe and millrace disagree at scale {scale:g}: cksum gives {found} and {expected}")
            result["runs"][size].append(taken)
        result["rows"][size] = int(expected[1])
    return result


def run_on_generator(contest: Contest) -> Measure:
    """Keeps neither the large table nor the answer on disk."""
    large, *small = contest.job.tables
    stages: list[Command] = [
        contest.dataset.generate_command(large),
        contest.run_command(*map(contest.dataset.table, small), "-", *MEMORY),
        ["wc", "-l"],
    ]
    counted = contest.dataset.folder / "stdout"
    taken = pipeline(stages, counted)[1]
    contest.rows = int(counted.read_text())
    # The generator is the slower of the two, so only our processor time says anything about us.
    taken["seconds"] = max(taken["cpu_seconds"], 0.01)
    return taken


def disk_is_short(job: Job, dataset: Dataset) -> bool:
    """The table, an answer and the spills can each be ten times the base table."""
    return shutil.disk_usage(dataset.folder).free < 3 * GROWTH * dataset.table(job.tables[0]).stat().st_size


def scaling(job: Job, dataset: Dataset, repeats: int, on_stdin: bool = False) -> Result:
    result = empty_result()
    on_stdin = on_stdin or disk_is_short(job, dataset)
    for size, scale in (("base", dataset.scale), ("tenfold", dataset.scale * GROWTH)):
        contest = Contest(job, replace(dataset, scale=scale))
        if on_stdin:
            result["runs"][f"{size} on stdin"] = [run_on_generator(contest) for _ in range(repeats)]
        else:
            contest.warm_cache()
            result["runs"][size] = [contest.run_millrace(*MEMORY) for _ in range(repeats)]
            contest.verify("millrace")
        result["rows"][size] = contest.rows
    return result


Section = Callable[[Job, Dataset, int], Result]

SECTIONS: dict[str, tuple[Section, str]] = {
    "main": (race, "grouped"),
    "pipe": (pipe, "grouped"),
    "pipe-scaling": (pipe_scaling, "grouped"),
    "shuffled": (race, "shuffled"),
    "parquet": (race, "parquet"),
    "json": (race, "jsonl"),
    "any-file": (race_on_any_file, "grouped"),
    "scaling": (scaling, "grouped"),
    "scaling-stdin": (lambda job, dataset, repeats: scaling(job, dataset, repeats, on_stdin=True), "grouped"),
    "quick": (quick, "grouped"),
    "quick-shuffled": (quick, "shuffled"),
    "quick-parquet": (quick, "parquet"),
}


def covers(section: str, job: Job) -> bool:
    if section == "any-file" or job.key in ANY_FILE:
        return section == "any-file" and job.key in ANY_FILE
    if section == "json":
        return job.number in JSON_JOBS
    return "scaling" not in section or job.tables[0] in SCALED_TABLES
