"""Time against size, as an image that needs no other file."""

import base64
import io

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .ways import ENGINES, Way

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
COLOURS = ["#0072b2", "#56b4e9", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#000000", "#7f7f7f"]
MARKERS = "osD^v<>P"


Series = dict[Way, list[float | None]]


def draw_panel(axes: Axes, series: Series, labels: dict[Way, str], scales: list[float]) -> None:
    for way, times in series.items():
        engine = ENGINES.index(way.engine)
        axes.plot(
            scales,
            [float("nan") if seconds is None else seconds for seconds in times],
            label=labels[way],
            color=COLOURS[engine],
            marker=MARKERS[engine],
            linestyle="--" if way.twist else "-",
            markerfacecolor="white" if way.twist else COLOURS[engine],
        )
    slowest = max(seconds for times in series.values() for seconds in times if seconds)
    axes.set(xlabel="Input size (scale)", ylabel="Seconds", xlim=(0, scales[-1] * 1.05), ylim=(0, slowest * 1.1))
    axes.xaxis.set_major_formatter("{x:g}x")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e5e5e5")


def time_against_size(series: Series, labels: dict[Way, str], scales: list[float]) -> str:
    """An SVG as a data URL. A run that does not count leaves a gap."""
    # The two kinds can be a thousand times apart on small input, so each gets its own axis.
    panels = {
        "Without an engine": {way: times for way, times in series.items() if not way.platform},
        "On an engine, with its start-up": {way: times for way, times in series.items() if way.platform},
    }
    panels = {title: lines for title, lines in panels.items() if lines}
    figure = Figure(figsize=(9.6, 3.2), layout="constrained")
    for position, (title, lines) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, len(panels), position)
        axes.set_title(title, loc="left", fontsize="medium")
        draw_panel(axes, lines, labels, scales)
    figure.legend(loc="outside right upper", frameon=False)
    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
