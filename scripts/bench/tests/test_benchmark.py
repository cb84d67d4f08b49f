"""The whole benchmark, with the real binaries and peers, on tiny tables."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from bench import results
from bench.machine import ROOT

BIN = Path(os.environ.get("BIN", ROOT / "target/release")).resolve()
SCALE = 0.002


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MILLRACE_CACHE", str(tmp_path / "cache"))


def bench(*options, binaries=BIN):
    command = [sys.executable, "-m", "bench", f"--bin={binaries}", f"--scale={SCALE}", "--repeats=1", *options]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_every_job_agrees_with_the_peers_on_generated_tables():
    done = bench()
    assert done.returncode == 0, done.stderr
    assert all(results.load("json", SCALE)[job]["rows"]["millrace"] for job in (2, 4, 8))
    assert all(results.load("any-file", SCALE)[case]["rows"]["millrace"] for case in (19, 20, 120, 220))
    assert "geometric mean of 15 jobs" in done.stdout


def test_every_section_is_published(tmp_path):
    done = bench("--sections=scaling-stdin all publish", "--jobs=3 8 17", f"--docs={tmp_path}")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "performance.md").read_text()
    assert page.count("| 3 taste-groups ") == 8
    assert page.count("| 8 product-scores ") == page.count("| 17 genre-critics ") == 9


def test_job_18_has_a_plain_write_beside_it_and_prices_grow_by_repeating():
    done = bench("--sections=scaling pipe-scaling", "--jobs=10 18")
    assert done.returncode == 0, done.stderr
    assert "A plain write of as many bytes as job 18's answer" in done.stdout
    assert set(results.load("pipe-scaling", SCALE)[10]["runs"]) == {"base", "tenfold"}
    assert "With no options for `sort`, job 18 takes" in done.stdout


@pytest.mark.parametrize(
    ("section", "job"), [("main", 8), ("main", 3), ("quick", 8), ("scaling", 8), ("pipe", 8), ("pipe-scaling", 8)]
)
def test_a_wrong_answer_gets_no_time(tmp_path, section, job):
    for name in (f"mapper_job{job}", f"reducer_job{job}"):
        (tmp_path / name).symlink_to(BIN / name)
    (tmp_path / "millrace").write_text(f"#!/bin/sh\n'{BIN}/millrace' \"$@\"; echo extra\n")
    (tmp_path / "millrace").chmod(0o755)
    done = bench(f"--sections={section}", f"--jobs={job}", binaries=tmp_path)
    assert done.returncode == 1 and "disagree at" in done.stdout
    assert results.load(section, SCALE)[job]["runs"] == {}
