"""What one session of native programs is asked to do, and the command line that says so."""

import argparse
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from bench.jobs import Job, parse_jobs
from bench.peers.schema import COLUMNS

from .native_tables import form_of
from .parameters import Parameters, follows, parameters


class Task(NamedTuple):
    job: Job
    parameters: Parameters


@dataclass(frozen=True)
class Request:
    engine: str
    """`hive`, `spark` for its SQL, or `rdd`."""
    output: Path
    inputs: dict[str, Path]
    tasks: dict[str, Task]
    """By the name of each one's answer."""
    settings: dict[str, str] = field(default_factory=dict)
    """For the engine."""
    answers: str = ""
    """The URI of a folder on a cluster. With one, the answers stay there, and only the plans reach `output`."""
    uploads: dict[str, str] = field(default_factory=dict)
    """With `answers`, the URI of the folder that holds a copy of each input."""
    master: str = ""
    jdbc_url: str = ""


def scratch_database(answers: str) -> str:
    """Named after the folder of the answers, so that whoever stops a run can also drop it."""
    return f"millrace_{hashlib.sha256(answers.encode()).hexdigest()[:32]}"


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} lacks its =")
    return name, value


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="study.native", description="Runs native programs in one session, and leaves OUTPUT/jobN.tsv for each."
    )
    parser.add_argument("engine", choices=["hive", "spark", "rdd"], help="HiveQL, Spark SQL or Spark's RDDs")
    parser.add_argument("output", type=Path)
    parser.add_argument("inputs", nargs="+", type=assignment, metavar="TABLE=FILE", help="all CSV, or all Parquet")
    parser.add_argument("--jobs", type=parse_jobs, default="", help="numbers or names (all but 3)")
    parser.add_argument("--no-broadcast", action="store_true", help="forbid Spark's optimiser to broadcast a table")
    parser.add_argument("--broadcast", action="store_true", help="make job 18's RDD program broadcast the genres")
    cluster = parser.add_argument_group("on a cluster")
    for group, flag, metavar, meaning in (
        (parser, "--option", "NAME=VALUE", "a job's option, such as top=3"),
        (parser, "-D", "NAME=VALUE", "a setting for the engine"),
        (cluster, "--upload", "TABLE=URI", "the folder that holds a copy of the table's file"),
    ):
        group.add_argument(flag, type=assignment, action="append", default=[], metavar=metavar, help=meaning)
    cluster.add_argument("--answers", default="", metavar="URI", help="the folder in which the answers stay")
    cluster.add_argument("--master", default="", metavar="URL", help="Spark's master (local)")
    cluster.add_argument("--jdbc-url", default="", metavar="URL", help="a HiveServer2, to reach with beeline")
    return parser


def request_from(args: argparse.Namespace) -> Request:
    inputs = {table: Path(file) for table, file in args.inputs}
    options, uploads = dict(args.option), dict(args.upload)
    jobs = [job for job in args.jobs if job.has_query]
    if not jobs:
        raise ValueError("job 3 has no native version")
    for table in {table for job in jobs for table in job.tables} | set(inputs):
        if table not in COLUMNS:
            raise ValueError(f"no table is called {table!r}")
        if table not in inputs or not inputs[table].is_file():
            raise ValueError(f"give {table}=FILE, with a file that exists")
    if len(set(map(form_of, inputs.values()))) > 1:
        raise ValueError("give all tables as CSV, or all as Parquet")
    if set(uploads) != (set(inputs) if args.answers else set()):
        raise ValueError("--answers and an --upload for each table go together")
    for option in options:
        if not any(follows(job, option) for job in jobs):
            raise ValueError(f"none of these jobs' native programs can follow {option}")
    tasks = {f"job{job.number}": Task(job, parameters(job, options)) for job in jobs}
    if args.broadcast:
        if args.engine != "rdd" or "job18" not in tasks:
            raise ValueError("--broadcast is for job 18's RDD program")
        tasks["job18"].parameters["broadcast"] = True
    settings = dict(args.D) | ({"spark.sql.autoBroadcastJoinThreshold": "-1"} if args.no_broadcast else {})
    return Request(args.engine, args.output, inputs, tasks, settings, args.answers, uploads, args.master, args.jdbc_url)


def parse_request() -> Request:
    parser = command_line()
    try:
        return request_from(parser.parse_args())
    except ValueError as problem:
        parser.error(str(problem))
