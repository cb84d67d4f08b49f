import pytest
from bench import results, tables
from bench.publish import publish, with_block


def timed(**seconds):
    runs = {name: [{"seconds": s, "cpu_seconds": s, "peak_mb": 20} for s in times] for name, times in seconds.items()}
    return {"runs": runs, "rows": {}, "setting": "a test machine"}


def test_page_and_chart_show_wins_losses_and_failures(tmp_path, monkeypatch):
    monkeypatch.setenv("MILLRACE_CACHE", str(tmp_path))
    results.save("main", 1, 2, timed(millrace=[1, 90, 0.5], duckdb=[9], polars=[8], wc=[0.1]))
    results.save("main", 1, 4, timed(millrace=[4], duckdb=[2], polars=[3], wc=[0.1]))
    results.save("main", 1, 13, timed(millrace=[1], duckdb=[99], polars=[99], wc=[0.1]))
    results.save("main", 1, 5, timed() | {"problem": "answers differ"})
    page = tmp_path / "performance.md"
    page.write_text("Before\n<!-- bench:main -->\nstale\n<!-- /bench:main -->\nAfter\n")
    publish(1, tmp_path)
    text, chart = page.read_text(), (tmp_path / "performance.svg").read_text()
    assert text.startswith("Before\n") and "\nAfter\n" in text and "stale" not in text
    assert "**8.00x**" in text and "**0.50x** (loss)" in text and "Job 5 does not count: answers differ" in text
    assert "geometric mean of only 2 of 15 jobs, against the faster peer |          2.00x" in text
    assert "0.50x, a loss" in chart and "failed" in chart
    publish(1, tmp_path)
    assert (page.read_text(), (tmp_path / "performance.svg").read_text()) == (text, chart)


def test_a_lone_marker_is_refused():
    with pytest.raises(SystemExit, match="needs both"):
        with_block("<!-- bench:main -->\nprose", "main", "table")


def test_the_serial_share_follows_amdahls_law():
    result = timed(millrace=[6], duckdb=[30], polars=[40], avx2=[10], **{"one thread": [10]}) | {"threads": 2}
    cells = tables.processors_table({4: result}).splitlines()[-1].replace(" ", "").split("|")
    assert cells[2:-1] == ["10.0", "**3.00x**", "10.0", "20%", "4.0x"]
