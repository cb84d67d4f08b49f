"""`millrace hive` and `plan --for hive`. Most tests share one HiveServer2, through beeline."""

import os

import every_engine
from support import Case, expected, fixtures, in_place, millrace, run

URL = os.environ["MILLRACE_JDBC_URL"]
TABLES = r"""
    CREATE DATABASE shop;
    CREATE TABLE shop.stars (note STRING, userId INT, movieId BIGINT, rating DOUBLE);
    INSERT INTO shop.stars VALUES ('a', 1, 10, 4.0), ('b', 2, 10, 3.0), ('c', 2, 11, NULL), ('d', 2, 12, 1.5);
    CREATE TABLE genres (movie_id INT, genre STRING);
    INSERT INTO genres VALUES (10, 'Tab\there'), (11, 'Unrated'), (12, 'Two\\"'), (13, NULL);
"""
TABLE_OPTIONS = ["--table", "ratings=shop.stars", "--columns", "note,userId,movieId,rating"]
TABLE_ANSWER = b'Tab here\t3.5\t1\nTwo\\"\t1.5\t1\n'


class Hive(every_engine.EveryEngine, Case):
    command = ("hive", "--jdbc-url", URL)

    def run_script(self, script, *options):
        return self.succeeded(
            run("hive", "-S", *options, "-f", self.write("job.hql", script), cwd=self.folder)
        )

    def test_the_user_s_own_tables(self):
        self.succeeded(run("beeline", "-u", URL, "-f", self.write("tables.hql", TABLES.encode())))
        self.assertEqual(self.succeeded(self.on_engine(15, *TABLE_OPTIONS)), TABLE_ANSWER)

    def test_a_site_that_forbids_add_jar_is_told_of_by_lines(self):
        refusal = "Error: Permission denied: user has no privileges for operation ADD"
        script = f'#!/bin/sh\nif grep -q "^ADD JAR" "$4"; then echo "{refusal}"; exit 2; fi\nexec beeline "$@"\n'
        strict = self.write("beeline", script.encode())
        strict.chmod(0o755)
        arguments = [14, *fixtures(14), "--client", strict]
        self.failed(self.on_engine(*arguments), refusal, "--by-lines")
        self.assertEqual(self.succeeded(self.on_engine(*arguments, "--by-lines")), expected(14))

    def test_a_dry_run_can_be_pasted_into_a_shell(self):
        script = self.succeeded(millrace(*self.command, 14, *fixtures(14), "--dry-run"))
        self.assertEqual(self.succeeded(run("sh", input=script)), expected(14))

    def test_jobs_1_and_17_broadcast(self):
        for job in (1, 17):
            result = self.on_engine(job, *in_place(*fixtures(job)), "--join", "broadcast", reducers=None)
            self.assertEqual(self.succeeded(result), expected(job))
            self.assertIn(b"survey step 1", result.stderr)

    def test_the_printed_plan_for_tables(self):
        script = self.succeeded(millrace("plan", 15, "--for", "hive", *TABLE_OPTIONS))
        self.assertEqual(self.run_script(TABLES.encode() + script), TABLE_ANSWER)

    def test_the_printed_plan_for_local_files(self):
        folder = self.awkward_folder()
        script = self.succeeded(millrace("plan", 8, "--for", "hive", folder))
        self.assertEqual(self.run_script(script), self.local_answer(8, folder))

    def test_the_printed_plan_for_a_variable(self):
        script = self.succeeded(millrace("plan", 14, "--for", "hive"))
        self.assertEqual(
            self.run_script(script, "--hivevar", f"input={in_place(*fixtures(14))[0]}"), expected(14)
        )
