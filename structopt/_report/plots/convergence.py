"""The chart of the best feasible objective against the number of analyses."""

from typing import Any

from matplotlib.figure import Figure

from structopt._formatting import format_number
from structopt._report.style import BLUE, new_figure, set_title

# The objective's axis is logarithmic if the first value is over this many times the last.
LOG_SCALE_ABOVE_RATIO = 50
# That axis then ends at this many times the last value, however poor the first was.
MAX_RATIO_SHOWN = 1e12


def convergence_figure(search: dict[str, Any], title: str, objective_label: str) -> Figure:
    """`search` is that entry of a result. `objective_label` is such as "mass [kg]"."""
    figure, axes = new_figure(width=7.8, height=3.4)
    set_title(axes, title)
    axes.set_xlabel("Analyses")
    axes.set_ylabel(f"Best feasible {objective_label}")
    axes.set_xscale("log")
    axes.set_xlim(0.9, max(1.15 * search["analyses"], 10))
    axes.grid(alpha=0.3)
    if not search["history"]:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "No feasible design was found", ha="center", transform=axes.transAxes)
        return figure

    analyses = [improvement["analyses"] for improvement in search["history"]]
    objectives = [improvement["objective"] for improvement in search["history"]]
    first = objectives[0]
    best = objectives[-1]
    found_at = analyses[-1]
    # The line runs on level to the end of the search.
    axes.plot([*analyses, search["analyses"]], [*objectives, best], drawstyle="steps-post", color=BLUE, gid="history")
    axes.plot(found_at, best, "o", color=BLUE, label=f"{format_number(best, 7)} after {found_at:.0f} analyses")
    if best > 0 and first > LOG_SCALE_ABOVE_RATIO * best:
        axes.set_yscale("log")
        axes.set_ylim(best / 2, min(2 * first, MAX_RATIO_SHOWN * best))
    axes.legend(frameon=False, loc="best")
    return figure
