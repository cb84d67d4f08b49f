import sys

import pytest
from bench.measure import Failure, pipeline


def test_each_stage_has_its_own_peak_memory(tmp_path):
    ballast = b"x" * 100_000_000
    hungry, lean = pipeline([[sys.executable, "-c", "print(len(b'x' * 60_000_000))"], ["cat"]], tmp_path / "out")
    assert (tmp_path / "out").read_text() == "60000000\n"
    assert lean["peak_mb"] < 10 and 60 < hungry["peak_mb"] < len(ballast) / 1e6


def test_the_stage_that_failed_is_named(tmp_path):
    with pytest.raises(Failure, match="`sh .* status 3: broken"):
        pipeline([["yes"], ["sh", "-c", "echo broken >&2; exit 3"], ["cat"]], tmp_path / "out")
