"""The benchmark's sections: each turns a job into a Result, or raises Failure."""

import shutil
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import product

from .contest import PEERS, Contest, Result
from .dataset import Dataset
from .jobs import ANY_FILE, JOBS, Job
from .locales import english
from .machine import cores
from .measure import Command, Failure, Measure, as_one, pipeline

MEMORY = ("--memory", "64M")
SORT_MEMORY = ("-S", "64M", "--batch-size=64")
"""On a pipe, GNU sort takes about 8 MB and merges 16 files at a time, so gigabytes cost it several passes."""
GROWTH = 10
SCALED_TABLES = ("reviews", "ratings")
JSON_JOBS = (2, 4, 8)
REPARTITION_JOBS = (17, 18)
LARGEST_SHUFFLE = 18
"""The job that sends the most through `sort`."""


def empty_result() -> Result:
    return Result(runs=defaultdict(list), rows={})


def rival(contest: Contest) -> Contest:
    """What the peers run: for job 3, which they cannot express, job 6 on the same reviews."""
    return contest if contest.job.has_query else Contest(JOBS[6], contest.dataset)


def race(job: Job, dataset: Dataset, repeats: int, on_other_processors: bool = False) -> Result:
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
        if on_other_processors:
            result["runs"]["avx2"].append(contest.run_millrace(variables={"MILLRACE_SCANNER": "avx2"}))
            contest.verify("millrace")
            result["runs"]["one thread"].append(contest.run_millrace("--threads", "1"))
            contest.verify("millrace")
    result["rows"]["millrace"] = contest.rows
    result["threads"] = cores()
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


def grown(dataset: Dataset) -> Dataset:
    return replace(dataset, scale=dataset.scale * GROWTH)


def pipe_scaling(job: Job, dataset: Dataset, repeats: int) -> Result:
    """The answer goes to `cksum`, as a disk would set the pace for job 18's. It is held against the driver's."""
    result = empty_result()
    summed = dataset.folder / "stdout"

    def summary(stages: list[Command]) -> tuple[Measure, list[str]]:
        taken = as_one(pipeline([*stages, ["cksum"]], summed))
        checksum, length = summed.read_text().split()
        return taken, [checksum if job.ordered else "any order", length]

    # Ten times the prices would not stay in the page cache, so their file is named ten times.
    is_named_again = job.tables[0] == "prices"
    tenfold = Contest(job, dataset, copies=GROWTH) if is_named_again else Contest(job, grown(dataset))
    contests = {"base": Contest(job, dataset), "tenfold": tenfold}
    expected = {size: summary([contest.run_command(*contest.files)])[1] for size, contest in contests.items()}
    sorts: dict[str, Command] = {"": SORT_MEMORY}
    if job.number == LARGEST_SHUFFLE:
        sorts[" with default sort"] = ()
    for _, (label, sort_options), (size, contest) in product(range(repeats), sorts.items(), contests.items()):
        contest.count_lines()
        taken, found = summary(contest.pipe_stages(*MEMORY, sort_options=sort_options))
        if found != expected[size]:
            raise Failure(f"pipe and millrace disagree at the {size} size: cksum gives {found} and {expected[size]}")
        result["runs"][size + label].append(taken)
        result["rows"][size] = int(found[1])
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
    for size, tables in (("base", dataset), ("tenfold", grown(dataset))):
        contest = Contest(job, tables)
        if on_stdin:
            result["runs"][f"{size} on stdin"] = [run_on_generator(contest) for _ in range(repeats)]
        else:
            contest.warm_cache()
            for _ in range(repeats):
                result["runs"][size].append(contest.run_millrace(*MEMORY))
                if not job.ordered:
                    result["runs"][f"{size} write"].append(contest.write_plainly())
            contest.verify("millrace")
        result["rows"][size] = contest.rows
    return result


Section = Callable[[Job, Dataset, int], Result]

SECTIONS: dict[str, tuple[Section, str]] = {
    "main": (lambda job, dataset, repeats: race(job, dataset, repeats, on_other_processors=True), "grouped"),
    "pipe": (pipe, "grouped"),
    "large-join": (pipe, "large-genres"),
    "pipe-scaling": (pipe_scaling, "grouped"),
    "shuffled": (race, "shuffled"),
    "parquet": (race, "parquet"),
    "duckdb-parquet": (race, "duckdb-parquet"),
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
    if section == "large-join":
        return job.number in REPARTITION_JOBS
    return not section.startswith("scaling") or job.tables[0] in SCALED_TABLES
