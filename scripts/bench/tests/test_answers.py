import pytest
from bench.answers import condense, difference
from bench.jobs import JOBS


@pytest.mark.parametrize(
    ("job", "ours", "theirs", "agree"),
    [
        (8, "B\t2011\t4.333333333333333\n", "B\t2011\t4.333333333333334\n", True),
        (8, "B\t2011\t4.3333\n", "B\t2011\t4.3334\n", False),
        (8, "B\t2011\t4.0\n", "B\t2011\t\\N\n", False),
        (8, "B\t2011\t4.0\n", "B\t2011\t4.0\textra\n", False),
        (11, "S\t2011\t5\t1\t2.0001\n", "S\t2011\t5\t1\t2.0\n", True),
        (11, "S\t2011\t5\t1\t2.0002\n", "S\t2011\t5\t1\t2.0\n", False),
        (11, "S\t2011\t50000000000\t1\t2.0\n", "S\t2011\t50000000001\t1\t2.0\n", False),
        (4, "2011\ta\t1\n2011\tb\t1\n", "2011\tb\t1\n2011\ta\t1\n", False),
        (4, "2011\ta\t1\n", "", False),
        (2, "B\t0.5000000001\nA\t0.5\n", "A\t0.5\nB\t0.5\n", True),
        (2, "B\t0.5\nA\t0.5\n", "A\t0.5\nB\t0.5\n", False),
        (18, "1\ta\n2\tb\n", "2\tb\n1\ta\n", True),
        (18, "1\ta\n1\ta\n2\tb\n2\tb\n", "1\ta\n1\ta\n1\ta\n1\ta\n", False),
        (18, "1\ta\n", "", False),
    ],
)
def test_only_rounding_noise_is_forgiven(tmp_path, job, ours, theirs, agree):
    paths = [tmp_path / "ours", tmp_path / "theirs"]
    for path, text in zip(paths, [ours, theirs]):
        path.write_text(text)
        assert condense(JOBS[job], path) == text.count("\n")
    assert (difference(JOBS[job], *paths) is None) == agree
