"""The report's plots, as images that need no other file. A mark is a median, and its whiskers span the repeats."""

import base64
import io
import statistics
from typing import NamedTuple

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .ways import CLUSTERS, ENGINES, Way

# Okabe and Ito's palette, which stays distinct for colour-blind readers, and a grey and a purple.
COLOURS = ["#0072b2", "#56b4e9", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#000000", "#7f7f7f", "#5e3c99"]
MARKERS = "osD^v<>PX"
BAR_COLOURS = ["#5e3c99", "#e69f00", "#56b4e9"]
WIDTH = 9.6

Times = list[list[float]]
"""The repeats at each position along the axis; none where the run does not count."""


class Line(NamedTuple):
    way: Way
    label: str
    is_dashed: bool
    times: Times


def medians_and_whiskers(times: Times) -> tuple[list[float], list[list[float]] | None]:
    medians = [statistics.median(repeats) if repeats else float("nan") for repeats in times]
    if all(len(repeats) < 2 for repeats in times):
        return medians, None
    below = [median - min(repeats, default=median) for median, repeats in zip(medians, times, strict=True)]
    above = [max(repeats, default=median) - median for median, repeats in zip(medians, times, strict=True)]
    return medians, [below, above]


def slowest(series: list[Times]) -> float:
    return max(seconds for times in series for repeats in times for seconds in repeats)


def panel_title(way: Way) -> str:
    if way.cluster:
        return f"On the {CLUSTERS[way.cluster]}"
    return "On a local engine" if way.platform else "Without an engine"


def tidy(axes: Axes, title: str, top: float) -> None:
    axes.set_title(title, loc="left", fontsize="medium")
    axes.set(ylabel="Seconds", ylim=(0, top * 1.12))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e5e5e5")
    axes.set_axisbelow(True)


def data_url(figure: Figure) -> str:
    """A label that several panels share appears once in the legend."""
    handles: dict[str, Artist] = {}
    for axes in figure.axes:
        handles |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=3, frameon=False)
    svg = io.BytesIO()
    # The same timings give the same image.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "millrace"}):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def draw_line(axes: Axes, line: Line, positions: list[float]) -> None:
    engine = ENGINES.index(line.way.engine)
    medians, whiskers = medians_and_whiskers(line.times)
    axes.errorbar(
        positions,
        medians,
        yerr=whiskers,
        capsize=3,
        elinewidth=1,
        label=line.label,
        color=COLOURS[engine],
        marker=MARKERS[engine],
        markersize=7.5,
        linestyle="--" if line.is_dashed else "-",
        markerfacecolor="white" if line.is_dashed else COLOURS[engine],
    )


def time_against_size(lines: list[Line], scales: list[float]) -> str:
    """A run that does not count leaves a gap."""
    titles = list(dict.fromkeys(panel_title(line.way) for line in lines))
    figure = Figure(figsize=(WIDTH, 3.8), layout="constrained")
    for position, title in enumerate(titles, 1):
        axes = figure.add_subplot(1, len(titles), position)
        drawn = [line for line in lines if panel_title(line.way) == title]
        # At a single size the marks would hide each other, so they stand side by side.
        spacing = 0.5 * scales[0] / len(drawn) if len(scales) == 1 else 0
        for place, line in enumerate(drawn):
            draw_line(axes, line, [scale + spacing * (place - (len(drawn) - 1) / 2) for scale in scales])
        # An engine's start-up can be a thousand times a small run without one. The engines' panels share a scale.
        alike = [line.times for line in lines if bool(line.way.platform) == bool(drawn[0].way.platform)]
        tidy(axes, title, slowest(alike))
        if spacing:
            axes.set(xlim=(scales[0] * 0.65, scales[0] * 1.35), xticks=scales)
        else:
            axes.set_xlim(0, scales[-1] * 1.05)
        axes.set_xlabel("Input size (scale)")
        axes.xaxis.set_major_formatter("{x:g}x")
    return data_url(figure)


def bars_by_job(panels: dict[str, dict[str, Times]], jobs: list[int]) -> str:
    """A panel for each place. In it each job has a group, with a bar for each label."""
    figure = Figure(figsize=(WIDTH, 0.6 + 2.4 * len(panels)), layout="constrained")
    top = slowest([times for bars in panels.values() for times in bars.values()])
    for position, (title, bars) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(len(panels), 1, position)
        width = 0.8 / len(bars)
        for place, (label, times) in enumerate(bars.items()):
            medians, whiskers = medians_and_whiskers(times)
            positions = [group + (place - (len(bars) - 1) / 2) * width for group in range(len(jobs))]
            axes.bar(positions, medians, width, yerr=whiskers, capsize=2, label=label, color=BAR_COLOURS[place])
        tidy(axes, title, top)
        axes.set_xticks(range(len(jobs)), [str(job) for job in jobs])
        # A few groups keep the width that they would have among more.
        margin = max(0.5, (5 - len(jobs)) / 2)
        axes.set(xlabel="Job", xlim=(-margin, len(jobs) - 1 + margin))
    return data_url(figure)
