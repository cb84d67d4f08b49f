"""The cluster benchmark without Java: its SQL, its Python jobs, its rules for a run, and its tables."""

import os
import sys
from pathlib import Path

import pytest
from bench.answers import difference
from bench.cluster import hadoop, outcomes, report, sql, ways
from bench.cluster.race import Race
from bench.dataset import Dataset
from bench.jobs import JOBS
from bench.machine import ROOT
from bench.measure import measure, pipeline
from bench.publish import publish

BIN = Path(os.environ.get("BIN", ROOT / "target/release")).resolve()
SCALE = 0.002


@pytest.fixture
def dataset(tmp_path, monkeypatch):
    monkeypatch.setenv("MILLRACE_CACHE", str(tmp_path / "cache"))
    return Dataset(SCALE, binaries=BIN)


@pytest.mark.parametrize("engine", ["hive", "spark"])
@pytest.mark.parametrize(
    ("job", "names"),
    [
        (4, "utc_year decoded reviews_file reviews words"),
        (10, "growth whole prices_file prices"),
        (14, "ratings_file ratings"),
        (18, "genres_file ratings_file genres ratings"),
    ],
)
def test_only_what_the_query_needs_is_declared(engine, job, names):
    assert [sql.declared_name(statement) for statement in sql.setup(engine, JOBS[job])] == names.split()


def test_hive_parses_quotes_only_where_there_are_some():
    assert [job for job in (4, 8, 10, 14, 18) if "OpenCSVSerde" in "".join(sql.setup("hive", JOBS[job]))] == [4, 8]


@pytest.mark.parametrize("job", ways.PYTHON_KEY_FIELDS)
def test_the_python_pair_gives_our_answer(dataset, tmp_path, job):
    table = dataset.table(JOBS[job].tables[0])
    mapper, reducer = ([sys.executable, ways.STREAMING / f"{side}{job}.py"] for side in ("mapper", "reducer"))
    pipeline([["cat", table], mapper, ["sort"], reducer], tmp_path / "theirs")
    measure([BIN / "millrace", "run", str(job), table], tmp_path / "ours")
    assert (tmp_path / "ours").stat().st_size > 0
    assert difference(JOBS[job], tmp_path / "ours", tmp_path / "theirs") is None


def test_only_a_right_answer_within_the_limit_gets_a_time(dataset, tmp_path, monkeypatch):
    answer, ratings, kills = tmp_path / "answer", dataset.table("ratings"), []
    scripts = {
        "floor": f"wc -l <'{ratings}'",
        "submit": f"'{BIN}/millrace' run 14 '{ratings}'",
        "python": "printf '50.0\\t1\\t2\\n'",
        "hive": "exit 3",
        "hive-native": "sleep 60",
    }
    monkeypatch.setattr(ways, "command", lambda way, *_: ["sh", "-c", f"{scripts[way]} >'{answer}'"])
    monkeypatch.setattr(hadoop, "fetch", lambda _, file: file.write_bytes(answer.read_bytes()))
    monkeypatch.setattr(hadoop, "remove", lambda _: answer.unlink())
    monkeypatch.setattr(hadoop, "kill_applications", lambda: kills.append(1))
    monkeypatch.setattr(os, "sync", lambda: None)

    Race(dataset, repeats=2, limit=2, setting="first").run(JOBS[14], list(scripts))
    first = outcomes.load(SCALE)[14]
    assert {way: len(first[way]["seconds"]) for way in scripts} == dict(zip(scripts, [2, 2, 0, 0, 0]))
    assert "disagree at row 1" in first["python"]["problem"] and "status 3" in first["hive"]["problem"]
    assert first["hive-native"]["over"] == 2 and len(kills) == 2

    scripts["floor"] = "echo 5"
    Race(dataset, repeats=1, limit=2, setting="second").run(JOBS[14], ["floor"])
    second = outcomes.load(SCALE)[14]
    assert "counted 5 of" in second["floor"]["problem"] and second["submit"] == first["submit"]


def timed(*seconds, **rest):
    return {"seconds": list(seconds), "setting": "a test machine", **rest}


def row(text, start):
    (found,) = (line for line in text.splitlines() if line.startswith(f"| {start}"))
    return [cell.strip() for cell in found.split("|")[2:-1]]


def test_the_tables_show_medians_losses_limits_and_failures():
    of_14 = {
        "floor": timed(20),
        "submit": timed(10, 90, 14),
        "hive-native": timed(over=100),
        "hive": timed(80),
        "spark-native": timed(30),
        "spark-core": timed(45),
        "spark-sql": timed(problem="answers differ"),
    }
    text = report.block({4: {"floor": timed(20), "submit": timed(over=100)}, 14: of_14})
    assert row(text, "14 ") == ["20.0", "not run", "14.0", "over 100 s", "80.0", "30.0", "45.0 (loss)", "failed"]
    assert row(text, "`submit 14`") == ["**0.70**", "1.3", "0.8", "aim met"]
    assert row(text, "`submit 4`") == ["**over 5.00**", "1.5", "1", "missed"]
    assert row(text, "`hive 14`") == ["**under 0.80**", "1", "0.5", "met"]
    assert row(text, "`spark 14 --api core`") == ["**1.50**", "1", "0.6", "missed"]
    assert row(text, "`spark 14 --api sql`") == ["not measured", "1", "0.6", "unknown"]
    assert "does not count: answers differ" in text and "Except `submit` 14: a test machine; median of 3" in text


def test_the_cluster_block_is_published_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("MILLRACE_CACHE", str(tmp_path))
    before, after = (
        "<!-- bench:main -->\nkept\n<!-- /bench:main -->\n<!-- bench:cluster -->\n",
        "<!-- /bench:cluster -->\n",
    )
    (tmp_path / "performance.md").write_text(f"{before}stale\n{after}")
    outcomes.save(1, 8, "floor", timed(20))
    publish(1, tmp_path)
    assert (tmp_path / "performance.md").read_text() == f"{before}{report.block(outcomes.load(1))}\n{after}"
    assert not (tmp_path / "performance.svg").exists()
