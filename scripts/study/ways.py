"""The ways in which the study runs a job, and the command for each."""

import sys
from dataclasses import dataclass
from pathlib import Path

from bench.jobs import JOBS, Job
from bench.machine import ROOT

WITH_ENGINE = ROOT / "scripts/engines/with-engine"
REDUCERS = "2"
PIPE = 'cat "${@:3}" | "$1/mapper_job$2" | LC_ALL=C sort | "$1/reducer_job$2"'

ALL_JOBS = frozenset(JOBS)
SQL_JOBS = frozenset(job.number for job in JOBS.values() if job.has_query)
MOVIE_JOBS = frozenset(range(13, 19))
JOIN_JOB = frozenset({18})


@dataclass(frozen=True)
class Way:
    engine: str
    """What ENGINES selects."""
    label: str
    jobs: frozenset[int] = ALL_JOBS
    twist: str = ""
    """How this differs from the engine's plain run: `parquet`, `broadcast` or `no-broadcast`."""

    @property
    def key(self) -> str:
        return f"{self.engine}-{self.twist}" if self.twist else self.engine

    @property
    def native(self) -> bool:
        return self.engine.endswith("-native")

    @property
    def platform(self) -> str | None:
        """What has to be installed or fetched."""
        return None if self.engine in ("driver", "pipe") else self.engine.partition("-")[0]


# The driver comes first: every other answer is held against its answer.
WAYS = {
    way.key: way
    for way in (
        Way("driver", "millrace run"),
        Way("pipe", "Pipe"),
        Way("hadoop", "Hadoop Streaming"),
        Way("hive", "Hive TRANSFORM"),
        Way("spark-core", "Spark Core pipe"),
        Way("spark-sql", "Spark SQL TRANSFORM"),
        Way("hive-native", "Native HiveQL", SQL_JOBS),
        Way("spark-native", "Native Spark SQL", SQL_JOBS),
        Way("driver", "millrace run, Parquet", MOVIE_JOBS, "parquet"),
        Way("hive-native", "Native HiveQL, Parquet", MOVIE_JOBS, "parquet"),
        Way("spark-native", "Native Spark SQL, Parquet", MOVIE_JOBS, "parquet"),
        Way("pipe", "Mapper alone, broadcast", JOIN_JOB, "broadcast"),
        Way("hadoop", "Hadoop Streaming, broadcast", JOIN_JOB, "broadcast"),
        Way("spark-native", "Native Spark SQL, broadcast off", JOIN_JOB, "no-broadcast"),
    )
}
ENGINES = list(dict.fromkeys(way.engine for way in WAYS.values()))


def command(way: Way, job: Job, tables: dict[str, Path], binaries: Path, folder: Path) -> list[str | Path]:
    """A native run leaves its answer in `folder`; all others print theirs."""
    millrace, number, files = binaries / "millrace", str(job.number), list(reversed(tables.values()))
    if way.engine == "driver":
        return [millrace, "run", number, *files]
    if way.key == "pipe-broadcast":
        return [binaries / f"mapper_job{number}", "--side", tables["genres"], tables["ratings"]]
    if way.platform is None:
        return ["bash", "-o", "pipefail", "-c", PIPE, "pipe", binaries, number, *files]

    words: list[str | Path] = [WITH_ENGINE, way.platform]
    if way.native:
        words += [sys.executable, "-m", "study.native", way.platform, folder]
        words += [*(f"{table}={file}" for table, file in tables.items()), "--jobs", number]
        return [*words, "--no-broadcast"] if way.twist == "no-broadcast" else words
    words += [millrace, "submit" if way.platform == "hadoop" else way.platform, number, *files, "--reducers", REDUCERS]
    if way.platform == "spark":
        words += ["--api", way.engine.removeprefix("spark-"), "--master", "local[*]"]
    if way.platform == "hadoop" and job.number in JOIN_JOB:
        words += ["--join", way.twist or "repartition"]
    return words
