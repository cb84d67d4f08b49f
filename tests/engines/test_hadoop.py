"""`millrace submit` on Hadoop's local mode."""

import os
import re

import every_engine
from support import (
    ODD_NAME,
    Case,
    count_of,
    expected,
    fixtures,
    foreign_binaries,
    in_place,
    millrace,
    numbered_reviews,
    parts,
    quoted_line_breaks,
    run,
)

RELAY_UNTIL_OLD_ANSWER_MOVES = rb"""
import os
while request := os.read(0, 1 << 16):
    os.write(1, request)
    if request.startswith(b"rename") and request.endswith(b".millrace-old\n"):
        break
"""


class Hadoop(every_engine.Everything, Case):
    command = ("submit",)
    jobs_in_steps = (3, 4, 5, 10, 13, 16, 19)

    def test_a_dry_run_can_be_pasted_into_a_shell(self):
        output = self.folder / ODD_NAME
        script = self.succeeded(millrace("submit", 18, *fixtures(18), "-o", output, "--dry-run"))
        self.assertFalse(output.exists())
        self.succeeded(run("sh", input=script))
        self.assert_answer(18, parts(output), expected(18))
        self.failed(run("sh", input=script))

    def test_a_dry_run_of_several_rounds_can_be_pasted(self):
        output = self.folder / "out"
        options = ["--parts", 2, "-o", output, "--dry-run"]
        script = self.succeeded(millrace("submit", 1, *in_place(*fixtures(1)), *options))
        self.assertIn(b"--first-pass", script)
        self.succeeded(run("sh", input=script))
        self.assertEqual(parts(output), expected(1))

    def test_counters_and_kept_folders(self):
        result = millrace("submit", 14, *fixtures(14), "--reducers", 4, "--keep", "--work-dir", self.folder)
        self.assert_answer(14, self.succeeded(result), expected(14))
        self.assertIn(b"rows read 17,", result.stderr)
        self.assertEqual(len(list(self.folder.glob("*/step-1/part-*"))), 4)

    def test_hadoop_s_own_settings_size_the_splits(self):
        reviews = self.write("breaks.csv", quoted_line_breaks())
        result = self.in_splits(8, [reviews], how=("-D", "fs.local.block.size=1000"))
        self.assertEqual(result.stdout, b"P0\t2011\t5.0\nP1\t2011\t5.0\n")
        self.assertEqual(count_of("mappers", result), 5)

    def test_many_small_files_take_few_tasks_and_two_jvms(self):
        for number in range(6000):
            self.write(f"many/{number:04}.csv", numbered_reviews([number]))
        starts = self.folder / "starts"
        hadoop = self.write("hadoop", f'#!/bin/sh\necho >>{starts}\nexec hadoop "$@"\n'.encode())
        hadoop.chmod(0o755)
        result = self.in_splits(8, [self.folder / "many"], how=("--hadoop", hadoop))
        self.assertLessEqual(count_of("mappers", result), 4)
        self.assertEqual(starts.read_text(), "\n\n")

    def test_paths_longer_than_a_variable_can_hold(self):
        deep = "/".join(["d" * 200] * 17)
        files = [self.write(f"{deep}/{number}.csv", numbered_reviews([number])) for number in range(42)]
        self.assertEqual(self.in_splits(8, files, how=["--by-lines"]).stdout.count(b"\n"), 42)
        unlimited = ["--by-lines", "-D", "stream.jobconf.truncate.limit=-1"]
        self.failed(self.on_engine(8, *in_place(*files), *unlimited), "Argument list too long")

    def test_parquet_is_split_by_row_group(self):
        plain = self.write("plain.csv", b"".join(b"%d,7,4.5,1\n" % (row % 999) for row in range(300_000)))
        self.succeeded(millrace("convert", "ratings", plain, "-o", self.folder / "ratings.parquet"))
        self.assertGreater(count_of("mappers", self.in_splits(14, [self.folder / "ratings.parquet"])), 1)

    def test_genres_that_a_broadcast_missed_are_joined(self):
        ratings, genres = (path.read_bytes() for path in fixtures(18))
        first, others = genres.split(b"\n", 1)
        rows = ratings.split(b"\n", 1)[1]
        files = [self.write("first.csv", first + b"\n"), self.write("large.csv", rows * 60 + others)]
        self.assertIn(b"another attempt", self.in_splits(18, files, how=()).stderr)

    def test_stdin_is_uploaded(self):
        result = millrace("submit", 14, "-", input=fixtures(14)[0].read_bytes())
        self.assertEqual(self.succeeded(result), expected(14))

    def test_an_answer_that_an_interrupted_run_moved_aside_is_recovered(self):
        output = self.write("out/part-00000", b"old\n").parent
        self.write("out/_SUCCESS", b"")
        relay = self.write("relay.py", RELAY_UNTIL_OLD_ANSWER_MOVES)
        hadoop = self.write("hadoop", f'#!/bin/sh\npython3 {relay} | hadoop "$@"\n'.encode())
        hadoop.chmod(0o755)
        result = self.on_engine(14, *fixtures(14), "-o", output, "--overwrite", "--hadoop", hadoop)
        self.failed(result, "A whole answer is in", "out.millrace-new")
        self.assertFalse(output.exists())
        self.failed(self.on_engine(14, *fixtures(14), "-o", output), "which an earlier run left", "--overwrite")
        self.assertEqual(parts(output), expected(14))
        self.assertEqual([path.name for path in self.folder.glob("out*")], ["out"])

    def test_the_check_names_what_it_found(self):
        report = self.succeeded(millrace("check-cluster", "hadoop")).decode()
        subjects = re.findall(r"(?m)^hadoop +ok +(.+?): ", report)
        self.assertEqual(subjects, ["client", "versions", "streaming jar", "work folder", "binaries", "trial job"])
        for options, line in [
            (["--streaming-jar", "/absent.jar"], "streaming jar: .*--streaming-jar"),
            (["--work-dir", "/dev/null/x"], "work folder: .*--work-dir"),
            (["--binaries", foreign_binaries(self.folder)], "binaries: .*s390x.*local mode"),
        ]:
            result = millrace("check-cluster", "hadoop", *options)
            self.assertEqual(result.returncode, 1)
            self.assertRegex(result.stdout.decode(), f"hadoop +FAILED +{line}")

    def test_an_answer_that_did_not_arrive_is_an_error(self):
        work = self.folder / "work"
        script = f'#!/bin/sh\nhadoop "$@" && rm -rf {work}/*/main-output/$LOST\n'
        hadoop = self.write("hadoop", script.encode())
        hadoop.chmod(0o755)
        for lost, phrase in [("answer", "the tasks wrote 23 bytes"), ("notes", "no task told")]:
            options = ["--hadoop", hadoop, "--work-dir", work]
            self.failed(millrace("submit", 14, *fixtures(14), *options, env=os.environ | {"LOST": lost}), phrase)
