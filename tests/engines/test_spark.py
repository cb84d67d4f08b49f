"""`millrace spark` on local Spark."""

import every_engine
from support import Case, expected, fixtures, millrace, parts, run

SPARK = ("spark", "--master", "local[2]")


class Core(every_engine.FirstForm, Case):
    command = (*SPARK, "--api", "core")
    jobs = every_engine.ODD_JOBS
    jobs_in_steps = (1, 9, 11, 17)


class Sql(every_engine.SecondForm, Case):
    command = (*SPARK, "--api", "sql")
    jobs = every_engine.EVEN_JOBS
    jobs_in_steps = (6, 8, 12, 18)


class Driver(Case):
    def test_the_check_names_the_version(self):
        report = self.succeeded(millrace("check-cluster", *SPARK))
        self.assertRegex(report, rb"versions: Spark [34]\.\d.* at local\[2\], Hadoop \d")

    def test_a_dry_run_can_be_pasted_into_a_shell(self):
        options = ["--master", "local[1]", "-D", "spark.app.note=it's text", "--dry-run"]
        script = self.succeeded(millrace("spark", 18, *fixtures(18), "-o", self.folder / "out", *options))
        self.succeeded(run("sh", input=script))
        self.assert_answer(18, parts(self.folder / "out"), expected(18))
