"""`make study` with a cluster. FULL=1 adds the other engines, and a cluster that stands for the user's own."""

import csv
import os

from support import BIN, IS_FULL, ODD_NAME, ROOT, Case, run

WITH_ENGINE = ROOT / "scripts/engines/with-engine"
PASSWORD = "open-sesame"


class Study(Case):
    def study(self, *settings, prefix=()):
        self.output = self.folder / ODD_NAME
        make = ["make", "-s", "-o", "build", "study", f"BIN={BIN}", f"OUTPUT={self.output}", "SCALES=1", "JOBS=14"]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
        return run(*prefix, *make, "INPUT=fixtures/ratings.csv", *settings, cwd=ROOT, env=environment)

    def assert_ran_in_both_places(self, engines, cluster):
        with (self.output / "timings.csv").open() as file:
            runs = list(csv.DictReader(file))
        self.assertEqual({run["status"] for run in runs}, {"agrees"})
        places = {(run["engine"], run["cluster"]) for run in runs}
        self.assertEqual(places, {("driver", "")} | {(engine, place) for engine in engines for place in ("", cluster)})
        heading = "on the test cluster" if cluster == "test" else "on the cluster"
        self.assertIn(f"<small>{heading}</small>", (self.output / "report.html").read_text())


class OnTheTestCluster(Study):
    def test_runs_stand_beside_the_local_ones(self):
        others = ["hive", "hive-native", "spark-core", "spark-sql", "spark-native", "spark-rdd"]
        engines = ["hadoop", *others] if IS_FULL else ["hadoop"]
        self.succeeded(self.study("CLUSTER=test", f"ENGINES={' '.join(engines)}", "OPTS=--above 3.5 --reducers 1"))
        self.assert_ran_in_both_places(engines, "test")
        self.assertEqual("Spark: RDD against SQL" in (self.output / "report.html").read_text(), IS_FULL)

    def test_a_hadoop_in_local_mode_is_no_cluster(self):
        result = self.study("CLUSTER=own", "ENGINES=hadoop", prefix=[WITH_ENGINE, "hadoop"])
        self.failed(result, "your hadoop uses this machine's files")


if IS_FULL:

    class OnAnOwnCluster(Study):
        def test_a_server_runs_hive_and_nothing_is_left(self):
            script = f"""
                export HIVE_PASSWORD={PASSWORD}
                "$@" JDBC="$MILLRACE_JDBC_URL/;user=me;password=\\${{HIVE_PASSWORD}}" >&2 &&
                    hadoop fs -ls /studies &&
                    beeline --silent -u "$MILLRACE_JDBC_URL" -e 'SHOW DATABASES'
            """
            engines = ["hive", "hive-native", "spark-rdd"]
            options = "OPTS=--work-dir /studies --reducers 1 -D spark.executor.instances=1"
            prefix = [WITH_ENGINE, "hiveserver,yarn", "bash", "-c", script, "bash"]
            left = self.succeeded(self.study("CLUSTER=own", f"ENGINES={' '.join(engines)}", options, prefix=prefix))
            self.assert_ran_in_both_places(engines, "own")
            self.assertIn(b"default", left)
            self.assertNotIn(b"millrace", left)
            for file in self.output.rglob("*"):
                self.assertFalse(file.is_file() and PASSWORD.encode() in file.read_bytes(), file)
