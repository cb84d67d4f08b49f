"""Runs the native queries of scripts/sql in one Hive or Spark session, and leaves OUTPUT/jobN.tsv for each."""

import argparse
import csv
import json
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path
from typing import TypedDict

from bench.jobs import Job, parse_jobs
from bench.machine import ROOT, cores
from bench.peers.schema import COLUMNS, known_name

SQL = ROOT / "scripts/sql"


class Session(TypedDict):
    """What spark/session.py runs."""

    setup: list[str]
    queries: dict[str, str]
    answers: str
    """The URI under which each query's rows get a folder."""
    plans: bool


def statements(name: str, data: str) -> list[str]:
    """A statement ends with a `;` at the end of a line. `data` is the URI of the folder of tables."""
    text = re.sub(r"(?m)^\s*--.*\n", "", (SQL / name).read_text(encoding="utf-8"))
    text = text.replace("${data}", data)
    return [statement.strip() for statement in text.split(";\n") if statement.strip()]


def header(table: str, file: Path) -> list[str | None]:
    """The CSV file's columns in order, with None for one that the table does not know."""
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as text:
        names = [known_name(table, cell) for cell in next(csv.reader(text), [])]
    if sum(name is not None for name in names) > 1:
        return names
    if len(names) not in (0, len(COLUMNS[table])):
        raise SystemExit(f"{file} has neither a header nor the columns of {table}; `millrace convert` makes it fit.")
    return list(COLUMNS[table])


def in_file_order(statement: str, inputs: dict[str, Path]) -> str:
    """Engines read CSV by position, so a table's columns follow its file's. Absent ones come last and are NULL."""
    found = re.search(r"TABLE (\w+)_file \((.*?)\)", statement, re.DOTALL)
    if not found or found[1] not in inputs:
        return statement
    declared: dict[str | None, str] = dict(zip(COLUMNS[found[1]], found[2].split(","), strict=True))
    present = [declared.pop(name, f"ignored{n} STRING") for n, name in enumerate(header(found[1], inputs[found[1]]))]
    return statement.replace(found[2], ",".join([*present, *declared.values()]))


def link_tables(inputs: dict[str, Path], scratch: Path) -> None:
    """Engines read folders. Links also keep the user's file names out of the SQL."""
    for table in COLUMNS:
        (scratch / "data" / table).mkdir(parents=True)
    for table, file in inputs.items():
        (scratch / "data" / table / "rows").symlink_to(file.resolve(strict=True))


def hive_answer(name: str, query: str, answers: str) -> str:
    """The statement that writes the query's rows to the folder `name` under the URI `answers`."""
    return (
        f"CREATE EXTERNAL TABLE {name} ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\t' STORED AS TEXTFILE\n"
        f"LOCATION '{answers}/{name}' AS\n{query}"
    )


def hive_command(script: list[str], scratch: Path) -> list[str]:
    (scratch / "session.sql").write_text(";\n".join(script) + ";\n", encoding="utf-8")
    return ["hive", "--hiveconf", "hive.root.logger=ERROR,console", "-f", str(scratch / "session.sql")]


def run_hive(setup: list[str], queries: dict[str, str], scratch: Path) -> int:
    database = f"millrace_{uuid.uuid4().hex}"
    answers = [hive_answer(name, query, scratch.as_uri()) for name, query in queries.items()]
    script = [f"CREATE DATABASE {database}", f"USE {database}", *setup, *answers, f"DROP DATABASE {database} CASCADE"]
    return subprocess.run(hive_command(script, scratch), cwd=scratch, stdout=sys.stderr, check=False).returncode


def spark_command(session: Session, scratch: Path, master: str, extra_settings: dict[str, str]) -> list[str]:
    settings = {
        "spark.log.level": "ERROR",
        "spark.sql.catalogImplementation": "in-memory",
        "spark.sql.ansi.enabled": "false",  # a failed cast gives NULL, as in Hive
        "spark.sql.shuffle.partitions": str(2 * cores()),
    } | extra_settings
    (scratch / "session.json").write_text(json.dumps(session), encoding="utf-8")
    options = [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]
    return ["spark-submit", "--master", master, *options, str(SQL / "spark/session.py"), str(scratch)]


def run_spark(setup: list[str], queries: dict[str, str], scratch: Path, broadcast: bool) -> int:
    session = Session(setup=setup, queries=queries, answers=scratch.as_uri(), plans=True)
    settings = {} if broadcast else {"spark.sql.autoBroadcastJoinThreshold": "-1"}
    command = spark_command(session, scratch, f"local[{cores()}]", settings)
    return subprocess.run(command, cwd=scratch, stdout=sys.stderr, check=False).returncode


def collect(job: Job, scratch: Path, output: Path) -> None:
    """Part files in name order are the rows in query order."""
    name = f"job{job.number}"
    with (output / f"{name}.tsv").open("wb") as answer:
        for part in sorted((scratch / name).glob("[!._]*")):
            with part.open("rb") as rows:
                shutil.copyfileobj(rows, answer)
    if (scratch / f"{name}.plan").exists():
        shutil.copy(scratch / f"{name}.plan", output)


def leave(signal_number: int, _frame: object) -> None:
    """Unwinds, so that the scratch folder is removed; a second signal must not cut that short."""
    signal.signal(signal_number, signal.SIG_IGN)
    sys.exit(128 + signal_number)


def main() -> int:
    signal.signal(signal.SIGTERM, leave)
    parser = argparse.ArgumentParser(prog="study.native", description=__doc__)
    parser.add_argument("engine", choices=["hive", "spark"])
    parser.add_argument("output", type=Path)
    parser.add_argument("inputs", nargs="+", metavar="TABLE=FILE", help="all CSV, or all Parquet")
    parser.add_argument("--jobs", type=parse_jobs, default="", help="numbers or names (all but 3)")
    parser.add_argument("--no-broadcast", action="store_true", help="forbid Spark's optimiser to broadcast a table")
    args = parser.parse_args()
    inputs = {table: Path(file) for table, _, file in (item.partition("=") for item in args.inputs)}
    jobs = [job for job in args.jobs if job.has_query]
    if not jobs:
        parser.error("job 3 has no SQL version")
    for table in {table for job in jobs for table in job.tables} | set(inputs):
        if table not in COLUMNS:
            parser.error(f"no table is called {table!r}")
        if table not in inputs or not inputs[table].is_file():
            parser.error(f"give {table}=FILE, with a file that exists")
    form, *others = {"parquet" if file.suffix == ".parquet" else "csv" for file in inputs.values()}
    if others:
        parser.error("give all tables as CSV, or all as Parquet")

    with tempfile.TemporaryDirectory(prefix="millrace-sql.") as folder:
        scratch = Path(folder)
        link_tables(inputs, scratch)
        data = (scratch / "data").as_uri()
        files = [f"{args.engine}/functions.sql", f"{args.engine}/{form}.sql", "views.sql"]
        setup = [statement for name in files for statement in statements(name, data)]
        if form == "csv":
            setup = [in_file_order(statement, inputs) for statement in setup]
        queries = {f"job{job.number}": statements(f"jobs/job{job.number}.sql", data)[0] for job in jobs}
        if args.engine == "hive":
            status = run_hive(setup, queries, scratch)
        else:
            status = run_spark(setup, queries, scratch, not args.no_broadcast)
        if status == 0:
            args.output.mkdir(parents=True, exist_ok=True)
            for job in jobs:
                collect(job, scratch, args.output)
    return status


if __name__ == "__main__":
    sys.exit(main())
