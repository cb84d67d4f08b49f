"""The runners on a real HDFS and YARN, and what happens there when things go wrong."""

import re
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

from support import (
    BIN,
    IS_FULL,
    TIME_LIMIT,
    Case,
    expected,
    fixtures,
    malformed_row,
    millrace,
    reordered_windows_text,
    run,
    streaming_jar,
)

ONE_ATTEMPT = ["-D", "mapreduce.map.maxattempts=1", "-D", "mapreduce.reduce.maxattempts=1"]
SPARK = ["spark", "--master", "yarn", "-D", "spark.executor.instances=1"]
COMMANDS = [["submit"], ["hive"], [*SPARK, "--api", "core"], [*SPARK, "--api", "sql"]]


class Yarn(Case):
    def tearDown(self):
        self.assertNotIn(b"-work", run("hadoop", "fs", "-ls", "/tmp").stdout, "work folders are removed")

    def on_hdfs(self, name, content):
        self.succeeded(run("hadoop", "fs", "-put", self.write(name, content), f"/{name}"))
        return f"hdfs:///{name}"

    def test_several_splits_and_reducers_into_a_folder(self):
        options = ["--reducers", 3, "-D", "mapreduce.job.maps=3", "-o", "/out/11", "--verbose"]
        result = millrace("submit", 11, *fixtures(11), *options)
        self.succeeded(result)
        self.assertGreater(int(re.search(rb"number of splits:(\d+)", result.stderr)[1]), 2)
        self.assertEqual(self.succeeded(run("hadoop", "fs", "-cat", "/out/11/*")), expected(11))

    def test_a_table_on_hdfs_is_broadcast(self):
        ratings, genres = fixtures(18)
        result = millrace("submit", 18, ratings, self.on_hdfs("genres.csv", genres.read_bytes()))
        self.assert_answer(18, self.succeeded(result), expected(18))
        self.assertIn(b"map-only", result.stderr)

    def test_reordered_columns_on_hdfs(self):
        reviews = self.on_hdfs("windows.csv", reordered_windows_text())
        result = millrace("submit", 8, reviews, "--reducers", 1, *ONE_ATTEMPT)
        self.assertEqual(self.succeeded(result), "THÉ\t2011\t4.0\n".encode())

    def test_published_folders_on_hdfs(self):
        layouts = fixtures(10)[0].with_name("layouts")
        prices = self.folder / "prices"
        for kind in ("yahoo", "partitions"):
            shutil.copytree(layouts / kind, prices / kind)
        self.write("prices/yahoo/ASH.csv._COPYING_", (layouts / "yahoo/OAK.csv").read_bytes())
        self.succeeded(run("hadoop", "fs", "-mkdir", "-p", self.folder))
        self.succeeded(run("hadoop", "fs", "-put", prices, layouts / "delta", self.folder))
        for command in COMMANDS if IS_FULL else COMMANDS[1::2]:
            with self.subTest(command=command):
                result = millrace(*command, 10, f"hdfs://{prices}", "--counters")
                self.assertEqual(self.succeeded(result), self.local_answer(10, prices))
                for note in millrace("run", 10, prices, "--counters").stderr.splitlines():
                    self.assertIn(note, re.sub(rb"hdfs://(localhost:8020)?", b"", result.stderr))
                self.failed(millrace(*command, 14, f"hdfs://{self.folder}/delta"), "Delta Lake", "Export it")

    def test_killed_tasks_leave_the_answer_unchanged(self):
        # A first attempt prints half of its records; then its process, or its whole task, is killed.
        cut_short = """case $mapreduce_task_attempt_id in *_000000_0)
            $real "$@" >all && head -c $(($(wc -c <all) / 2)) all; kill -KILL {};; esac"""
        binaries = self.wrapped_binaries(18, cut_short.format("$$"), cut_short.format("$PPID $$"))
        result = millrace("submit", 18, *fixtures(18), *binaries, "--join", "repartition", "--reducers", 2)
        self.assert_answer(18, self.succeeded(result), expected(18))
        self.assertIn(b"_m_000000_0 failed", result.stderr)
        self.assertIn(b"_r_000000_0 failed", result.stderr)

    def test_a_malformed_row_is_named_without_logs_or_retries(self):
        result = millrace("submit", 8, self.on_hdfs("bad.csv", malformed_row()))
        self.failed(result, "bad.csv, line 402", "five", "--skip-bad")
        self.assertNotIn(b"attempt", result.stderr)

    def test_a_failed_task_s_message_comes_from_the_logs(self):
        binaries = self.wrapped_binaries(8, mapper='set -- "$@" --no-such-option')
        result = millrace("submit", 8, *fixtures(8), *binaries, *ONE_ATTEMPT)
        self.failed(result, "mapper_job8: ", "--no-such-option")
        self.assertNotIn(b"running the step again", result.stderr)

    def test_a_header_in_the_first_part_holds_for_the_others(self):
        self.write("parts/xaa", b"movieId,userId,rating,timestamp\n10,1,5.0,1\n11,1,4.0,1\n")
        self.write("parts/xab", b"12,2,1.0,1\n13,2,2.0,1\n")
        self.succeeded(run("hadoop", "fs", "-put", self.folder / "parts", "/parts"))
        for command in COMMANDS if IS_FULL else COMMANDS[:1]:
            with self.subTest(command=command):
                result = millrace(*command, 14, "hdfs:///parts", "--counters")
                self.assertEqual(self.succeeded(result), b"50.0\t1\t2\n")
                self.assertIn(b"5 rows read: 4 used", result.stderr)

    def test_a_reducer_s_message_comes_without_logs_too(self):
        binaries = self.wrapped_binaries(18, reducer='set -- "$@" --no-such-option')
        hadoop = self.write("bin/hadoop", b'#!/bin/sh\nexec hadoop "$@"\n')
        no_logs = self.write("bin/yarn", b"#!/bin/sh\necho 'LogAggregationType: AGGREGATED'\n")
        for script in (hadoop, no_logs):
            script.chmod(0o755)
        options = ["--join", "repartition", "--reducers", 1, "--hadoop", hadoop, *ONE_ATTEMPT]
        result = millrace("submit", 18, fixtures(18)[0], *binaries, *options)
        self.failed(result, "running the step again", "reducer_job18: ", "--no-such-option")

    def test_ctrl_c_kills_the_job(self):
        binaries = self.wrapped_binaries(4, mapper="sleep 600")
        command = [BIN / "millrace", "submit", "4", *fixtures(4), *binaries, "--verbose"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as client:
            running = next(line for line in client.stderr if "Running job: " in line)
            client.send_signal(signal.SIGINT)
            client.communicate(timeout=TIME_LIMIT)
        self.assertEqual(client.returncode, -signal.SIGINT)
        application = running.split()[-1].replace("job", "application")
        self.assertIn(
            b"Final-State : KILLED", self.succeeded(run("yarn", "application", "-status", application))
        )

    def test_a_task_without_output_outlasts_the_timeout(self):
        # On a busy machine, a task of Hive's can take over 20 seconds to start the binary.
        timeout = ["-D", "mapreduce.task.timeout=50000", "-D", "mapreduce.task.timeout.check-interval-ms=500"]
        # The mapper has all its input, but has to wait for the end of it.
        slow = self.wrapped_binaries(14, mapper='{ cat; sleep 70; } | $real "$@"; exit')
        job = [14, self.on_hdfs("slow.csv", fixtures(14)[0].read_bytes()), "--whole-files", *slow]
        silent = ["-mapper", "sh -c 'cat; sleep 70'", "-reducer", "NONE", "-input", job[1], "-output", "/silent"]
        commands = [
            [BIN / "millrace", "submit", *job, *timeout, *ONE_ATTEMPT],
            [BIN / "millrace", "hive", *job, *timeout, *ONE_ATTEMPT],
            ["hadoop", "jar", streaming_jar(), *timeout, *ONE_ATTEMPT, "-D", "mapreduce.job.maps=1", *silent],
        ]
        with ThreadPoolExecutor() as pool:
            submit, hive, control = pool.map(lambda command: run(*command), commands)
        self.assertEqual([self.succeeded(submit), self.succeeded(hive)], [expected(14)] * 2)
        self.assertIn(b"failedMaps:1", control.stderr)

    def test_a_copy_that_fails_leaves_the_old_answer(self):
        self.write("old/part-00000", b"old\n")
        self.write("old/_SUCCESS", b"")
        self.succeeded(run("hadoop", "fs", "-mkdir", "/full"))
        self.succeeded(run("hadoop", "fs", "-put", self.folder / "old", "/full/out"))
        # From a work folder on another file system, the answer has to be copied.
        local = ["-D", "mapreduce.framework.name=local", "--work-dir", f"file://{self.folder}"]
        arguments = ["submit", 14, *fixtures(14), *local, "-o", "/full/out", "--overwrite"]
        self.succeeded(run("hadoop", "dfsadmin", "-setSpaceQuota", 10, "/full"))
        self.failed(millrace(*arguments), "stays as it was", "quota")
        self.assertEqual(self.succeeded(run("hadoop", "fs", "-cat", "/full/*/*")), b"old\n")
        self.succeeded(run("hadoop", "dfsadmin", "-clrSpaceQuota", "/full"))
        self.succeeded(millrace(*arguments))
        self.assertEqual(self.succeeded(run("hadoop", "fs", "-cat", "/full/*/*")), expected(14))
