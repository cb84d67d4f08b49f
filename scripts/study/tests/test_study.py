"""The study with the real binaries, on the engines that need no Java."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from bench.machine import ROOT

BIN = Path(os.environ.get("BIN", ROOT / "target/release")).resolve()
REVIEWS = ROOT / "fixtures/reviews.csv"


def command(output, *options, source=REVIEWS, jobs="5", scales="1 2", binaries=BIN):
    settings = {"bin": binaries, "output": output, "input": source, "jobs": jobs, "scales": scales, "engines": "pipe"}
    return [sys.executable, "-m", "study", *(f"--{name}={value}" for name, value in settings.items()), *options]


def study(*args, **settings):
    return subprocess.run(command(*args, **settings), capture_output=True, text=True, check=False)


def timings(output):
    with (output / "timings.csv").open() as file:
        return list(csv.DictReader(file))


def statuses(output):
    return [row["status"] for row in timings(output)]


def with_reducer(tmp_path, script):
    """The real binaries, but for job 5's reducer."""
    folder = tmp_path / "bin"
    if not folder.exists():
        folder.mkdir()
        for name in ("millrace", "mapper_job5"):
            (folder / name).symlink_to(BIN / name)
    (folder / "reducer_job5").write_text(f"#!/bin/sh\nreal='{BIN}/reducer_job5'\n{script}\n")
    (folder / "reducer_job5").chmod(0o755)
    return folder


def is_running(pid):
    status = Path(f"/proc/{pid}/status")
    return status.exists() and "zombie" not in status.read_text()


def test_join_job_gets_its_comparisons(tmp_path):
    source = " ".join(f"'{ROOT}/fixtures/{table}.csv'" for table in ("genres", "ratings"))
    done = study(tmp_path, source=source, jobs="18")
    assert done.returncode == 0, done.stderr
    rows = len((ROOT / "fixtures/expected/job18.tsv").read_text().splitlines())
    ways = [("driver", ""), ("pipe", ""), ("driver", "parquet"), ("pipe", "broadcast")]
    assert [(run["engine"], run["variant"], int(run["rows"])) for run in timings(tmp_path)] == [
        (*way, rows * scale) for scale in (1, 2) for way in ways
    ]
    page = (tmp_path / "report.html").read_text()
    assert "CSV against Parquet" in page and "Broadcast against repartition" in page
    assert page.count("<img") == page.count('src="data:image/svg+xml') == 3


def test_users_text_stays_text(tmp_path):
    source = tmp_path / "<i>it's $HOME.csv"
    source.write_text("1,<script>$jobs</script>,=1+1,,0,0,5,0,,\n")
    assert study(tmp_path, source=source).returncode == 0
    page = (tmp_path / "report.html").read_text()
    assert "<td>&lt;script&gt;$jobs&lt;/script&gt;</td>" in page and "&lt;i&gt;it&#x27;s $HOME.csv" in page
    assert "<script" not in page and "<i>" not in page


@pytest.mark.parametrize(
    ("script", "status", "shown"),
    [
        ("echo '=<b>broke' >&2; exit 3", "failed", "=&lt;b&gt;broke"),
        ('"$real" | sed 1d', "differs", "differs from millrace run at row 1"),
    ],
)
def test_a_bad_run_is_shown_and_can_be_retried(tmp_path, script, status, shown):
    binaries = with_reducer(tmp_path, script)
    assert study(tmp_path, binaries=binaries, scales="1").returncode == 1
    assert statuses(tmp_path) == ["agrees", status] and timings(tmp_path)[1]["detail"][0].isalpha()
    assert shown in (tmp_path / "report.html").read_text()
    with_reducer(tmp_path, 'exec "$real"')
    assert study(tmp_path, binaries=binaries, scales="1").returncode == 1
    assert study(tmp_path, "--rerun=failed", binaries=binaries, scales="1").returncode == 0


def test_a_run_past_the_limit_is_stopped(tmp_path):
    binaries = with_reducer(tmp_path, f"echo $$ >'{tmp_path}/pid'; exec sleep 600")
    assert study(tmp_path, "--limit=3", binaries=binaries, scales="1").returncode == 1
    assert statuses(tmp_path) == ["agrees", "timed out"]
    assert not is_running(int((tmp_path / "pid").read_text()))


def test_an_interrupted_study_resumes(tmp_path):
    binaries = with_reducer(tmp_path, f"echo $$ >'{tmp_path}/pid'; exec sleep 600")
    with subprocess.Popen(command(tmp_path, binaries=binaries)) as running:
        while not (tmp_path / "pid").exists() and running.poll() is None:
            time.sleep(0.05)
        assert "another study is running" in study(tmp_path, binaries=binaries).stderr
        running.terminate()
    assert running.returncode == 130 and not is_running(int((tmp_path / "pid").read_text()))
    assert statuses(tmp_path) == ["agrees", "not run", "not run", "not run"]
    first = timings(tmp_path)[0]
    with_reducer(tmp_path, 'exec "$real"')
    resumed = study(tmp_path, binaries=binaries)
    assert resumed.returncode == 0 and "[3/3]" in resumed.stderr and timings(tmp_path)[0] == first


def test_other_input_is_not_mixed_into_a_study(tmp_path):
    source = tmp_path / "reviews.csv"
    source.write_text("1,P,U,,0,0,5,0,,\n")
    assert study(tmp_path, source=source).returncode == 0
    source.write_text("1,P,U,,0,0,5,0,,\n2,Q,U,,0,0,5,0,,\n")
    assert "another reviews input" in study(tmp_path, source=source).stderr
    assert study(tmp_path, "--rerun=all", source=source).returncode == 0
    assert timings(tmp_path)[0]["rows"] == "2"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"jobs": "19"}, "no job is called '19'"),
        ({"scales": "1 0"}, "'0' is not a number above 0"),
        ({"jobs": "15"}, "also read genres, ratings"),
        ({"source": "nowhere.csv"}, "nowhere.csv does not exist"),
    ],
)
def test_bad_settings_are_refused(tmp_path, settings, message):
    refused = study(tmp_path, **settings)
    assert refused.returncode == 2 and message in refused.stderr


def test_native_sql_refuses_unnamed_columns(tmp_path):
    (tmp_path / "r.csv").write_text("1,2,3\n")
    native = [sys.executable, "-m", "study.native", "hive", tmp_path, f"ratings={tmp_path}/r.csv", "--jobs=14"]
    refused = subprocess.run(native, capture_output=True, text=True, check=False)
    assert refused.returncode == 1 and "neither a header nor the columns of ratings" in refused.stderr
