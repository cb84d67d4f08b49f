"""`millrace spark` on local Spark. It runs under spark-submit, whose JVM most tests share."""

import unittest

import every_engine
from support import ROOT, Case, expected, fixtures, millrace, parts, run

SHARED = ("spark", "--spark-submit", ROOT / "tests/engines/shared-spark-submit")


class Core(every_engine.EveryEngine, Case):
    command = (*SHARED, "--api", "core")


class Sql(every_engine.EveryEngine, Case):
    command = (*SHARED, "--api", "sql")


class OwnJvm(Case):
    def test_a_dry_run_can_be_pasted_into_a_shell(self):
        options = ["--master", "local[1]", "-D", "spark.app.note=it's text", "--dry-run"]
        script = self.succeeded(millrace("spark", 18, *fixtures(18), "-o", self.folder / "out", *options))
        self.succeeded(run("sh", input=script))
        self.assert_answer(18, parts(self.folder / "out"), expected(18))


if __name__ == "__main__":
    unittest.main()
