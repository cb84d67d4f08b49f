"""`millrace submit` on Hadoop's local mode."""

import every_engine
from support import (
    ODD_NAME,
    Case,
    expected,
    fixtures,
    in_place,
    millrace,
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

    def test_counters_and_kept_folders(self):
        result = millrace("submit", 14, *fixtures(14), "--keep", "--work-dir", self.folder)
        self.assert_answer(14, self.succeeded(result), expected(14))
        self.assertIn(b"rows read 16,", result.stderr)
        self.assertEqual(len(list(self.folder.glob("*/step-1/part-*"))), 4)

    def test_a_file_that_cannot_be_split_is_read_whole(self):
        reviews = self.write("breaks.csv", quoted_line_breaks())
        result = self.on_engine(8, *in_place(reviews), "-D", "fs.local.block.size=1500")
        self.assertEqual(self.succeeded(result), b"P0\t2011\t5.0\nP1\t2011\t5.0\n")
        self.assertIn(b"trying each as a whole", result.stderr)
