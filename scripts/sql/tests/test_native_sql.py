"""The native queries and RDD programs on the real engines, in one session per engine and set of tables."""

import importlib
import inspect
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
from study import native
from study.native_request import Request, Task
from study.parameters import marked_names, parameters

FIXTURES = {table: ROOT / f"fixtures/{table}.csv" for table in COLUMNS}
MILLRACE = Path(os.environ.get("BIN", ROOT / "target/release")) / "millrace"
IS_FULL = bool(os.environ.get("FULL"))
NATIVE_JOBS = [job for job in JOBS.values() if job.has_query]
ODD_GENRE = "it's ${x}; -- \\é"
# Every option that a native program follows, with a value that changes the fixtures' answer.
OPTIONS = {
    1: {"top": "1", "top-words": "2", "min-length": "5"},
    4: {"top": "2", "min-length": "5"},
    5: {"top": "1"},
    6: {"min-score": "4.5", "min-common": "1"},
    7: {"top": "2", "min-length": "5"},
    8: {"years": "2011"},
    9: {"min-common": "3"},
    10: {"top": "2", "years": "2017-"},
    11: {"years": "-2016"},
    12: {"years": "2017-2018"},
    13: {"years": "1999-2005"},
    14: {"above": "3.5"},
    16: {"genre": ODD_GENRE, "period": "7", "years": "1998-2006"},
}
# Each query costs seconds, so without FULL only those run again whose options do more than replace a bound.
WITH_OPTIONS = list(OPTIONS) if IS_FULL else [6, 12, 16]
FURTHER_SESSIONS = ["hive", "spark", "rdd"] if IS_FULL else ["hive", "spark"]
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


@pytest.fixture(scope="module", params=["hive", "spark", "rdd"])
def engine(request):
    return request.param


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """The fixtures, with a genre that would end a string or a statement. None of its movies has a rating."""
    folder = tmp_path_factory.mktemp("tables")
    more = {
        "genres": [f"{movie},{ODD_GENRE}" for movie in (701, 702, 703)],
        "movies": ["701,A,one two,1998-01-01,1,0,0,1", "702,B,one,2004-01-01,1,0,0,1", "703,C,one,2006-01-01,1,0,0,1"],
    }
    for table, rows in more.items():
        text = FIXTURES[table].read_text(encoding="utf-8") + "".join(f"{row}\n" for row in rows)
        (folder / f"{table}.csv").write_text(text, encoding="utf-8")
    return FIXTURES | {table: folder / f"{table}.csv" for table in more}


@pytest.fixture(scope="module")
def answers(engine, tables, tmp_path_factory):
    folder = tmp_path_factory.mktemp(engine)
    tasks = {f"job{job.number}": Task(job, {}) for job in NATIVE_JOBS}
    tasks |= {f"options{n}": Task(JOBS[n], parameters(JOBS[n], OPTIONS[n])) for n in WITH_OPTIONS}
    assert native.run(Request(engine, folder, tables, tasks)) == 0
    return folder


@pytest.mark.parametrize("job", NATIVE_JOBS, ids=lambda job: job.name)
def test_program_gives_the_fixtures_answer(answers, job):
    assert_fixture_answer(job, answers)


@pytest.mark.parametrize("number", WITH_OPTIONS)
def test_program_follows_its_options(answers, tables, number):
    job, ours = JOBS[number], answers / "ours.tsv"
    options = [f"--{name}={value}" for name, value in OPTIONS[number].items()]
    subprocess.run([MILLRACE, "run", str(number), *options, *map(tables.get, job.tables), "-o", ours], check=True)
    assert difference(job, ours, answers / f"job{number}.tsv")
    assert_agrees(job, answers / f"options{number}.tsv", ours)


@pytest.mark.parametrize("job", NATIVE_JOBS, ids=lambda job: job.name)
def test_query_and_rdd_program_take_the_same_options(job):
    program = importlib.import_module(f"rdd.jobs.job{job.number}").run
    taken = set(inspect.signature(program).parameters) - {"tables", "broadcast"}
    assert taken == marked_names(job) == set(parameters(job, OPTIONS.get(job.number, {})))


@pytest.mark.parametrize("engine", FURTHER_SESSIONS)
def test_awkward_text_columns_and_path(engine, tmp_path):
    reviews = tmp_path / "it's $x; a.csv"
    reviews.write_text(AWKWARD_REVIEWS, encoding="utf-8")
    run_native(engine, tmp_path, {"reviews": reviews}, "--jobs", "4 6")
    for number in (4, 6):
        subprocess.run([MILLRACE, "run", str(number), reviews, "-o", tmp_path / f"ours{number}"], check=True)
        assert_agrees(JOBS[number], tmp_path / f"job{number}.tsv", tmp_path / f"ours{number}")


@pytest.mark.parametrize("engine", FURTHER_SESSIONS)
def test_parquet_and_the_other_join(engine, tmp_path):
    # A study gives Parquet to every query on Spark, and these four read every table between them.
    jobs = NATIVE_JOBS if IS_FULL else [JOBS[number] for number in ((4, 11, 13, 18) if engine == "spark" else (13, 18))]
    tables = {table: tmp_path / f"{table}.parquet" for job in jobs for table in job.tables}
    for table, file in tables.items():
        subprocess.run([MILLRACE, "convert", table, FIXTURES[table], "-o", file], check=True)
    numbers = " ".join(str(job.number) for job in jobs)
    run_native(engine, tmp_path, tables, "--jobs", numbers, "--broadcast" if engine == "rdd" else "--no-broadcast")
    for job in jobs:
        assert_fixture_answer(job, tmp_path)
    if engine == "spark":
        plan = (tmp_path / "job18.plan").read_text()
        assert "Join" in plan and "Broadcast" not in plan
