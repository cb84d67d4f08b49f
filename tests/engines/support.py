"""What the engine tests share: the binaries, the fixtures, and files that engines tend to spoil."""

import gzip
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ["MILLRACE_BIN"])
# Otherwise the engines and their forms, such as Spark's two APIs, divide some of the tests between them.
IS_FULL = bool(os.environ.get("FULL"))
TIME_LIMIT = 900
ODD_NAME = 'it\'s "$HOME"; a,b é'
HEADER = (
    b"Id,ProductId,UserId,ProfileName,HelpfulnessNumerator,HelpfulnessDenominator,Score,Time,Summary,Text\n"
)


def run(*command, check=False, **options):
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, timeout=TIME_LIMIT, check=check, **options)


def millrace(*arguments, **options):
    return run(BIN / "millrace", *arguments, **options)


JOBS = [int(line.split()[0]) for line in millrace("list", check=True).stdout.splitlines()]


def fixtures(job):
    plan = millrace("plan", job).stdout.decode()
    tables = re.findall(r"^Reads: +(\w+)", plan, re.MULTILINE)
    return [next((ROOT / "fixtures").glob(f"{table}.*")) for table in tables]


def is_in_any_order(job):
    return re.search(rb"^Order: +any$", millrace("plan", job).stdout, re.MULTILINE) is not None


def options_of(job):
    """Those that its expected answer is for."""
    path = ROOT / "fixtures" / "expected" / f"job{job}.options"
    return path.read_text().split() if path.exists() else []


def expected(job):
    return (ROOT / "fixtures" / "expected" / f"job{job}.tsv").read_bytes()


def in_place(*paths):
    """As URIs, which the engine reads where they are."""
    return [f"file://{path}" for path in paths]


def parts(folder):
    return b"".join(path.read_bytes() for path in sorted(Path(folder).iterdir()) if path.name[0] not in "._")


def streaming_jar():
    return next(Path(os.environ["HADOOP_HOME"]).glob("share/hadoop/tools/lib/hadoop-streaming-*.jar"))


def foreign_binaries(folder):
    """Copies that say they are for s390x, which no test machine is."""
    for program in ("millrace", *(f"{role}_job{job}" for job in JOBS for role in ("mapper", "reducer"))):
        binary = (BIN / program).read_bytes()
        (folder / program).write_bytes(binary[:18] + (22).to_bytes(2, "little") + binary[20:])
    return folder


def quoted_line_breaks():
    """Reviews whose texts hold lines that look like reviews."""
    decoy = b"9,DECOY,U9,Nine,0,0,1,1300000000,decoy,decoy words\n"
    return HEADER + b"".join(
        b'%d,P%d,U1,One,0,0,5,1300000000,s,"real words\n%s end"\n' % (row, row % 2, decoy * 20)
        for row in range(4)
    )


def reordered_windows_text():
    """Its default reading would be wrong without being malformed: two ids change places."""
    header = HEADER.replace(b"ProductId,UserId", b"UserId,ProductId").replace(b"\n", b"\r\n")
    row = "{},U1,THÉ,One,0,0,4,1300000000,s,café crème isn’t bitter\r\n"
    return header + "".join(row.format(number) for number in range(60)).encode("cp1252")


def malformed_row():
    """On line 402, beyond the first rows that the client looks at."""
    good = b"1,P1,U1,One,0,0,5,1300000000,s,words\n"
    return HEADER + good * 400 + b"2,P1,U1,One,0,0,five,1300000000,s,words\n" + good


def numbered_reviews(rows):
    return b"".join(b"%d,P%04d,U%d,One,0,0,%d,1300000000,s,words\n" % (row, row, row, row % 5) for row in rows)


def count_of(word, result):
    """From the last progress line such as `files: 2, pieces: 5, mappers: 3`."""
    return int(re.findall(rb"%s: (\d+)" % word.encode(), result.stderr)[-1])


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="engine-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    def wrapped_binaries(self, job, mapper="", reducer=""):
        """`--binaries` for scripts that run the given shell code, and then `$real`."""
        for program, script in ((f"mapper_job{job}", mapper), (f"reducer_job{job}", reducer)):
            self.write(f"wrapped/{program}", f'#!/bin/sh\nreal={BIN / program}\n{script}\nexec $real "$@"\n'.encode())
        return ["--binaries", self.folder / "wrapped"]

    def awkward_folder(self):
        odd_keys = "".join(
            f"1,{product},U1,One,0,0,5,1300000000,s,words\x01z stopword\n"
            for product in ["a", "a!b", "a\\N", "\U0001f375", "\uffee"]
        )
        files = {
            "breaks.csv": quoted_line_breaks(),
            "windows.csv": reordered_windows_text(),
            "more/keys.csv.gz": gzip.compress(HEADER + odd_keys.encode()),
            "header-only.csv": HEADER,
            "empty.csv": b"",
            "_SUCCESS": b"not a table",
        }
        for name, content in files.items():
            self.write(f"{ODD_NAME}/{name}", content)
        return self.folder / ODD_NAME

    def succeeded(self, result):
        self.assertEqual(result.returncode, 0, result.stderr.decode(errors="replace"))
        return result.stdout

    def failed(self, result, *phrases):
        message = result.stderr.decode(errors="replace")
        self.assertNotEqual(result.returncode, 0, message)
        self.assertEqual(result.stdout, b"")
        for phrase in phrases:
            self.assertIn(phrase, message)

    def local_answer(self, job, *arguments):
        answer = self.succeeded(millrace("run", job, *arguments))
        self.assertNotEqual(answer, b"")
        return answer

    def assert_same_verdict(self, job, result, *arguments):
        """The answer, the exit status and every note or message of `millrace run`."""
        local = millrace("run", job, *arguments)
        said = re.sub(rb"file:|hdfs://localhost:8020", b"", result.stderr)
        self.assertEqual(result.returncode, local.returncode, said.decode(errors="replace"))
        self.assert_answer(job, result.stdout, local.stdout)
        self.assertIn(local.stderr.decode(), said.decode(errors="replace"))

    def assert_answer(self, job, answer, right):
        order = sorted if is_in_any_order(job) else list
        self.assertEqual(order(answer.splitlines(keepends=True)), order(right.splitlines(keepends=True)))
