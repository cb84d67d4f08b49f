import shutil

import pytest
from bench.answers import condense, difference
from bench.jobs import JOBS
from bench.machine import ROOT
from bench.peers import on_duckdb, on_polars


@pytest.mark.parametrize("peer", [on_duckdb, on_polars], ids=["duckdb", "polars"])
@pytest.mark.parametrize("job", [job for job in JOBS.values() if job.has_query], ids=lambda job: job.name)
def test_peer_gives_the_fixtures_answer(tmp_path, peer, job):
    answer, expected = tmp_path / "it's.tsv", tmp_path / "expected.tsv"
    shutil.copy(ROOT / f"fixtures/expected/job{job.number}.tsv", expected)
    peer.prepare(job.number, {table: ROOT / f"fixtures/{table}.csv" for table in job.tables}, answer)()
    assert condense(job, answer) == condense(job, expected) > 0
    assert difference(job, answer, expected) is None
