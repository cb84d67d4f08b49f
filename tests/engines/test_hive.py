"""`millrace hive` and `plan --for hive`. Most tests share one HiveServer2, through beeline."""

import os
import re

import every_engine
from support import BIN, Case, expected, fixtures, in_place, millrace, parts, run

URL = os.environ["MILLRACE_JDBC_URL"]
TABLES = r"""
    CREATE DATABASE shop;
    CREATE TABLE shop.stars (note STRING, userId INT, movieId BIGINT, rating DOUBLE);
    INSERT OVERWRITE TABLE shop.stars VALUES ('a', 1, 10, 4.0), ('b', 2, 10, 3.0), ('c', 2, 11, NULL), ('d', 2, 12, 1.5);
    CREATE VIEW timed AS SELECT userId user_id, movieId movie_id, rating, 7 `timestamp` FROM shop.stars;
    CREATE TABLE genres (movie_id INT, genre STRING);
    INSERT OVERWRITE TABLE genres VALUES (10, 'Tab\there'), (11, 'Unrated'), (12, 'Two\\"'), (13, NULL);
"""
TABLE_OPTIONS = ["--table", "ratings=shop.stars", "--columns", "note,userId,movieId,rating"]
TABLE_ANSWER = b'Tab here\t3.5\t1\nTwo\\"\t1.5\t1\n'


class OnAnyEngine:
    """What holds on MapReduce and on Tez."""

    command = ("hive", "--jdbc-url", URL)

    def run_script(self, script, *options):
        """Tez prints its progress on stdout."""
        printed = self.succeeded(run("hive", "-S", *options, "-f", self.write("job.hql", script), cwd=self.folder))
        return re.sub(rb"(?m)^\d{4}-\d\d-\d\d .*\n", b"", printed)

    def test_the_user_s_own_tables(self):
        self.succeeded(run("beeline", "-u", URL, "-f", self.write("tables.hql", TABLES.encode())))
        self.assertEqual(self.succeeded(self.on_engine(15, *TABLE_OPTIONS)), TABLE_ANSWER)
        by_user = ["--table", "table=shop.stars", "--by", "userId", "--of", "rating"]
        self.assertEqual(self.succeeded(self.on_engine(20, *by_user)), b"1\t1\t4\t4.0\t4\t4\n2\t3\t4.5\t2.25\t1.5\t3\n")
        # Two tables make a UNION ALL.
        output = self.folder / "out"
        self.succeeded(self.on_engine(18, "--table", "ratings=timed", "-o", output))
        self.assertEqual(sorted(line.split(b"\t")[0] for line in parts(output).splitlines()), [b"10", b"10", b"12"])

    def test_jobs_1_and_17_broadcast(self):
        for job in (1, 17):
            result = self.on_engine(job, *in_place(*fixtures(job)), "--join", "broadcast", reducers=None)
            self.assertEqual(self.succeeded(result), expected(job))
            self.assertIn(b"first pass step 1", result.stderr)

    def test_the_printed_plan_for_tables(self):
        script = self.succeeded(millrace("plan", 15, "--for", "hive", *TABLE_OPTIONS))
        self.assertEqual(self.run_script(TABLES.encode() + script), TABLE_ANSWER)


class Hive(OnAnyEngine, every_engine.FirstForm, Case):
    jobs = every_engine.ODD_JOBS
    jobs_in_steps = (7, 15)

    def client(self, script):
        path = self.write("client", f"#!/bin/sh\n{script}\n".encode())
        path.chmod(0o755)
        return ["--client", path]

    def test_the_old_shell(self):
        self.assertEqual(self.succeeded(self.on_engine(14, *fixtures(14), command=["hive"])), expected(14))

    def test_beeline_as_hive_without_a_server_is_told_of_the_url(self):
        result = self.on_engine(14, *fixtures(14), *self.client('exec beeline "$@"'), command=["hive"])
        self.failed(result, "This hive is Beeline", "--jdbc-url")

    def test_beeline_runs_from_a_terminal(self):
        ours, terminal = os.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, terminal)
        result = run("setsid", "--ctty", "--wait", BIN / "millrace", *self.command, 14, *fixtures(14), stdin=terminal)
        self.assertEqual(self.succeeded(result), expected(14))

    def test_what_a_site_forbids_is_named(self):
        hook = "org.apache.hadoop.hive.ql.security.authorization.plugin.DisallowTransformHook"
        for setting, phrase in [
            (f"hive.exec.pre.hooks={hook}", "forbids TRANSFORM"),
            ("hive.security.command.whitelist=set", "forbids ADD FILE"),
            ("hive.security.authenticator.manager=x", "forbids a SET"),
        ]:
            self.failed(self.on_engine(14, *fixtures(14), "-D", setting), phrase)

    def test_a_site_that_forbids_add_jar_is_told_of_by_lines(self):
        # From this statement on, the server takes no ADD.
        strict = 'sed -i "s/^ADD JAR/SET hive.security.command.whitelist=set;\\n&/" "$4"; exec beeline "$@"'
        arguments = [14, *fixtures(14), *self.client(strict)]
        self.failed(self.on_engine(*arguments), "Insufficient privileges", "--by-lines")
        self.assertEqual(self.succeeded(self.on_engine(*arguments, "--by-lines")), expected(14))

    def test_a_setting_longer_than_a_variable_can_hold(self):
        # Each is twelve times the one before, as Beeline takes minutes over one long line.
        long = ["-D", "a=" + "x" * 1000, "-D", "b=" + "${hiveconf:a}" * 12, "-D", "c=" + "${hiveconf:b}" * 12]
        self.assertEqual(self.succeeded(self.on_engine(14, *fixtures(14), *long, reducers=None)), expected(14))
        self.failed(self.on_engine(14, *fixtures(14), *long, "-D", "hive.script.operator.truncate.env=false"))

    def test_only_an_empty_table_gives_an_empty_answer(self):
        tables = "CREATE TABLE unrated (user_id INT, rating INT); CREATE VIEW rated AS SELECT 1 user_id, 5 rating;\n"
        self.succeeded(run("beeline", "-u", URL, "-f", self.write("tables.hql", tables.encode())))
        self.assertEqual(self.succeeded(self.on_engine(14, "--table", "unrated")), b"")
        losing = self.client(f'beeline "$@" && rm -f {self.folder}/work/*/*/main-output/*/*')
        self.failed(self.on_engine(14, "--table", "rated", *losing), "has rows but no task")

    def test_a_password_reaches_beeline_and_no_log_or_command_line(self):
        seen = self.folder / "seen"
        client = self.client(f'echo "$* $BEELINE_URL_MILLRACE" >{seen}; exec beeline "$@"')
        arguments = [14, *fixtures(14), *client, "--verbose"]
        for address in (URL, "jdbc:hive2://localhost:1"):
            url = f"{address}/;user=me;password="
            result = millrace("hive", "--jdbc-url", url + "${WORD}", *arguments, env=os.environ | {"WORD": "sesame"})
            self.assertEqual(result.stdout, expected(14) if address == URL else b"")
            self.assertIn(b";user=me;password=***", result.stderr)
            self.assertEqual(b"Check the server's address" in result.stderr, address != URL)
            self.assertNotIn(b"sesame", result.stderr)
            self.assertRegex(seen.read_text(), rf"^-u millrace -f \S+ {url}sesame$")

    def test_a_dry_run_can_be_pasted_into_a_shell(self):
        url = f"{URL}/;user=me;password=sesame"
        script = self.succeeded(millrace("hive", "--jdbc-url", url, 14, *fixtures(14), "--dry-run"))
        self.assertNotIn(b"sesame", script)
        pasted = run("sh", input=script, env=os.environ | {"MILLRACE_JDBC_PASSWORD": "sesame"})
        self.assertEqual(self.succeeded(pasted), expected(14))

    def test_the_printed_plan_for_local_files(self):
        folder = self.awkward_folder()
        script = self.succeeded(millrace("plan", 8, "--for", "hive", folder))
        self.assertEqual(self.run_script(script), self.local_answer(8, folder))

    def test_the_printed_plan_for_a_variable(self):
        script = self.succeeded(millrace("plan", 14, "--for", "hive"))
        self.assertEqual(
            self.run_script(script, "--hivevar", f"input={in_place(*fixtures(14))[0]}"), expected(14)
        )
