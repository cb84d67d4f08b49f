"""The native queries on the real engines, in one session per engine and set of tables."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from bench.answers import condense, difference
from bench.jobs import JOBS
from bench.machine import ROOT
from bench.peers.schema import COLUMNS

FIXTURES = {table: ROOT / f"fixtures/{table}.csv" for table in COLUMNS}
MILLRACE = Path(os.environ.get("BIN", ROOT / "target/release")) / "millrace"
AWKWARD_REVIEWS = """\
UserId,ProductId,Shop,Score,Time,Text
U1,"a,b",s,5,0,"'Tis <b class=""x"">rock</b>&apos;n'roll, isn''t it\\"
U1,c\\d,s,5,0,caf&eacute; CAFÉ a<3 &#x41;&nosuch; null
U1,e,s,5,-1,x
U2,"a,b",s,5,,no time
U2,c\\d,s,5,0,
U2,e,s,5,0,
"""


def run_native(engine, output, tables, *options):
    inputs = [f"{table}={file}" for table, file in tables.items()]
    subprocess.run([sys.executable, "-m", "study.native", engine, output, *inputs, *options], check=True)


def assert_agrees(job, answer, expected):
    assert condense(job, answer) == condense(job, expected) > 0
    assert difference(job, answer, expected) is None


def assert_fixture_answer(job, folder):
    expected = shutil.copy(ROOT / f"fixtures/expected/job{job.number}.tsv", folder / "expected.tsv")
    assert_agrees(job, folder / f"job{job.number}.tsv", expected)


@pytest.fixture(scope="module", params=["hive", "spark"])
def engine(request):
    return request.param


@pytest.fixture(scope="module")
def answers(engine, tmp_path_factory):
    folder = tmp_path_factory.mktemp(engine)
    run_native(engine, folder, FIXTURES)
    return folder


@pytest.mark.parametrize("job", [job for job in JOBS.values() if job.has_query], ids=lambda job: job.name)
def test_query_gives_the_fixtures_answer(answers, job):
    assert_fixture_answer(job, answers)


def test_awkward_text_columns_and_path(engine, tmp_path):
    reviews = tmp_path / "it's $x; a.csv"
    reviews.write_text(AWKWARD_REVIEWS, encoding="utf-8")
    run_native(engine, tmp_path, {"reviews": reviews}, "--jobs", "4 6")
    for number in (4, 6):
        subprocess.run([MILLRACE, "run", str(number), reviews, "-o", tmp_path / f"ours{number}"], check=True)
        assert_agrees(JOBS[number], tmp_path / f"job{number}.tsv", tmp_path / f"ours{number}")


def test_parquet_and_a_join_without_broadcast(engine, tmp_path):
    tables = {table: tmp_path / f"{table}.parquet" for table in ("movies", "genres", "ratings")}
    for table, file in tables.items():
        subprocess.run([MILLRACE, "convert", table, FIXTURES[table], "-o", file], check=True)
    run_native(engine, tmp_path, tables, "--jobs", "13 18", "--no-broadcast")
    for number in (13, 18):
        assert_fixture_answer(JOBS[number], tmp_path)
    if engine == "spark":
        plan = (tmp_path / "job18.plan").read_text()
        assert "Join" in plan and "Broadcast" not in plan
