"""The benchmark's chart."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .contest import PEERS, median_seconds
from .jobs import JOBS
from .results import Results
from .tables import ratio, sound

COLOURS = {"millrace": "#0072b2", "duckdb": "#e69f00", "polars": "#999999"}
LOSS = "#c1121f"


def draw(results: Results, path: Path) -> None:
    """Seconds per job as bars from zero, with the ratio to the faster peer beside each job."""
    timed, names = sound(results), {"millrace": "Millrace", **PEERS}
    figure = Figure(figsize=(8.5, 1.2 + 0.4 * len(results)), layout="constrained")
    axes = figure.subplots()
    rows = {number: row for row, number in enumerate(results)}
    for offset, (name, label) in enumerate(names.items(), -1):
        seconds = [median_seconds(result, name) for result in timed.values()]
        axes.barh([rows[number] + offset * 0.27 for number in timed], seconds, 0.27, color=COLOURS[name], label=label)
    for number, row in rows.items():
        speed = ratio(timed[number]) if number in timed else 0
        text = f"{speed:.1f}x" if speed >= 1 else f"{speed:.2f}x, a loss" if speed else "failed"
        colour = COLOURS["millrace"] if speed >= 1 else LOSS
        axes.text(1.02, row, text, transform=axes.get_yaxis_transform(), va="center", color=colour, weight="bold")
    axes.set_yticks(
        range(len(rows)), [JOBS[number].label + ("\n(peers: job 6)" if number == 3 else "") for number in rows]
    )
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlabel("Seconds from CSV to the whole answer (shorter is faster)")
    axes.set_title("Time per job, and Millrace's speed against the faster peer", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x", color="#e5e5e5")
    axes.set_axisbelow(True)
    figure.legend(loc="outside lower center", ncols=len(names), frameon=False)
    # The same results give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "millrace"}):
        figure.savefig(path, metadata={"Date": None})
