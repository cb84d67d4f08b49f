"""The contenders, and the command with which each writes a job's answer to HDFS."""

import argparse
import os
from pathlib import Path

from study.native import Session, hive_answer, hive_command, spark_command

from ..jobs import Job
from ..machine import cores
from ..measure import Command
from . import hadoop, sql

WAYS = {
    "floor": "Floor",
    "python": "Python",
    "submit": "`submit`",
    "hive-native": "HiveQL",
    "hive": "`hive`",
    "spark-native": "Spark SQL",
    "spark-core": "`spark` core",
    "spark-sql": "`spark` sql",
}
STREAMING = Path(__file__).parent / "streaming"
# The jobs that have a Python pair, and the fields of its key.
PYTHON_KEY_FIELDS = {4: 2, 14: 1}


def parse_ways(text: str) -> list[str]:
    """Separated by spaces or commas; all of them when there is none."""
    asked = list(dict.fromkeys(text.replace(",", " ").split()))
    for way in asked:
        if way not in WAYS:
            raise argparse.ArgumentTypeError(f"no way is called {way!r}; choose from {', '.join(WAYS)}")
    return asked or list(WAYS)


def covers(way: str, job: Job) -> bool:
    if way == "python":
        return job.number in PYTHON_KEY_FIELDS
    return job.has_query or not way.endswith("-native")


def executor_settings() -> dict[str, str]:
    """One executor with every core, for all Spark contenders alike."""
    return {"spark.executor.instances": "1", "spark.executor.cores": str(cores()), "spark.executor.memory": "4g"}


def streaming(options: list[str], inputs: list[str], output: str) -> Command:
    (jar,) = Path(os.environ["HADOOP_HOME"]).glob("share/hadoop/tools/lib/hadoop-streaming-*.jar")
    files = [word for file in inputs for word in ("-input", file)]
    return ["hadoop", "jar", jar, *options, "-numReduceTasks", "1", *files, "-output", output]


def floor(inputs: list[str], output: str) -> Command:
    """Leaves a line count for each split."""
    return streaming(["-mapper", "wc -l", "-reducer", "cat"], inputs, output)


def python_pair(job: Job, inputs: list[str], output: str) -> Command:
    mapper, reducer = (STREAMING / f"{side}{job.number}.py" for side in ("mapper", "reducer"))
    options = ["-D", f"stream.num.map.output.key.fields={PYTHON_KEY_FIELDS[job.number]}"]
    options += ["-files", f"{mapper.as_uri()},{reducer.as_uri()}"]
    options += ["-mapper", f"python3 {mapper.name}", "-reducer", f"python3 {reducer.name}"]
    return streaming(options, inputs, output)


def native_hive(job: Job, scratch: Path) -> Command:
    answer = hive_answer(f"job{job.number}", sql.query(job), hadoop.ANSWERS)
    return hive_command([*sql.setup("hive", job), answer], scratch)


def native_spark(job: Job, scratch: Path) -> Command:
    queries = {f"job{job.number}": sql.query(job)}
    session = Session(setup=sql.setup("spark", job), queries=queries, answers=hadoop.ANSWERS, plans=False)
    return spark_command(session, scratch, "yarn", executor_settings())


def runner(way: str, job: Job, binaries: Path, inputs: list[str], output: str) -> Command:
    subcommand, _, api = way.partition("-")
    words: list[str | Path] = [binaries / "millrace", subcommand, str(job.number), *inputs, "-o", output]
    if subcommand == "spark":
        words += ["--master", "yarn", "--api", api]
        words += [word for name, value in executor_settings().items() for word in ("-D", f"{name}={value}")]
    return words


def command(way: str, job: Job, binaries: Path, scratch: Path) -> Command:
    """The native ways write their scripts to `scratch`."""
    inputs, output = [hadoop.table_file(table) for table in reversed(job.tables)], hadoop.answer_folder(job)
    match way:
        case "floor":
            return floor(inputs, output)
        case "python":
            return python_pair(job, inputs, output)
        case "hive-native":
            return native_hive(job, scratch)
        case "spark-native":
            return native_spark(job, scratch)
        case _:
            return runner(way, job, binaries, inputs, output)
