"""The promises that hold on every engine. A suite mixes these in and gives `command`."""

from support import (
    HEADER,
    JOBS,
    ODD_NAME,
    expected,
    fixtures,
    in_place,
    malformed_row,
    millrace,
    parts,
)


class EveryEngine:
    command = ()

    def on_engine(self, job, *arguments, command=None):
        work = self.folder / "work"
        work.mkdir(exist_ok=True)
        result = millrace(*(command or self.command), job, "--reducers", 3, "--work-dir", work, *arguments)
        self.assertEqual(list(work.iterdir()), [], "intermediate folders are removed")
        return result

    def assert_like_local(self, job, paths, *options, given_as=lambda *paths: paths):
        answer = self.succeeded(self.on_engine(job, *given_as(*paths), *options))
        self.assert_answer(job, answer, self.local_answer(job, *paths, *options))
        return answer

    def test_every_job(self):
        for job in JOBS:
            with self.subTest(job=job):
                self.assert_answer(job, self.succeeded(self.on_engine(job, *fixtures(job))), expected(job))

    def test_job_18_by_repartition(self):
        result = self.on_engine(18, *fixtures(18), "--join", "repartition")
        self.assert_answer(18, self.succeeded(result), expected(18))

    def test_awkward_local_files(self):
        stop_words = self.write(f"{ODD_NAME}.txt", b"stopword\n")
        options = ["--join=repartition", "--words=spaces", "--top=20", "--stop-words", stop_words]
        answer = self.assert_like_local(1, [self.awkward_folder()], *options)
        self.assertIn(b"a\\N\t1\twords\x01z", answer)
        self.assertIn("THÉ\t60\tcafé".encode(), answer)
        self.assertNotIn(b"stopword", answer)

    def test_awkward_files_read_in_place(self):
        answer = self.assert_like_local(8, [self.awkward_folder()], given_as=in_place)
        self.assertIn("THÉ\t2011\t4.0".encode(), answer)
        self.assertNotIn(b"DECOY", answer)

    def test_a_line_break_in_printed_text_read_in_place(self):
        movies = self.write("movies.csv", b'1,"Two\r\nlines\rhere",s,2001-01-01,90,10,20,1\n')
        self.assert_like_local(13, [movies], given_as=in_place)

    def test_option_values_stay_text(self):
        genre = ODD_NAME + " ${x} `id` \\ * -- %s"
        genres = self.write("genres.csv", '1,"{}"\n2,Drama\n'.format(genre.replace('"', '""')).encode())
        movies = self.write("movies.csv", b"1,A,two words,2001-01-01,,,,\n2,B,one,2001-01-01,,,,\n")
        self.assertEqual(
            self.assert_like_local(16, [genres, movies], "--genre", genre), b"2000-2004\t2.0\t1\n"
        )

    def test_no_rows_give_no_answer(self):
        files = [self.write("header.csv", HEADER), self.write("empty.csv", b"")]
        self.assertEqual(self.succeeded(self.on_engine(4, *files)), b"")

    def test_a_task_s_message_reaches_the_user(self):
        result = self.on_engine(
            8, *in_place(self.write("bad.csv", malformed_row())), command=self.telling_command()
        )
        self.failed(result, "mapper_job8: ", "line 42", "five", "--skip-bad")

    def telling_command(self):
        return self.command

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
