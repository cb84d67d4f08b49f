"""Runs the queries of scripts/sql, or the programs of scripts/rdd, in one Hive or Spark session."""

import json
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from bench.machine import ROOT, cores
from bench.peers.schema import COLUMNS

from .clients import add_homes_to_path, run_beeline
from .native_request import Request, parse_request, scratch_database
from .native_tables import form_of, header, in_file_order, in_its_folder, link_tables
from .parameters import Parameters, with_parameters

SQL = ROOT / "scripts/sql"
RDD = ROOT / "scripts/rdd"


class Session(TypedDict):
    """What spark/session.py runs."""

    setup: list[str]
    queries: dict[str, str]
    answers: str
    """The URI under which each query's rows get a folder."""
    plans: bool


def statements(name: str, data: str = "${data}", parameters: Parameters | None = None) -> list[str]:
    """A statement ends with a `;` at the end of a line. `data` is the URI of the folder of tables."""
    text = re.sub(r"(?m)^\s*--.*\n", "", (SQL / name).read_text(encoding="utf-8"))
    text = with_parameters(text, parameters or {}).replace("${data}", data)
    return [statement.strip() for statement in text.split(";\n") if statement.strip()]


def hive_answer(name: str, query: str, answers: str) -> str:
    """The statement that writes the query's rows to the folder `name` under the URI `answers`."""
    return (
        f"CREATE EXTERNAL TABLE {name} ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\t' STORED AS TEXTFILE\n"
        f"LOCATION '{answers}/{name}' AS\n{query}"
    )


def hive_command(script: list[str], scratch: Path) -> list[str]:
    (scratch / "session.sql").write_text(";\n".join(script) + ";\n", encoding="utf-8")
    return ["hive", "--hiveconf", "hive.root.logger=ERROR,console", "-f", str(scratch / "session.sql")]


def run_client(command: list[str], scratch: Path) -> int:
    return subprocess.run(command, cwd=scratch, stdout=sys.stderr, check=False).returncode


def run_hive(script: list[str], scratch: Path, settings: dict[str, str], jdbc_url: str) -> int:
    """The settings are arguments, because in the script a `;` would end one."""
    command = hive_command(script, scratch)
    options = [word for name, value in settings.items() for word in ("--hiveconf", f"{name}={value}")]
    return run_beeline(jdbc_url, options, Path(command[-1])) if jdbc_url else run_client(command + options, scratch)


def spark_submit(master: str, extra_settings: dict[str, str]) -> list[str]:
    settings = {
        "spark.log.level": "ERROR",
        # The session reads its instructions from this machine, and leaves its plans here.
        "spark.submit.deployMode": "client",
        "spark.sql.catalogImplementation": "in-memory",
        "spark.sql.ansi.enabled": "false",  # a failed cast gives NULL, as in Hive
        "spark.sql.shuffle.partitions": str(2 * cores()),
    } | extra_settings
    options = [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]
    return ["spark-submit", "--master", master, *options]


def spark_command(session: Session, scratch: Path, master: str, extra_settings: dict[str, str]) -> list[str]:
    (scratch / "session.json").write_text(json.dumps(session), encoding="utf-8")
    return [*spark_submit(master, extra_settings), str(SQL / "spark/session.py"), str(scratch)]


@dataclass(frozen=True)
class Launch:
    request: Request
    scratch: Path
    folders: dict[str, str]
    """The URI of each table's folder."""
    answers: str

    @property
    def form(self) -> str:
        return form_of(next(iter(self.request.inputs.values())))

    @property
    def master(self) -> str:
        return self.request.master or f"local[{cores()}]"

    def setup(self) -> list[str]:
        files = [f"{self.request.engine}/functions.sql", f"{self.request.engine}/{self.form}.sql", "views.sql"]
        setup = [statement for name in files for statement in statements(name)]
        if self.form == "csv":
            setup = [in_file_order(statement, self.request.inputs) for statement in setup]
        return [in_its_folder(statement, self.folders) for statement in setup]

    def queries(self) -> dict[str, str]:
        return {
            name: statements(f"jobs/job{task.job.number}.sql", parameters=task.parameters)[0]
            for name, task in self.request.tasks.items()
        }

    def hive(self) -> int:
        database = scratch_database(self.answers)
        script = [f"CREATE DATABASE {database}", f"USE {database}", *self.setup()]
        script += [hive_answer(name, query, self.answers) for name, query in self.queries().items()]
        script += [f"DROP DATABASE {database} CASCADE"]
        return run_hive(script, self.scratch, self.request.settings, self.request.jdbc_url)

    def spark(self) -> int:
        session = Session(setup=self.setup(), queries=self.queries(), answers=self.answers, plans=True)
        return run_client(spark_command(session, self.scratch, self.master, self.request.settings), self.scratch)

    def rdd(self) -> int:
        request = self.request
        session = {
            "folders": self.folders,
            "csv_columns": {table: header(table, file) for table, file in request.inputs.items() if self.form == "csv"},
            "programs": {
                name: {"job": task.job.number, "parameters": task.parameters} for name, task in request.tasks.items()
            },
            "answers": self.answers,
        }
        (self.scratch / "session.json").write_text(json.dumps(session), encoding="utf-8")
        with zipfile.ZipFile(self.scratch / "rdd.zip", "w", strict_timestamps=False) as package:
            for source in RDD.rglob("*.py"):
                package.write(source, source.relative_to(RDD.parent))
        program = ["--py-files", "rdd.zip", str(RDD / "session.py"), str(self.scratch)]
        return run_client([*spark_submit(self.master, request.settings), *program], self.scratch)


def join_parts(folder: Path, answer: Path) -> None:
    """Part files in name order are the rows in order."""
    with answer.open("wb") as whole:
        for part in sorted(folder.glob("[!._]*")):
            with part.open("rb") as rows:
                shutil.copyfileobj(rows, whole)


def run(request: Request) -> int:
    """Leaves NAME.tsv for each task, and from Spark SQL NAME.plan. Returns the engine's exit status."""
    with tempfile.TemporaryDirectory(prefix="millrace-sql.") as folder:
        scratch = Path(folder)
        if request.answers:
            # The tables that no task reads are declared all the same, on folders with nothing in them.
            folders = {table: f"{request.answers}/no-{table}" for table in COLUMNS} | request.uploads
        else:
            folders = link_tables(request.inputs, scratch)
        launch = Launch(request, scratch, folders, request.answers or scratch.as_uri())
        status = {"hive": launch.hive, "spark": launch.spark, "rdd": launch.rdd}[request.engine]()
        if status == 0:
            request.output.mkdir(parents=True, exist_ok=True)
            for plan in scratch.glob("*.plan"):
                shutil.copy(plan, request.output)
            for name in [] if request.answers else request.tasks:
                join_parts(scratch / name, request.output / f"{name}.tsv")
    return status


def leave(signal_number: int, _frame: object) -> None:
    """Unwinds, so that the scratch folder is removed; a second signal must not cut that short."""
    signal.signal(signal_number, signal.SIG_IGN)
    sys.exit(128 + signal_number)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, leave)
    add_homes_to_path()
    sys.exit(run(parse_request()))
