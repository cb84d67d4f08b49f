"""`millrace submit` on Hadoop's local mode."""

import os

import every_engine
from support import (
    ODD_NAME,
    Case,
    count_of,
    expected,
    fixtures,
    in_place,
    millrace,
    numbered_reviews,
    parts,
    quoted_line_breaks,
    run,
)


class Hadoop(every_engine.EveryEngine, Case):
    command = ("submit",)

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
        self.assertIn(b"--survey", script)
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
        self.write("out.millrace-old/part-00000", b"old\n")
        self.write("out.millrace-old/_SUCCESS", b"")
        self.failed(self.on_engine(14, *fixtures(14), "-o", self.folder / "out"), "back to", "--overwrite")
        self.assertEqual(parts(self.folder / "out"), b"old\n")

    def test_an_answer_that_did_not_arrive_is_an_error(self):
        work = self.folder / "work"
        script = f'#!/bin/sh\nhadoop "$@" && rm -rf {work}/*/main-output/$LOST\n'
        hadoop = self.write("hadoop", script.encode())
        hadoop.chmod(0o755)
        for lost, phrase in [("answer", "the tasks wrote 23 bytes"), ("notes", "no task told")]:
            options = ["--hadoop", hadoop, "--work-dir", work]
            self.failed(millrace("submit", 14, *fixtures(14), *options, env=os.environ | {"LOST": lost}), phrase)
