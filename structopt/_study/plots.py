"""Convergence plots of a study."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from structopt._arrays import Array
from structopt._optimize.harmony import HMS
from structopt._report.style import line_style, new_figure, set_title


def best_so_far(runs: list[dict[str, Any]], analyses: Array) -> Array:
    """(runs, analyses): the best feasible objective by then, or infinity."""
    curves = []
    for run in runs:
        counts, values = np.array([[0, np.inf], *run["history"]]).T
        curves.append(values[np.searchsorted(counts, analyses, side="right") - 1])
    return np.array(curves)


def _grid(rows: list[dict[str, Any]]) -> Array:
    most = max((run["analyses"] for row in rows for run in row["runs"]), default=1)
    return np.unique(np.geomspace(1, max(most, 2), 400).round())


def _finish(axes: Axes, grid: Array, curves: list[Array], target: float | None) -> None:
    """Early values are many times the last ones, and would flatten all the rest."""
    values = np.concatenate([np.zeros(0), *curves])
    values = values[np.isfinite(values)]
    if target is not None:
        axes.axhline(target, color="0.4", linewidth=0.8, linestyle=":", label=f"target {target:.7g}")
    if len(values) and values.max() > values.min():
        low = min(values.min(), np.inf if target is None else target)
        ends = max((curve[-1] for curve in curves if np.isfinite(curve[-1])), default=low)
        high = min(values.max(), max(low + abs(low), low + 2 * (ends - low)) if low else values.max())
        axes.set_ylim(low - 0.04 * (high - low), high + 0.04 * (high - low))
        axes.set_xlim(grid[(np.array(curves) <= high).any(axis=0).argmax()] / 2, grid[-1] * 1.2)
    if not len(values):
        axes.set_xlim(1, 10)
        axes.text(0.5, 0.5, "Too few runs found a feasible design", ha="center", transform=axes.transAxes)
    axes.grid(alpha=0.3)
    if curves:
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def convergence(data: dict[str, Any]) -> Figure:
    figure, axes = new_figure()
    grid, curves = _grid(data["scenarios"]), []
    for number, row in enumerate(data["scenarios"]):
        low, middle, high = np.quantile(best_so_far(row["runs"], grid), [0.25, 0.5, 0.75], axis=0, method="nearest")
        style = line_style(number)
        axes.plot(grid, middle, drawstyle="steps-post", label=row["label"], **style)
        axes.fill_between(grid, low, high, step="post", color=style["color"], alpha=0.12, linewidth=0)
        curves.append(middle)
    axes.set(xscale="log", xlabel="Analyses", ylabel="Best feasible objective (median and quartiles)")
    set_title(axes, data["name"])
    _finish(axes, grid, curves, data["target"])
    return figure


def parameter_effect(data: dict[str, Any], parameter: str) -> Figure:
    """The standard scenario beside those that change one parameter."""
    figure, axes = new_figure()
    rows = [row for row in data["scenarios"] if row["label"].split()[0] in ("standard", parameter)]
    grid, curves = _grid(rows), []
    for number, row in enumerate(rows):
        curves.append(best_so_far(row["runs"], grid + row["parameters"].get("hms", HMS)).mean(axis=0))
        axes.plot(grid, curves[-1], label=row["label"], **line_style(number))
    is_plain = all(row["method"] in ("hs", "ihs", "ghs") for row in rows)
    axes.set(xscale="log", xlabel="Improvisations" if is_plain else "Analyses", ylabel="Mean best feasible objective")
    set_title(axes, f"{data['name']}: the effect of {parameter}")
    _finish(axes, grid, curves, data["target"])
    return figure
