"""OPTS, with the real binaries."""

import shlex

import pytest
from studies import fixtures, statuses, study, timings


def test_each_job_gets_the_options_that_it_accepts(tmp_path):
    options = "--opts=--top 1 --years=2011 --threads 1"
    assert study(tmp_path, options, jobs="2 5 8", scales="1").returncode == 0
    # Six users, of whom each has a favourite, and the products of one year.
    expected = [("2", "threads=1", "6"), ("5", "top=1 threads=1", "6"), ("8", "years=2011 threads=1", "3")]
    assert [(run["job"], run["options"], run["rows"]) for run in timings(tmp_path)] == sorted(expected * 2)


def test_an_options_text_stays_text(tmp_path):
    genre = "<b>it's $(true) -- x"
    (tmp_path / "genres.csv").write_text(f"9,{genre}\n")
    source = f"{fixtures('movies')} '{tmp_path}/genres.csv'"
    assert study(tmp_path, f"--opts=--genre {shlex.quote(genre)}", source=source, jobs="16", scales="1").returncode == 0
    assert {run["rows"] for run in timings(tmp_path)} == {"1"}
    page = (tmp_path / "report.html").read_text()
    assert "genre=&lt;b&gt;it&#x27;s $(true) -- x" in page and "<b>" not in page


def test_a_native_program_that_cannot_follow_fails_nothing(tmp_path):
    options = ["--opts=--words strip --top 2", "--engines=hive-native spark-rdd"]
    done = study(tmp_path, *options, jobs="4", scales="1")
    assert done.returncode == 0 and "2 more are not applicable" in done.stdout
    assert statuses(tmp_path) == ["agrees", "not applicable", "not applicable"]
    page = (tmp_path / "report.html").read_text()
    assert "cannot follow --words." in page and 'class="verdict"' in page and 'class="bad"' not in page


def test_input_options_reach_the_table_that_they_describe(tmp_path):
    (tmp_path / "ratings.csv").write_text("4.0,9,1,5\nbad,9,2,5\n")
    source = f"{fixtures('genres')} '{tmp_path}/ratings.csv'"
    columns = "--opts=--columns rating,movie_id,user_id,timestamp"
    assert study(tmp_path, columns, source=source, jobs="15", scales="1").returncode == 1
    assert study(tmp_path, f"{columns} --skip-bad", source=source, jobs="15", scales="1").returncode == 0
    assert {run["rows"] for run in timings(tmp_path)} == {"2"}


def test_other_options_are_not_mixed_into_a_study(tmp_path):
    words = tmp_path / "words"
    words.write_text("coffee\n")
    options = f"--opts=--stop-words '{words}'"
    assert study(tmp_path, options, jobs="4", scales="1").returncode == 0
    assert "another set of options" in study(tmp_path, f"{options} --top 2", jobs="4").stderr
    words.write_text("tea\n")
    assert "another list of stop words" in study(tmp_path, options, jobs="4").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--genre Drama", "none of these jobs accepts --genre"),
        ("--top", "--top needs a value"),
        ("--top none", "job 5: --top takes a whole number"),
        ("--skip-bad=1", "--skip-bad takes no value"),
        ("top 3", "'top' is no option"),
        ("--top '3", "No closing quotation"),
        ("-D queue", "-D takes NAME=VALUE"),
        ("--reducers 4", "ENGINES has none of them"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, message):
    refused = study(tmp_path, f"--opts={options}")
    assert refused.returncode == 2 and message in refused.stderr
