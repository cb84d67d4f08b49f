"""The command that runs each case."""

import sys
from dataclasses import dataclass
from pathlib import Path

from bench.machine import cores

from .arguments import Settings
from .clients import with_engine
from .cluster import Cluster
from .options import words
from .parameters import follows
from .record import Case
from .ways import JOIN_JOB

Words = list[str | Path]
REDUCERS = 2
# The options come before the `--` and the files after it, all as arguments, so that the shell reads none of them.
PIPE = """
mapper=$1 reducer=$2 options=()
shift 2
while [ "$1" != -- ]; do options+=("$1"); shift; done
cat "$@" | "$mapper" "${options[@]}" | LC_ALL=C sort | "$reducer" "${options[@]}"
"""


@dataclass(frozen=True)
class Invocation:
    """A local run prints its answer, or if it is native leaves it in `folder`. One on a cluster leaves it there."""

    settings: Settings
    case: Case
    tables: dict[str, Path]
    folder: Path
    cluster: Cluster | None = None
    answers: str = ""
    """On a cluster, the URI of the folder in which the answer's folder appears."""

    @property
    def answer_name(self) -> str:
        return f"job{self.case.job.number}"

    @property
    def files(self) -> Words:
        """The small tables come first, so that they can be broadcast."""
        return [self.cluster.table_file(file) if self.cluster else file for file in reversed(self.tables.values())]

    @property
    def job_options(self) -> list[str]:
        return words(self.settings.options.for_job(self.case.job))

    def command(self) -> Words:
        way = self.case.way
        if way.platform is None:
            return self.without_an_engine()
        prefix = [] if self.cluster else with_engine(way.platform, only_fetched=bool(self.settings.cluster))
        own = self.native() if way.native else self.runner(way.platform)
        return [*prefix, *own, *self.site_options(), *words(self.settings.engine_options(way))]

    def without_an_engine(self) -> Words:
        binaries, way = self.settings.binaries, self.case.way
        mapper, reducer = (binaries / f"{role}_{self.answer_name}" for role in ("mapper", "reducer"))
        if way.engine == "driver":
            join = [f"--join={way.join}"] if way.join else []
            return [binaries / "millrace", "run", str(self.case.job.number), *self.job_options, *join, *self.files]
        if way.join == "broadcast":
            return [mapper, *self.job_options, "--side", self.tables["genres"], self.tables["ratings"]]
        return ["bash", "-o", "pipefail", "-c", PIPE, "pipe", mapper, reducer, *self.job_options, "--", *self.files]

    def runner(self, platform: str) -> Words:
        job, way = self.case.job, self.case.way
        command: Words = [self.settings.binaries / "millrace", "submit" if platform == "hadoop" else platform]
        command += [str(job.number), *self.files, *self.job_options]
        if all(option.name != "reducers" for option in self.settings.engine_options(way)):
            command.append(f"--reducers={REDUCERS}")
        if platform == "spark":
            command.append(f"--api={way.engine.removeprefix('spark-')}")
            command += [] if self.cluster else ["--master=local[*]"]
        if platform == "hadoop" and job.number in JOIN_JOB:
            command.append(f"--join={way.join or 'repartition'}")
        return [*command, f"--output={self.answers}/{self.answer_name}"] if self.cluster else command

    def native(self) -> Words:
        job, way = self.case.job, self.case.way
        command: Words = [sys.executable, "-m", "study.native"]
        command += ["rdd" if way.engine == "spark-rdd" else str(way.platform), self.folder]
        command += [*(f"{table}={file}" for table, file in self.tables.items()), f"--jobs={job.number}"]
        options = self.settings.options.changing_the_answer(job)
        command += [f"--option={name}={value}" for name, value in options.items() if follows(job, name)]
        if way.join in ("broadcast", "no-broadcast"):
            command.append(f"--{way.join}")
        if self.cluster:
            command += [f"--upload={table}={self.cluster.table_folder(file)}" for table, file in self.tables.items()]
            command.append(f"--answers={self.answers}")
        return command

    def site_options(self) -> list[str]:
        """How to reach the cluster. The user's own -D come later, and win."""
        settings, way = self.settings, self.case.way
        if way.cluster and way.platform == "hive" and settings.jdbc_url:
            return [f"--jdbc-url={settings.jdbc_url}"]
        if not way.cluster or way.platform != "spark":
            return []
        if way.cluster == "test":
            sizes = ["-Dspark.executor.instances=1", f"-Dspark.executor.cores={cores()}", "-Dspark.executor.memory=4g"]
        else:
            # Spark's default, in place of the native sessions' number, which suits this machine's cores.
            sizes = ["-Dspark.sql.shuffle.partitions=200"] if way.native else []
        return [f"--master={settings.master}", *sizes]
