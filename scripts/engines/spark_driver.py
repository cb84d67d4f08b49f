"""Runs a Millrace job on Spark. `millrace spark` writes the plan and submits this file with it.

Usage: spark-submit spark_driver.py PLAN.json
"""

from __future__ import annotations

import json
import os
import shlex
import sys
import traceback
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypedDict

from pyspark import SparkFiles  # type: ignore[import-not-found,unused-ignore]
from pyspark.sql import SparkSession  # type: ignore[import-not-found,unused-ignore]

# No record holds a CR, so one at the start of a line can mark a task's error message.
FAILURE = "\r"
WHOLE_FILE_BYTES = 1 << 50


class Stage(TypedDict):
    """One shuffle and the shell commands on either side. A map-only stage has no reducer."""

    label: str
    mapper: str
    reducer: str | None
    key_fields: int
    partition_fields: int
    reducers: int


class Plan(TypedDict):
    name: str
    api: str
    files: list[str]
    upload: str | None
    cluster_inputs: list[str]
    survey: list[Stage]
    survey_file: str
    stages: list[Stage]
    work: str
    keep: bool
    output: str | None
    overwrite: bool
    answer_file: str


class Refusal(Exception):
    """A failure whose message is all that the user needs."""


class Storage:
    """Hadoop's file systems as Spark is configured to see them, so no `hadoop` is needed."""

    def __init__(self, spark: Any) -> None:
        self.api = spark.sparkContext._jvm.org.apache.hadoop.fs
        self.conf = spark.sparkContext._jsc.hadoopConfiguration()

    def locate(self, name: str) -> tuple[Any, Any]:
        path = self.api.Path(name)
        return path.getFileSystem(self.conf), path

    def exists(self, name: str) -> bool:
        system, path = self.locate(name)
        return bool(system.exists(path))

    def require_input(self, pattern: str) -> None:
        system, path = self.locate(pattern)
        if not system.globStatus(path):
            raise Refusal(f"{pattern} is neither a local file nor on the cluster")
        if path.getName().startswith(("_", ".")):
            raise Refusal(f"Spark passes over names that start with _ or . so rename {pattern}")

    def make_work_folder(self, name: str, keep: bool) -> None:
        system, path = self.locate(name)
        system.mkdirs(path)
        system.setPermission(path, self.api.permission.FsPermission("700"))
        if not keep:
            # For when spark-submit is told to stop, and this script with it.
            system.deleteOnExit(path)

    def remove(self, name: str) -> None:
        system, path = self.locate(name)
        system.delete(path, True)

    def copy(self, source: str, target: str) -> None:
        self.api.FileUtil.copy(*self.locate(source), *self.locate(target), False, self.conf)

    def download_parts(self, folder: str, local: str) -> None:
        system, parts = self.locate(f"{folder}/part-*")
        target = self.api.FileSystem.getLocal(self.conf).getRawFileSystem()
        stream = target.create(self.api.Path(local))
        for part in system.globStatus(parts):
            source = system.open(part.getPath())
            source.transferTo(stream)
            source.close()
        stream.close()

    def check_output(self, output: str, overwrite: bool) -> bool:
        """Refuses an output that may not be replaced. Says whether there is one to replace."""
        if not self.exists(output):
            return False
        if not overwrite:
            raise Refusal(f"{output} exists; choose another folder, or add --overwrite")
        if not self.exists(f"{output}/_SUCCESS"):
            raise Refusal(f"{output} has no _SUCCESS, so it is no job's output; remove it yourself")
        return True

    def publish(self, answer: str, output: str, overwrite: bool) -> None:
        if self.check_output(output, overwrite):
            self.remove(output)
        source_system, source = self.locate(answer)
        system, target = self.locate(output)
        system.mkdirs(system.makeQualified(target).getParent())
        if not (source_system.getUri().equals(system.getUri()) and system.rename(source, target)):
            self.copy(answer, output)


def first_fields(line: str, count: int) -> str:
    return "\t".join(line.split("\t", count)[:count])


def fail_loudly(lines: Iterable[str]) -> Iterator[str]:
    """RDD.pipe feeds its process from a thread, and waits for ever if that thread raises."""
    try:
        yield from lines
    except Exception:  # noqa: BLE001
        traceback.print_exc()
        os._exit(1)


def raise_failure(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        if line.startswith(FAILURE):
            raise RuntimeError(line.replace(FAILURE, "\n"))
        yield line


class Core:
    """Records as an RDD of lines."""

    def __init__(self, spark: Any) -> None:
        self.context = spark.sparkContext
        is_local = self.context.master.startswith("local") and "cluster" not in self.context.master
        self.folder = SparkFiles.getRootDirectory() if is_local else "."

    def add_file(self, path: str) -> None:
        self.context.addFile(Path(path).as_uri())

    def read_clean(self, folder: str) -> Any:
        return self.context.textFile(folder)

    def from_table(self, lines: Any) -> Any:
        return lines.rdd.map(lambda row: row[0])

    def pipe(self, lines: Any, pipeline: str) -> Any:
        # RDD.pipe reports only an exit status, so the message comes back as a marked line.
        script = f"""
            set -o pipefail; exec 3>&1
            if notes=$({{ cd {shlex.quote(self.folder)} && {pipeline}; }} 2>&1 >&3)
            then [ -z "$notes" ] || echo "$notes" >&2
            else echo; printf '\\n%s' "$notes" | tr '\\n' '\\r'; exit 1
            fi"""
        command = shlex.join(["bash", "-c", script])
        piped = lines.mapPartitions(fail_loudly).pipe(command, checkCode=True)
        return piped.mapPartitions(raise_failure)

    def shuffle(self, lines: Any, stage: Stage) -> Any:
        key_fields, partition_fields = stage["key_fields"], stage["partition_fields"]

        def keyed(line: str) -> tuple[str, str]:
            key = first_fields(line, key_fields)
            return key, line[len(key) :]

        def partition(key: str) -> int:
            return zlib.crc32(first_fields(key, partition_fields).encode())

        # Python orders text by code point, which is the byte order of its UTF-8.
        ordered = lines.map(keyed).repartitionAndSortWithinPartitions(stage["reducers"], partition)
        return ordered.map("".join)

    def save(self, lines: Any, folder: str) -> None:
        lines.saveAsTextFile(folder)


class Sql:
    """Records as a table with the one column `line`."""

    def __init__(self, spark: Any) -> None:
        self.spark = spark

    def add_file(self, path: str) -> None:
        self.spark.sql(f"ADD FILE '{Path(path).as_uri()}'")

    def read_clean(self, folder: str) -> Any:
        return self.spark.read.text(folder).toDF("line")

    def from_table(self, lines: Any) -> Any:
        return lines

    def pipe(self, lines: Any, pipeline: str) -> Any:
        # As escapes, no character of the command can end the literal or name a variable.
        command = "".join(
            character if character.isalnum() or character in " -=./_|" else f"\\U{ord(character):08x}"
            for character in f"set -o pipefail; {pipeline}"
        )
        # No line holds a line feed, so this delimiter never splits one.
        whole_lines = r"ROW FORMAT DELIMITED FIELDS TERMINATED BY '\n'"
        query = f"SELECT TRANSFORM (line) USING '{command}' AS (line STRING) {whole_lines} FROM {{t}}"
        return self.spark.sql(query, t=lines)

    def shuffle(self, lines: Any, stage: Stage) -> Any:
        query = rf"""
            SELECT line FROM (
                SELECT /*+ REPARTITION({stage["reducers"]}, prefix) */ line, prefix FROM (
                    SELECT line, substring_index(line, '\t', {stage["partition_fields"]}) AS prefix
                    FROM {{t}}))
            SORT BY substring_index(line, '\t', {stage["key_fields"]})"""
        return self.spark.sql(query, t=lines)

    def save(self, lines: Any, folder: str) -> None:
        lines.write.text(folder, compression="none")


def read_raw(spark: Any, patterns: list[str]) -> Any:
    """Each file as one partition, in base64: Spark would replace bytes that are not UTF-8."""
    spark.conf.set("spark.sql.files.maxPartitionBytes", WHOLE_FILE_BYTES)
    spark.conf.set("spark.sql.files.openCostInBytes", WHOLE_FILE_BYTES)
    encoded = r"translate(base64(concat(CAST(value AS BINARY), X'0A')), '\r\n', '') AS line"
    return spark.read.text(patterns, lineSep="\n", recursiveFileLookup=True).selectExpr(encoded)


def run_stages(spark: Any, api: Core | Sql, plan: Plan, stages: list[Stage], folder: str) -> None:
    mapper = stages[0]["mapper"]
    mapped = []
    if plan["upload"]:
        mapped.append(api.pipe(api.read_clean(f"{plan['work']}/input"), mapper))
    if plan["cluster_inputs"]:
        raw = api.from_table(read_raw(spark, plan["cluster_inputs"]))
        mapped.append(api.pipe(raw, f"base64 -d | {mapper}"))
    lines = mapped[0].union(mapped[1]) if len(mapped) > 1 else mapped[0]

    for position, stage in enumerate(stages):
        if stage["reducer"]:
            next_mapper = [later["mapper"] for later in stages[position + 1 : position + 2]]
            pipeline = " | ".join([stage["reducer"], *next_mapper])
            lines = api.pipe(api.shuffle(lines, stage), pipeline)
    print(f"millrace: running {', '.join(stage['label'] for stage in stages)}", flush=True)
    api.save(lines, folder)


def run(spark: Any, storage: Storage, plan: Plan) -> None:
    work, output = plan["work"], plan["output"]
    if output:
        storage.check_output(output, plan["overwrite"])
    for pattern in plan["cluster_inputs"]:
        storage.require_input(pattern)
    api = Core(spark) if plan["api"] == "core" else Sql(spark)
    for path in plan["files"]:
        api.add_file(path)

    storage.make_work_folder(work, plan["keep"])
    if plan["upload"]:
        storage.copy(f"file://{plan['upload']}", f"{work}/input")
    if plan["survey"]:
        run_stages(spark, api, plan, plan["survey"], f"{work}/survey")
        storage.download_parts(f"{work}/survey", plan["survey_file"])
        api.add_file(plan["survey_file"])
    run_stages(spark, api, plan, plan["stages"], f"{work}/answer")
    if output:
        storage.publish(f"{work}/answer", output, plan["overwrite"])
    else:
        storage.download_parts(f"{work}/answer", plan["answer_file"])


def main() -> int:
    plan: Plan = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    spark = SparkSession.builder.appName(plan["name"]).getOrCreate()
    storage = Storage(spark)
    try:
        run(spark, storage, plan)
    except Refusal as refusal:
        print(f"millrace: error: {refusal}", flush=True)
        return 1
    finally:
        spark.stop()
        if not plan["keep"]:
            storage.remove(plan["work"])
    return 0


if __name__ == "__main__":
    sys.exit(main())
