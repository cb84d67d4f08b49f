"""The study's folder on a cluster: the uploaded tables and the answers. Nothing here is timed."""

import contextlib
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bench.measure import Failure

from .arguments import Settings
from .clients import CLIENTS, NOT_AVAILABLE, engine_version
from .limited import run_limited
from .native import join_parts, run_hive
from .native_request import scratch_database
from .options import ENGINE

TIDYING_SECONDS = 120


def engine_option(settings: Settings, name: str) -> list[str]:
    return [str(option.value) for option in settings.options.of_kind(ENGINE) if option.name == name]


def hadoop_fs(settings: Settings, *arguments: str, folder: Path | None = None) -> str:
    """Local files are named from `folder`, because Hadoop would read a path's odd characters as a URI's or a glob's."""
    own = [f"-D{setting}" for setting in engine_option(settings, "D")]
    done = subprocess.run(
        ["hadoop", "fs", *own, *arguments],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise Failure(f"`hadoop fs {' '.join(arguments)}` failed: {done.stderr.strip()[-500:]}")
    return done.stdout


def require_clients(settings: Settings) -> None:
    """A fetched engine must not stand in for the user's, as it would run on this machine."""
    platforms = {case.way.platform for case in settings.cases if case.way.platform}
    for platform in sorted(platforms | {"hadoop"}):
        name = "beeline" if platform == "hive" and settings.jdbc_url else CLIENTS[platform]
        if not shutil.which(name):
            raise Failure(
                f"CLUSTER=own needs your {name}, on PATH or under {platform.upper()}_HOME. "
                "Install it, leave its runs out of ENGINES, or use CLUSTER=test."
            )


def locate_work_dir(settings: Settings) -> tuple[str, str]:
    """The URI of the cluster's file system, and that of the folder in which the study may make its own."""
    given = engine_option(settings, "work-dir")
    work_dir = given[-1].rstrip("/") if given else "/tmp"
    has_scheme = re.match(r"\w+://[^/]*", work_dir)
    if not has_scheme and not work_dir.startswith("/"):
        raise Failure(f"--work-dir takes an absolute path or a URI, not {work_dir!r}.")
    if not re.fullmatch(r"[\w:/@.=+-]+", work_dir):
        raise Failure(
            f"--work-dir goes into SQL and globs, so it takes only letters, digits and :/@.=+-_, not {work_dir!r}."
        )
    usage = hadoop_fs(settings, "-df", f"{has_scheme[0] if has_scheme else ''}/")
    file_system = re.search(r"(?m)^(\w+):/+([^/\s]*)", usage)
    if not file_system:
        raise Failure(f"`hadoop fs -df` names no file system: {usage.strip()[-300:]}")
    if file_system[1] == "file" and not given:
        raise Failure(
            "CLUSTER=own, but your hadoop uses this machine's files. Set HADOOP_CONF_DIR, "
            'or name a folder that all nodes share with OPTS="--work-dir DIR".'
        )
    uri = f"{file_system[1]}://{file_system[2]}"
    return uri, work_dir if has_scheme else uri + work_dir


@dataclass(frozen=True)
class Cluster:
    settings: Settings
    folder: str
    """A URI."""

    def table_folder(self, file: Path) -> str:
        """A folder for each file, because SQL engines read folders."""
        return f"{self.folder}/tables/{file.name}"

    def table_file(self, file: Path) -> str:
        return f"{self.table_folder(file)}/{file.name}"

    def new_answer_folder(self) -> str:
        return f"{self.folder}/answers/{secrets.token_hex(8)}"

    def fetch(self, folder: str, answer: Path) -> None:
        with tempfile.TemporaryDirectory(dir=answer.parent) as local:
            hadoop_fs(self.settings, "-get", folder, "parts", folder=Path(local))
            join_parts(Path(local, "parts"), answer)

    def remove(self, folder: str) -> None:
        try:
            hadoop_fs(self.settings, "-rm", "-r", "-f", "-skipTrash", folder)
        except Failure as failure:
            print(f"study: {folder} is left on the cluster. {failure}", file=sys.stderr)

    def version(self, platform: str) -> str:
        if platform != "hive" or not self.settings.jdbc_url:
            return engine_version(platform, [])
        said = self.ask_hive("SELECT concat('Hive ', version())")
        found = re.search(r"\| Hive (\d[\w.-]*)", said)
        return found[1] if found else f"{NOT_AVAILABLE}: {said.strip()[-300:]}"

    def ask_hive(self, statement: str) -> str:
        with tempfile.TemporaryDirectory() as scratch:
            log = Path(scratch, "log")
            with log.open("w", encoding="utf-8") as said, contextlib.redirect_stderr(said):
                run_hive([statement], Path(scratch), {}, self.settings.jdbc_url)
            return log.read_text(encoding="utf-8")

    def stop_applications(self, log: Path) -> None:
        """One can outlive its client and slow the next run. Only those that the run's log announces are ours."""
        # As `millrace submit` does it, and Hive on MapReduce and on Tez. Spark's application ends with its driver.
        announced = r"(?m)(?:^millrace: +job|Starting Job = job|App id application)(_\d+_\d+)"
        numbers = re.findall(announced, log.read_text(encoding="utf-8", errors="replace"))
        # The yarn on PATH may be JavaScript's.
        yarn = Path(shutil.which("hadoop") or "hadoop").with_name("yarn")
        if numbers and yarn.exists():
            command = [str(yarn), "application", "-kill", f"application{numbers[-1]}"]
            run_limited(command, log.with_name("kill.out"), log.with_name("kill.log"), TIDYING_SECONDS)

    def drop_database(self, answers: str) -> None:
        """That of a native Hive run which did not reach its end. The test cluster's metastore ended with the run."""
        if self.settings.cluster == "own":
            self.ask_hive(f"DROP DATABASE IF EXISTS {scratch_database(answers)} CASCADE")


@contextlib.contextmanager
def uploaded(settings: Settings, work_dir: str, files: set[Path]) -> Iterator[Cluster]:
    """Hive's server may be another user, so for it the files lie open under a secret name that nobody can list."""
    root = f"{work_dir}/millrace-study-{secrets.token_hex(8)}"
    cluster = Cluster(settings, f"{root}/{secrets.token_hex(16)}")
    has_hive = any(case.way.platform == "hive" for case in settings.cases)
    outer, inner = (f"-Dfs.permissions.umask-mode={mask}" for mask in (("066", "000") if has_hive else ("077", "077")))
    hadoop_fs(settings, outer, "-mkdir", "-p", root)
    try:
        with tempfile.TemporaryDirectory() as staging:
            Path(staging, "study/answers").mkdir(parents=True)
            for file in files:
                link = Path(staging, "study/tables", file.name, file.name)
                link.parent.mkdir(parents=True)
                link.symlink_to(file)
            hadoop_fs(settings, inner, "-put", "study", cluster.folder, folder=Path(staging))
        yield cluster
    finally:
        # The test cluster's files end with it.
        if settings.cluster == "own":
            cluster.remove(root)
