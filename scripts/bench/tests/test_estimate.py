"""The estimate's parser and arithmetic on invented counters, and its command with a stand-in for the runner."""

import os
import subprocess
import sys

import pytest
from bench.estimate import cases, counters, model, report
from bench.measure import Failure

SCALES = [0.5, 1]


def line(label, size, tasks, group):
    noun = "task" if tasks == 1 else "tasks"
    took = f"the largest task took {size // 2}, the largest group {group}"
    return f"millrace: {label} shuffled {size} bytes to {tasks} {noun}; {took}\n"


def test_every_label_is_read_and_other_lines_are_not():
    log = (
        line("first pass step 1", 90, 8, 7) + "millrace: step 2 of 2\n" + line("step 2", 10, 1, 3) + line("parts", 4, 8, 1)
    )
    shuffles = counters.parse(log)
    assert list(shuffles) == ["first pass step 1", "step 2", "parts"]
    assert shuffles["step 2"] == {"bytes": 10, "tasks": 1, "largest_task": 5, "largest_group": 3}


def test_a_line_in_another_form_is_refused():
    with pytest.raises(Failure, match="cannot read"):
        counters.parse("millrace: step 1 shuffled 1.5 MB to 8 tasks\n")


@pytest.mark.parametrize(
    ("values", "expected"), [([5, 10], 1e4), ([5, 20], 2e7), ([7, 7], 7), ([9, 7], 7), ([0, 3], 3e3), ([0, 0], 0)]
)
def test_power_law(values, expected):
    assert model.power_law(SCALES, values, 1000) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("tasks", "groups", "largest"),
    [(8, (0, 0), 5e3), (8, (50, 100), 1e5 + 9e5 / 200), (8, (10, 100), 1e6), (1, (1, 1), 1e6)],
    ids=["even", "skewed", "a group cannot outgrow its step", "one task"],
)
def test_largest_task(tasks, groups, largest):
    runs = [counters.parse(line("step 1", size, tasks, group)) for size, group in zip((500, 1000), groups)]
    (step,) = model.steps_at(SCALES, runs, 1000)
    assert (step.bytes, step.largest_task) == pytest.approx((1e6, largest))


def test_a_row_sums_the_steps_and_names_the_one_with_the_largest_task():
    runs = [counters.parse(line("step 1", 9 * n, 8, 0) + line("step 2", n, 1, 1)) for n in (10**6, 2 * 10**6)]
    cells = report.cells(SCALES, {"runs": runs, "split_bytes": 1})
    assert cells == ["20.0 MB", "20.0 GB", "2.00 GB", "10.0%", "step 2, one task"]


def test_splits_are_several_and_no_larger_than_a_block():
    assert cases.split_bytes(40 << 20) == 10 << 20
    assert cases.split_bytes(1000 << 20) == 125 << 20


@pytest.fixture
def estimate(tmp_path):
    """Runs the command. A `spark-submit` on PATH keeps with-engine from fetching Spark."""

    def run(runner, *options):
        for name, script in {"millrace": runner, "spark-submit": "exit 1", "generate": "seq 5000"}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        environment = os.environ | {
            "PATH": f"{tmp_path}:{os.environ['PATH']}",
            "MILLRACE_CACHE": str(tmp_path / "cache"),
            "MILLRACE_ENGINES": "",
            "MILLRACE_GENERATOR": str(tmp_path / "generate"),
        }
        command = [sys.executable, "-m", "bench.estimate", f"--bin={tmp_path}", f"--page={tmp_path}/page.md", *options]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)

    (tmp_path / "page.md").write_text("Before\n<!-- bench:estimate -->\nstale\n<!-- /bench:estimate -->\nAfter\n")
    return run


def test_the_table_is_published_and_can_be_drawn_again(estimate, tmp_path):
    runner = f"""case "$*" in
        "spark 18 "*repartition) printf '{line("step 1", 8000, 8, 4000)}' ;;
        "spark 18 "*) ;;
        *"--parts 8"*) printf '{line("parts", 400, 8, 0)}' ;;
        *) printf '{line("step 1", 200, 8, 0)}' ;;
    esac >&2"""
    done = estimate(runner)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "page.md").read_text()
    assert done.stdout in page and "stale" not in page and page.endswith("After\n")
    rows = {row.split("|")[1].strip(): row for row in page.splitlines() if row.startswith("|")}
    assert len(rows) == 2 + 19 and "no shuffle" in rows["18 rating-genres"] and "parts" in rows["5 favourites"]
    assert "First to give way: step 1 of job 18 rating-genres, repartition, where one task gets 4.02 kB" in page
    assert estimate("exit 1", "--redraw").stdout == done.stdout


@pytest.mark.parametrize(("runner", "message"), [("true", "reported no shuffle"), ("echo oh >&2; exit 3", "3: oh")])
def test_a_job_without_counters_is_not_published(estimate, tmp_path, runner, message):
    done = estimate(runner, "--jobs=4")
    assert done.returncode == 1 and message in done.stdout
    assert "stale" in (tmp_path / "page.md").read_text()
