"""The binaries under a `hadoop jar` command that the user typed."""

import re
import shutil

from support import (
    BIN,
    JOBS,
    ROOT,
    Case,
    expected,
    fixtures,
    options_of,
    parts,
    quoted_line_breaks,
    reordered_windows_text,
    run,
    streaming_jar,
)

JAR = ROOT / "scripts/connector/millrace.jar"
SMALL_SPLITS = "fs.local.block.size=1500"


class ByHand(Case):
    def stream(self, job, inputs, *settings, in_blocks=False):
        output = self.folder / "out"
        shutil.rmtree(output, ignore_errors=True)
        mapper, reducer = f"mapper_job{job}", f"reducer_job{job}"
        result = run(
            "hadoop",
            "jar",
            streaming_jar(),
            *(f"-D{setting}" for setting in settings),
            *(["-libjars", JAR] if in_blocks else []),
            "-files",
            f"{BIN / mapper},{BIN / reducer}",
            *(["-inputformat", "millrace.BlockInputFormat"] if in_blocks else []),
            "-mapper",
            " ".join([mapper, *options_of(job)]),
            "-reducer",
            " ".join([reducer, *options_of(job)]),
            "-input",
            ",".join(map(str, inputs)),
            "-output",
            output,
            cwd=self.folder,
        )
        result.stdout = parts(output) if result.returncode == 0 else b""
        return result

    def test_every_job_with_no_further_flag(self):
        for job in JOBS:
            with self.subTest(job=job):
                self.assert_answer(job, self.succeeded(self.stream(job, fixtures(job))), expected(job))

    def test_an_unsafe_split_fails_with_the_flag_that_mends_it(self):
        for name, content in [
            ("breaks.csv", quoted_line_breaks()),
            ("windows.csv", reordered_windows_text()),
        ]:
            with self.subTest(file=name):
                reviews = self.write(name, content)
                refused = self.stream(8, [reviews], SMALL_SPLITS)
                self.failed(refused, "mapper_job8: ")
                flag = re.search(r"-D (\S+minsize=\d+)", refused.stderr.decode(errors="replace"))[1]
                answer = self.succeeded(self.stream(8, [reviews], SMALL_SPLITS, flag))
                self.assertEqual(answer, self.local_answer(8, reviews))

    def test_a_line_break_in_printed_text_fails_with_the_flag_that_mends_it(self):
        movies = self.write("movies.csv", b'1,"Two\r\nlines",s,2001-01-01,90,10,20,1\n')
        self.failed(self.stream(13, [movies]), "textinputformat.record.delimiter")
        answer = self.succeeded(self.stream(13, [movies], "textinputformat.record.delimiter=\n"))
        self.assertEqual(answer, self.local_answer(13, movies))

    def test_the_jar_splits_what_lines_cannot(self):
        swapped, rows = reordered_windows_text().split(b"\r\n", 1)
        long = self.write("long.csv", swapped + b"\r\n" + rows * 800)
        small = [self.write("breaks.csv", quoted_line_breaks()), self.write("windows.csv", reordered_windows_text())]
        for files, splits in [(small, SMALL_SPLITS), ([long], "fs.local.block.size=700000")]:
            result = self.stream(8, files, splits, in_blocks=True)
            self.assertEqual(self.succeeded(result), self.local_answer(8, *files))
            self.assertGreater(int(re.search(rb"number of splits:(\d+)", result.stderr)[1]), 3)

    def test_several_reducers_are_refused(self):
        self.failed(self.stream(4, fixtures(4), "mapreduce.job.reduces=2"), "millrace submit 4")
