"""Two workers and a HiveServer2 that share no files and no user with the client."""

import os
import subprocess
import time
from pathlib import Path

from support import (
    BIN,
    IS_FULL,
    ROOT,
    TIME_LIMIT,
    Case,
    expected,
    fixtures,
    foreign_binaries,
    millrace,
    run,
)

URL = os.environ["MILLRACE_JDBC_URL"]
NODES = Path(os.environ["MILLRACE_SCRATCH"]) / "nodes"
# A lost worker's shuffle port refuses connections, and Hadoop would keep trying for minutes.
IMPATIENT = [
    "mapreduce.reduce.shuffle.connect.timeout=1000",
    "mapreduce.task.timeout=20000",
    "mapreduce.task.timeout.check-interval-ms=1000",
]
SPARK = ["spark", "--master", "yarn", "-D", "spark.executor.instances=2"]


def settings(*pairs):
    return [word for pair in pairs for word in ("-D", pair)]


def holds_map_output(worker):
    cache = NODES / f"worker{worker}{os.environ['MILLRACE_SCRATCH']}/hadoop/nm-local-dir/usercache"
    names = [name for _, _, names in os.walk(cache) for name in names]
    return any(name == "file.out" or name.startswith("shuffle_") for name in names)


class Workers(Case):
    def tearDown(self):
        self.assertNotIn(b"millrace-", self.hadoop_fs("-ls", "/tmp").replace(b"millrace-engine", b""))

    def hadoop_fs(self, *words):
        return self.succeeded(run("hadoop", "fs", *words))

    def beeline_as_hive(self):
        """As in Hive 4, where beeline-site.xml names the server."""
        hive = self.write("hive", f'#!/bin/sh\nexec beeline -u {URL} "$@"\n'.encode())
        hive.chmod(0o755)
        return ["hive", "--client", hive]

    def assert_outlives_a_worker(self, *command):
        """A worker is killed as soon as it holds map output. With FULL, job 1 broadcasts its first pass's answer."""
        stop_words = self.write("stop.txt", b"coffee\n")
        options = [1, *fixtures(1), "--stop-words", stop_words]
        join = "broadcast" if IS_FULL else "repartition"
        words = [BIN / "millrace", *command, *options, "--join", join, "--reducers", 2]
        while holds_map_output(1) or holds_map_output(2):
            time.sleep(0.1)
        with open(self.folder / "said", "w+b") as said:
            client = subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE, stderr=said)
            while not (holders := [worker for worker in (1, 2) if holds_map_output(worker)]):
                self.assertIsNone(client.poll(), (self.folder / "said").read_text())
                time.sleep(0.05)
            self.succeeded(run("worker", "kill", holders[0]))
            answer, _ = client.communicate(timeout=TIME_LIMIT)
        run("rm", "-rf", NODES / f"worker{holders[0]}")
        self.succeeded(run("worker", "start", holders[0]))
        self.assertEqual(client.returncode, 0, (self.folder / "said").read_text())
        self.assertEqual("(broadcast)" in (self.folder / "said").read_text(), IS_FULL)
        self.assertEqual(answer, self.local_answer(*options))
        self.assertNotEqual(answer, expected(1))

    def test_hadoop_outlives_a_worker(self):
        self.assert_outlives_a_worker("submit", *settings(*IMPATIENT))

    def test_hive_on_tez_outlives_a_worker(self):
        self.assert_outlives_a_worker(*self.beeline_as_hive(), *settings("tez.runtime.shuffle.connect.timeout=1000"))

    def test_spark_outlives_a_worker(self):
        for api in ["sql", "core"] if IS_FULL else ["core"]:
            self.assert_outlives_a_worker(*SPARK, "--api", api)

    def test_a_node_has_its_own_user_and_files(self):
        script = 'id -un; for path; do [ ! -e "$path" ] || echo "$path"; done'
        paths = [ROOT / "Cargo.toml", BIN / "millrace", self.folder, NODES / "worker1", "/usr"]
        seen = run(ROOT / "scripts/engines/node", "probe", "sh", "-c", script, "sh", *paths)
        self.assertEqual(self.succeeded(seen), b"nobody\n/usr\n")

    def test_a_server_of_another_user_delivers_a_folder(self):
        options = ["-D", "hive.execution.engine=mr", "-o", "/user/out", "--keep", "--work-dir", "/user/kept"]
        self.succeeded(millrace("hive", "--jdbc-url", URL, 18, *fixtures(18), *options))
        self.assertIn(b" nobody ", self.hadoop_fs("-ls", "/user/out"))
        self.assert_answer(18, self.hadoop_fs("-cat", "/user/out/*"), expected(18))
        stranger = os.environ | {"HADOOP_USER_NAME": "stranger"}
        self.assertIn(b"Permission denied", run("hadoop", "fs", "-ls", "-R", "/user/kept", env=stranger).stderr)

    def test_spark_without_a_shared_work_folder_fails(self):
        self.hadoop_fs("-put", fixtures(14)[0], "/user/ratings.csv")
        result = millrace(*SPARK, 14, "hdfs:///user/ratings.csv", "--work-dir", "file:///tmp")
        self.failed(result, "share the file system of --work-dir")

    def test_binaries_for_another_machine_get_advice(self):
        options = ["--binaries", foreign_binaries(self.folder), *settings("mapreduce.map.maxattempts=1")]
        result = millrace("check-cluster", "hadoop", *options)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout.decode(), r"(?s)FAILED +trial job: .*Linux on s390x.*--binaries DIR")
