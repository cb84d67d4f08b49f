"""The study with the real binaries, on the engines that need no Java."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from bench.machine import ROOT
from studies import BIN, command, fixtures, statuses, study, timings, with_reducer


def is_running(pid):
    status = Path(f"/proc/{pid}/status")
    return status.exists() and "zombie" not in status.read_text()


def test_join_job_gets_its_comparisons(tmp_path):
    done = study(tmp_path, source=fixtures("genres", "ratings"), jobs="18")
    assert done.returncode == 0, done.stderr
    rows = len((ROOT / "fixtures/expected/job18.tsv").read_text().splitlines())
    ways = [("driver", ""), ("pipe", ""), ("driver", "parquet"), ("pipe", "broadcast")]
    ways += [("driver", "100-genres-repartition"), ("driver", "100-genres-broadcast")]
    assert [(run["engine"], run["variant"], int(run["rows"])) for run in timings(tmp_path)] == [
        (*way, rows * scale) for scale in (1, 2) for way in ways
    ]
    page = (tmp_path / "report.html").read_text()
    assert "CSV against Parquet" in page and "Broadcast against repartition" in page
    assert page.count("<img") == page.count('src="data:image/svg+xml') == 4


def test_the_small_join_reads_the_first_100_genre_rows(tmp_path):
    (tmp_path / "genres.csv").write_text("".join(f"{movie},Drama\n" for movie in range(150, 0, -1)))
    (tmp_path / "ratings.csv").write_text("".join(f"1,{movie},4.0,5\n" for movie in (50, 51, 150)))
    source = f"'{tmp_path}/genres.csv' '{tmp_path}/ratings.csv'"
    assert study(tmp_path, source=source, jobs="18", scales="1").returncode == 0
    assert [(run["variant"].startswith("100-genres"), run["rows"]) for run in timings(tmp_path)] == [
        *[(False, "3")] * 4,
        *[(True, "2")] * 2,
    ]


def test_repeats_give_the_median_and_the_range(tmp_path):
    # The first run is by far the slowest, so a mean would not be the middle one.
    binaries = with_reducer(tmp_path, f"mkdir '{tmp_path}/once' 2>/dev/null && sleep 1; exec \"$real\"")
    assert study(tmp_path, "--repeats=2", binaries=binaries, scales="1").returncode == 0
    first_two = timings(tmp_path)[1]["all_seconds"].split()
    assert "[2/2]" in study(tmp_path, "--repeats=3", binaries=binaries, scales="1").stderr
    pipe = timings(tmp_path)[1]
    times = pipe["all_seconds"].split()
    assert times[:2] == first_two and float(times[0]) > 1 and pipe["repeats"] == "3"
    assert [pipe["min_seconds"], pipe["seconds"], pipe["max_seconds"]] == sorted(times, key=float)
    assert (tmp_path / "report.html").read_text().count("&ndash;") == 2


def test_every_repeat_is_checked(tmp_path):
    binaries = with_reducer(tmp_path, f'mkdir \'{tmp_path}/once\' 2>/dev/null && exec "$real"; "$real" | sed 1d')
    assert study(tmp_path, "--repeats=3", binaries=binaries, scales="1").returncode == 1
    assert [(run["status"], run["repeats"]) for run in timings(tmp_path)] == [("agrees", "3"), ("differs", "1")]


def test_timings_of_other_binaries_are_not_mixed_in(tmp_path):
    binaries = with_reducer(tmp_path, 'exec "$real"')
    assert study(tmp_path, binaries=binaries, scales="1").returncode == 0
    before = timings(tmp_path)
    with_reducer(tmp_path, 'exec "$real" --threads 1')
    assert "another mapper or reducer" in study(tmp_path, binaries=binaries).stderr
    (binaries / "millrace").unlink()
    (binaries / "millrace").write_bytes((BIN / "millrace").read_bytes() + b"\0")
    (binaries / "millrace").chmod(0o755)
    assert "another millrace binary" in study(tmp_path, binaries=binaries).stderr
    assert timings(tmp_path) == before


def test_a_build_during_the_study_ends_it(tmp_path):
    binaries = with_reducer(tmp_path, """echo '# built again' >>"$0"; exec "$real" """)
    done = study(tmp_path, binaries=binaries, scales="1")
    assert done.returncode == 1 and "changed while the study ran" in done.stderr
    assert statuses(tmp_path) == ["agrees", "not run"]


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


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--repeats=0", "'0' is not a whole number of 1 or more"),
        ("--cluster=yes", "'yes' is neither test"),
        ("--cluster=test", "none of these ENGINES runs these jobs on a cluster"),
    ],
)
def test_bad_repeats_and_clusters_are_refused(tmp_path, option, message):
    refused = study(tmp_path, option)
    assert refused.returncode == 2 and message in refused.stderr


def test_no_fetched_engine_stands_in_for_an_own_cluster(tmp_path):
    words = command(tmp_path, "--cluster=own", "--engines=hadoop")
    bare = {"PATH": str(tmp_path), "PYTHONPATH": os.environ["PYTHONPATH"]}
    refused = subprocess.run(words, env=bare, capture_output=True, text=True, check=False)
    assert refused.returncode == 1 and "CLUSTER=own needs your hadoop" in refused.stderr


def test_native_sql_refuses_unnamed_columns(tmp_path):
    (tmp_path / "r.csv").write_text("1,2,3\n")
    native = [sys.executable, "-m", "study.native", "hive", tmp_path, f"ratings={tmp_path}/r.csv", "--jobs=14"]
    refused = subprocess.run(native, capture_output=True, text=True, check=False)
    assert refused.returncode == 1 and "neither a header nor the columns of ratings" in refused.stderr
