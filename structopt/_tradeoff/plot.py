"""The plot of a trade-off. `summary` is what `Curve.summary` returns."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from structopt._report.style import BLUE, new_figure, set_title

# With more points than this, their labels would overlap.
_MAX_LABELS = 14


def tradeoff_plot(summary: dict[str, Any]) -> Figure:
    """The feasible points, each labelled with what it costs over the best."""
    points = [point for point in summary["points"] if point["status"] == "feasible"]
    sizes = [point["sizes"] for point in points]
    objectives = [point["objective"] for point in points]
    figure, axes = new_figure(7, 4)
    axes.plot(sizes, objectives, "o-", color=BLUE)
    best = min(objectives)
    for count, objective in zip(sizes, objectives, strict=True):
        if objective > best > 0 and len(points) <= _MAX_LABELS:
            label = f"+{objective / best - 1:.1%}"
            axes.annotate(label, (count, objective), xytext=(5, 5), textcoords="offset points", fontsize=8)

    is_mass = summary["minimizes"] == "mass"
    quantity = f"Mass [{summary['units']['mass']}]" if is_mass else summary["minimizes"].capitalize()
    axes.set(xlabel="Different sizes, at most", ylabel=quantity)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.7g}"))
    axes.margins(x=0.07, y=0.1)
    axes.grid(alpha=0.3)
    set_title(axes, summary["name"] or "")
    return figure
