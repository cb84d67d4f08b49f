"""`make study-report`, on today's folders and on one of version 1."""

import json
import shutil
import subprocess
from html import escape

import pytest
from bench.machine import ROOT
from bench.tables import figure
from studies import study, timings

RELEASED = ROOT / "tests/released/study"


def redraw(output):
    """With no binaries and no compiler, since it must run nothing."""
    make = ["make", "-s", "study-report", f"OUTPUT={output}", "BIN=/nonexistent", "CARGO=false"]
    return subprocess.run(make, cwd=ROOT, capture_output=True, text=True, check=False)


@pytest.fixture
def released(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "it's $old")


def assert_keeps_the_released_timings(output):
    old = timings(RELEASED)
    assert [list(run.items())[:10] for run in timings(output)[: len(old)]] == [list(run.items()) for run in old]


def test_the_same_report_is_drawn_again(tmp_path):
    assert study(tmp_path, "--repeats=2", "--opts=--top 2").returncode == 0
    before = {name: (tmp_path / name).read_bytes() for name in ("report.html", "timings.csv")}
    for name in before:
        (tmp_path / name).unlink()
    assert redraw(tmp_path).returncode == 0
    assert {name: (tmp_path / name).read_bytes() for name in before} == before


def test_the_verdict_owns_up_to_missing_repeats(tmp_path):
    assert "missing" not in study(tmp_path, scales="1").stdout
    # As an interruption after the first of two rounds leaves it.
    record = tmp_path / "millrace-work/record.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"repeats": 2}))
    assert "Repeats are still missing from 2." in redraw(tmp_path).stdout
    assert (tmp_path / "report.html").read_text().count("(1 run)") == 2


def test_a_folder_of_version_1_opens_whole(released):
    stored = (released / "millrace-work/record.json").read_text()
    assert redraw(released).returncode == 0
    assert (released / "millrace-work/record.json").read_text() == stored
    assert_keeps_the_released_timings(released)
    record, page = json.loads(stored), (released / "report.html").read_text()
    assert len(timings(released)) == len(record["runs"]) and page.count("<summary>Plan at 1x") == 2
    for run in record["runs"].values():
        assert f"<td>{figure(run['seconds'])} s</td>" in page
    texts = [*record["facts"].values(), record["runs"]["job18-1-spark-native"]["plan"].strip()]
    assert all(escape(text) in page for text in [*texts, *record["runs"]["job5-2-driver"]["first_rows"][-1]])


def test_without_its_work_folder_the_earlier_page_is_kept(released):
    shutil.rmtree(released / "millrace-work")
    for _ in range(2):
        assert redraw(released).returncode == 0
        assert_keeps_the_released_timings(released)
        assert (released / "report-earlier.html").read_bytes() == (RELEASED / "report.html").read_bytes()
    assert "Broadcast against repartition" in (released / "report.html").read_text()


def test_new_runs_do_not_join_those_of_another_basis(released):
    assert "holds a study with another" in study(released).stderr
    assert timings(released) == timings(RELEASED)


@pytest.mark.parametrize(
    ("record", "message"),
    [(None, "holds no study"), ("{", "is damaged"), ("[]", "is damaged"), ('{"version": 3}', "from a later Millrace")],
)
def test_what_is_no_study_is_refused(tmp_path, record, message):
    if record:
        (tmp_path / "millrace-work").mkdir()
        (tmp_path / "millrace-work/record.json").write_text(record)
    refused = redraw(tmp_path)
    assert refused.returncode != 0 and message in refused.stderr and not (tmp_path / "report.html").exists()
