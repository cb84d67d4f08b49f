"""Time against size, as an image that needs no other file."""

import base64
import io

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .ways import ENGINES, Way

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
COLOURS = ["#0072b2", "#56b4e9", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#000000", "#7f7f7f"]
MARKERS = "osD^v<>P"


def time_against_size(series: dict[Way, list[float | None]], labels: dict[Way, str], scales: list[float]) -> str:
    """An SVG as a data URL. A run that does not count leaves a gap."""
    figure = Figure(figsize=(8.5, 3.4), layout="constrained")
    axes = figure.subplots()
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
    counted = [seconds for times in series.values() for seconds in times if seconds]
    axes.set(xscale="log", yscale="log", xlabel="Input size (scale)", ylabel="Seconds (log scale)")
    axes.set(xlim=(scales[0] / 1.15, scales[-1] * 1.15), ylim=(min(counted) / 2, max(counted) * 2))
    axes.set_xticks(scales, [f"{scale:g}x" for scale in scales])
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e5e5e5")
    figure.legend(loc="outside right upper", frameon=False)
    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
