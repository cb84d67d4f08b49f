"""The test cluster's HDFS and YARN, through their commands. Nothing here is timed."""

import re
import subprocess
from pathlib import Path

from ..jobs import Job
from ..measure import Failure, measure

TABLES = "hdfs:///bench/tables"
ANSWERS = "hdfs:///bench/answers"


def table_folder(table: str) -> str:
    """A folder for each table, because SQL engines read folders."""
    return f"{TABLES}/{table}"


def table_file(table: str) -> str:
    return f"{table_folder(table)}/{table}.csv"


def answer_folder(job: Job) -> str:
    return f"{ANSWERS}/job{job.number}"


def ask(*command: str) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Failure(f"`{' '.join(command)}` ended with status {done.returncode}: {done.stderr.strip()[-500:]}")
    return done.stdout


def upload(table: str, file: Path) -> None:
    ask("hadoop", "fs", "-mkdir", "-p", table_folder(table), ANSWERS)
    ask("hadoop", "fs", "-put", file.as_uri(), table_file(table))


def fetch(folder: str, file: Path) -> None:
    """Part files in name order are the rows in order."""
    measure(["hadoop", "fs", "-cat", f"{folder}/[^_.]*"], file)


def remove(folder: str) -> None:
    ask("hadoop", "fs", "-rm", "-r", "-f", "-skipTrash", folder)


def kill_applications() -> None:
    """An application outlives its client, and would take the cores from the next contender."""
    listing = ask("yarn", "application", "-list", "-appStates", "NEW,NEW_SAVING,SUBMITTED,ACCEPTED,RUNNING")
    if running := re.findall(r"(?m)^\s*(application_\d+_\d+)", listing):
        ask("yarn", "application", "-kill", *running)
