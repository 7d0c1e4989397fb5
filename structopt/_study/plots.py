"""Plots of how a study's scenarios converge. `summary` is what `Study.summary` returns."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from structopt._arrays import Array
from structopt._optimize.tuning import HMS
from structopt._report.style import line_style, new_figure, set_title
from structopt._study.scenarios import STANDARD_SCENARIO
from structopt._study.worker import RunRecord

# Enough points for a curve to look continuous.
_POINTS_PER_CURVE = 400
_QUARTILES = (0.25, 0.5, 0.75)
# The blank space above and below the curves, as a share of their range.
_VERTICAL_PADDING = 0.04
# These make no local search, so after the first memory each analysis is one improvisation.
_PURE_HARMONY_METHODS = ("hs", "ihs", "ghs")


def convergence_plot(summary: dict[str, Any]) -> Figure:
    """For each scenario, the median over its runs of the best objective so far, in a band between the quartiles."""
    figure, axes = new_figure()
    analyses = _log_spaced_counts(summary["scenarios"])
    medians = []
    for index, scenario in enumerate(summary["scenarios"]):
        objectives = _best_so_far(scenario["runs"], analyses)
        # Interpolating towards an infinite objective would give NaN, so the nearest run is taken.
        lower_quartile, median, upper_quartile = np.quantile(objectives, _QUARTILES, axis=0, method="nearest")
        style = line_style(index)
        axes.plot(analyses, median, drawstyle="steps-post", label=scenario["label"], **style)
        axes.fill_between(
            analyses, lower_quartile, upper_quartile, step="post", color=style["color"], alpha=0.12, linewidth=0
        )
        medians.append(median)
    axes.set(xscale="log", xlabel="Analyses", ylabel="Best feasible objective (median and quartiles)")
    set_title(axes, summary["name"])
    _finish_axes(axes, analyses, medians, summary["target"])
    return figure


def parameter_effect_plot(summary: dict[str, Any], parameter: str) -> Figure:
    """The mean best objective of the paper's standard scenario, and of those that change one parameter, such as HMS."""
    figure, axes = new_figure()
    scenarios = [
        scenario for scenario in summary["scenarios"] if scenario["label"].startswith((STANDARD_SCENARIO, parameter))
    ]
    improvisations = _log_spaced_counts(scenarios)
    means = []
    for index, scenario in enumerate(scenarios):
        # Filling the first memory takes one analysis for each of its members.
        memory_size = scenario["parameters"].get("hms", HMS)
        objectives = _best_so_far(scenario["runs"], improvisations + memory_size)
        mean = objectives.mean(axis=0)
        axes.plot(improvisations, mean, label=scenario["label"], **line_style(index))
        means.append(mean)
    is_pure_harmony = all(scenario["method"] in _PURE_HARMONY_METHODS for scenario in scenarios)
    x_label = "Improvisations" if is_pure_harmony else "Analyses"
    axes.set(xscale="log", xlabel=x_label, ylabel="Mean best feasible objective")
    set_title(axes, f"{summary['name']}: the effect of {parameter}")
    _finish_axes(axes, improvisations, means, summary["target"])
    return figure


def _log_spaced_counts(scenarios: list[dict[str, Any]]) -> Array:
    """Whole numbers from 1 to the analyses of the longest run, evenly spaced on a logarithmic axis."""
    longest = max((run["analyses"] for scenario in scenarios for run in scenario["runs"]), default=1)
    counts = np.geomspace(1, max(longest, 2), _POINTS_PER_CURVE)
    return np.unique(counts.round())


def _best_so_far(runs: list[RunRecord], analyses: Array) -> Array:
    """(runs, counts): each run's best feasible objective after each count of analyses. Infinite before it has one."""
    curves = []
    for run in runs:
        improved_at, objectives = np.array([[0, np.inf], *run["history"]]).T
        latest_improvement = np.searchsorted(improved_at, analyses, side="right") - 1
        curves.append(objectives[latest_improvement])
    return np.array(curves)


def _finish_axes(axes: Axes, counts: Array, curves: list[Array], target: float | None) -> None:
    """Add the target's line, the grid and the legend, and choose the view. Each curve has a value at each count."""
    if target is not None:
        axes.axhline(target, color="0.4", linewidth=0.8, linestyle=":", label=f"target {target:.7g}")
    objectives = np.array(curves)
    finite_objectives = objectives[np.isfinite(objectives)]
    if len(finite_objectives) == 0:
        axes.set_xlim(1, 10)
        axes.text(0.5, 0.5, "Too few runs found a feasible design", ha="center", transform=axes.transAxes)
    elif finite_objectives.max() > finite_objectives.min():
        _zoom_to_final_values(axes, counts, objectives, target)
    axes.grid(alpha=0.3)
    if curves:
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def _zoom_to_final_values(axes: Axes, counts: Array, objectives: Array, target: float | None) -> None:
    """Leave the early values of (curves, counts) out of view. They are so large that they would flatten the rest."""
    finite_objectives = objectives[np.isfinite(objectives)]
    bottom = finite_objectives.min()
    if target is not None:
        bottom = min(bottom, target)
    top = finite_objectives.max()
    if bottom != 0:
        # Show up to 100% above the best value, or twice as far as the worst curve ends above it if that is more.
        final_objectives = objectives[:, -1]
        worst_final = max(final_objectives[np.isfinite(final_objectives)], default=bottom)
        height = max(abs(bottom), 2 * (worst_final - bottom))
        top = min(top, bottom + height)
    padding = _VERTICAL_PADDING * (top - bottom)
    axes.set_ylim(bottom - padding, top + padding)

    is_in_view = (objectives <= top).any(axis=0)
    first_count_in_view = counts[is_in_view.argmax()]
    axes.set_xlim(first_count_in_view / 2, counts[-1] * 1.2)
