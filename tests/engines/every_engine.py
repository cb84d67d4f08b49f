"""The promises that hold on every engine. A suite mixes these in and gives `command`."""

import bz2
import re
import zipfile

from support import (
    HEADER,
    IS_FULL,
    JOBS,
    ODD_NAME,
    count_of,
    expected,
    fixtures,
    in_place,
    malformed_row,
    millrace,
    numbered_reviews,
    options_of,
    parts,
    quoted_line_breaks,
    reordered_windows_text,
)

SECOND_ATTEMPT = b"another attempt"


class Essentials:
    """What rests most on how an engine carries commands and bytes."""

    command = ()
    jobs = JOBS
    # These get several reducers, and so a launch for each step. The others run as one launch.
    jobs_in_steps = ()

    def on_engine(self, job, *arguments, command=None, reducers=3):
        work = self.folder / "work"
        work.mkdir(exist_ok=True)
        shape = ["--reducers", reducers] if reducers else []
        result = millrace(*(command or self.command), job, *shape, "--work-dir", work, *arguments)
        self.assertEqual(list(work.iterdir()), [], "intermediate folders are removed")
        return result

    def in_splits(self, job, paths, *options, how=("--split-size", "1500")):
        """Asserts the local verdict from one launch, with the files read in place."""
        result = self.on_engine(job, *in_place(*paths), *options, "--counters", *how, reducers=None)
        self.assert_same_verdict(job, result, *paths, *options, "--counters")
        return result

    def assert_like_local(self, job, paths, *options, given_as=lambda *paths: paths):
        answer = self.succeeded(self.on_engine(job, *given_as(*paths), *options))
        self.assert_answer(job, answer, self.local_answer(job, *paths, *options))
        return answer

    def test_every_job(self):
        for job in self.jobs:
            with self.subTest(job=job):
                reducers = 3 if IS_FULL or job in self.jobs_in_steps else None
                result = self.on_engine(job, *in_place(*fixtures(job)), *options_of(job), reducers=reducers)
                self.assert_answer(job, self.succeeded(result), expected(job))

    def every_kind_of_file(self):
        folder = self.awkward_folder()
        rows = reordered_windows_text().split(b"\r\n", 1)[1]
        (folder / "windows.csv.part2").write_bytes(rows)
        (folder / "with-title.csv").write_bytes(b"Reviews of 2011\n" + malformed_row() + malformed_row())
        (folder / "utf16.csv").write_bytes((HEADER + numbered_reviews(range(3))).decode().encode("utf-16"))
        (folder / "x.csv.bz2").write_bytes(b"".join(bz2.compress(numbered_reviews([row])) for row in range(40)))
        with zipfile.ZipFile(folder / "z.zip", "w") as archive:
            archive.writestr("reviews.csv", quoted_line_breaks())
            archive.writestr("README", "About these reviews")
        plain = self.write("plain.csv", HEADER + numbered_reviews(range(5)))
        self.succeeded(millrace("convert", "reviews", plain, "-o", folder / "reviews.parquet"))
        return folder

    def test_every_kind_of_file_is_read_in_place_in_one_attempt(self):
        result = self.in_splits(8, [self.every_kind_of_file()], "--skip-bad")
        self.assertIn("THÉ\t2011\t4.0".encode(), result.stdout)
        self.assertIn(b"with-title.csv, line 806", result.stderr)
        self.assertGreater(count_of("mappers", result), 20)
        self.assertNotIn(SECOND_ATTEMPT, result.stderr)

    def test_parts_are_even_and_in_order(self):
        reviews = self.write("reviews.csv", HEADER + numbered_reviews(range(900)))
        output = self.folder / "out"
        self.succeeded(self.on_engine(8, reviews, "--parts", 4, "-o", output))
        self.assertEqual(parts(output), self.local_answer(8, reviews))
        sizes = [part.stat().st_size for part in sorted(output.glob("part-*"))]
        self.assertEqual(sizes, [sum(sizes) // 4] * 4)

    def test_a_line_break_in_printed_text_read_in_place(self):
        movies = self.write("movies.csv", b'1,"Two\r\nlines\rhere \x1e\x1fs\x1f",s,2001-01-01,90,10,20,1\n')
        self.assert_like_local(13, [movies], given_as=in_place)

    def test_option_values_stay_text(self):
        genre = ODD_NAME + " ${x} `id` \\ * -- %s"
        genres = self.write("genres.csv", '1,"{}"\n2,Drama\n'.format(genre.replace('"', '""')).encode())
        movies = self.write("movies.csv", b"1,A,two words,2001-01-01,,,,\n2,B,one,2001-01-01,,,,\n")
        self.assertEqual(
            self.assert_like_local(16, [genres, movies], "--genre", genre), b"2000-2004\t2.0\t1\n"
        )


class EveryEngine(Essentials):
    def test_awkward_local_files(self):
        stop_words = self.write(f"{ODD_NAME}.txt", b"stopword\n")
        options = ["--join=repartition", "--words=spaces", "--top=20", "--stop-words", stop_words]
        answer = self.assert_like_local(1, [self.awkward_folder()], *options)
        self.assertIn(b"a\\N\t1\twords\x01z", answer)
        self.assertIn("THÉ\t60\tcafé".encode(), answer)
        self.assertNotIn(b"stopword", answer)

    def test_every_kind_of_file_is_read_by_lines(self):
        result = self.in_splits(8, [self.every_kind_of_file()], "--skip-bad", how=["--by-lines"])
        self.assertIn("THÉ\t2011\t4.0".encode(), result.stdout)

    def test_a_wrong_guess_costs_a_second_attempt(self):
        swapped, rows = reordered_windows_text().split(b"\r\n", 1)
        first = self.write("in/a.csv", HEADER + numbered_reviews(range(400)) + swapped + b"\n")
        result = self.in_splits(8, [first, self.write("in/b.csv", rows)], how=())
        self.assertIn("THÉ\t2011\t4.0".encode(), result.stdout)
        self.assertEqual(result.stderr.count(SECOND_ATTEMPT), 1)

    def test_an_answer_without_order_is_dealt_into_parts(self):
        output = self.folder / "out"
        genres = self.write("genres.csv", b"7,Drama\n")
        ratings = self.write("ratings.csv", b"".join(b"%d,7,4.5,1\n" % user for user in range(3000)))
        result = self.on_engine(18, *in_place(ratings, genres), "--parts", 3, "-o", output)
        self.succeeded(result)
        self.assertIn(b"broadcast", result.stderr)
        self.assert_answer(18, parts(output), self.local_answer(18, ratings, genres))
        lines = [len(part.read_bytes().splitlines()) for part in output.glob("part-*")]
        self.assertEqual([round(count / 1000, 1) for count in lines], [1, 1, 1])

    def test_no_rows_give_no_answer(self):
        files = [self.write("header.csv", HEADER), self.write("empty.csv", b"")]
        self.assertEqual(self.succeeded(self.on_engine(4, *files)), b"")

    def test_a_malformed_row_is_named_by_its_line_in_the_file(self):
        result = self.in_splits(8, [self.write("bad.csv", malformed_row())], how=("--split-size", "6000"))
        self.failed(result, "mappers: 3", "bad.csv, line 402", "five", "--skip-bad")
        self.assertNotIn(SECOND_ATTEMPT, result.stderr)


class Everything(EveryEngine):
    """Adds what rests on the client and the binaries, which every engine shares."""

    def test_json_lines_are_split(self):
        line = '{{"asin": "P{}", "overall": 4, "unixReviewTime": 1300000000{}}}\n'
        lines = "".join(line.format(row % 7, ', "vote": "2"' * (row % 2)) for row in range(100))
        result = self.in_splits(8, [self.write("reviews.json", lines.encode())])
        self.assertEqual(len(self.succeeded(result).splitlines()), 7)
        self.assertGreater(count_of("mappers", result), 3)

    def test_a_table_of_any_columns_is_split(self):
        rows = b"".join(b'2025-0%d-01,"Shop\n%d",%d.5\n' % (row % 3 + 1, row % 7, row) for row in range(200))
        files = [self.write("in/part-0", b"Day,Shop name,Sum\n" + rows), self.write("in/part-1", rows)]
        result = self.in_splits(20, files, "--by", "shop name,month:day", "--of", "sum", "--top", 5)
        self.assertEqual(len(self.succeeded(result).splitlines()), 5)
        self.assertGreater(count_of("mappers", result), 3)

    def test_no_usable_row_fails_as_it_does_locally(self):
        rows = self.write("bad.csv", b"1,10,four,5\n" * 3)
        self.failed(self.in_splits(14, [rows], "--skip-bad"), "no row was usable")

    def test_one_busy_movie_is_spread_over_the_reducers(self):
        genres = self.write("genres.csv", b"7,Drama\n")
        ratings = self.write("ratings.csv", b"".join(b"%d,7,4.5,1\n" % user for user in range(3000)))
        result = self.on_engine(18, ratings, genres, "--join", "repartition", reducers=5)
        self.assert_same_verdict(18, result, ratings, genres)
        sizes = re.search(rb"shuffled (\d+) bytes to 5 tasks; the largest task took (\d+)", result.stderr)
        self.assertLess(int(sizes[2]), int(sizes[1]) / 4)

    def test_a_reducer_s_refusal_is_the_local_one(self):
        self.failed(self.in_splits(3, fixtures(3), "--max-groups", 1, "--min-common", 1), "--max-groups 1")

    def test_a_missing_input_is_named(self):
        self.failed(self.on_engine(4, self.folder / "absent.csv"), "absent.csv is neither")

    def test_an_output_is_replaced_only_when_asked(self):
        output = self.write(f"out/{ODD_NAME}/old", b"old\n").parent
        arguments = [18, *fixtures(18), "-o", output]
        self.failed(self.on_engine(*arguments), "--overwrite")
        self.failed(self.on_engine(*arguments, "--overwrite"), "_SUCCESS")
        self.assertEqual(parts(output), b"old\n")
        (output / "_SUCCESS").touch()
        self.assertEqual(self.succeeded(self.on_engine(*arguments, "--overwrite")), b"")
        self.assert_answer(18, parts(output), expected(18))
        self.assertTrue((output / "_SUCCESS").exists())


# For the first and the second form of an engine other than Hadoop.
FirstForm = Everything if IS_FULL else EveryEngine
SecondForm = Everything if IS_FULL else Essentials
ODD_JOBS, EVEN_JOBS = (JOBS, JOBS) if IS_FULL else (JOBS[::2], JOBS[1::2])
