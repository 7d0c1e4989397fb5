"""The files in a trade-off's folder. `summary` is what `Curve.summary` returns."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from structopt._io.json.writer import format_json
from structopt._io.writing import write_whole
from structopt._report import folder as results_folder
from structopt._report import own_files
from structopt._tradeoff.curve import Curve, folder_name

_SUMMARY_FILE = "tradeoff.json"
_PLOT_FILE = "tradeoff.png"
# This gives each point a line.
_JSON_LEVELS = {"points": 1, "warnings": 1}


def file_names(size_counts: Iterable[int]) -> list[str]:
    of_points = (f"{folder_name(sizes)}/{name}" for sizes in size_counts for name in results_folder.FILE_NAMES)
    return [_SUMMARY_FILE, _PLOT_FILE, *of_points]


def tradeoff_json(summary: dict[str, Any]) -> str:
    return format_json(summary, _JSON_LEVELS, ascii_only=True)


def save_tradeoff(curve: Curve, summary: dict[str, Any], folder: Path) -> list[str]:
    """Write each design and then the summary, and remove an earlier plot. Returns warnings."""
    warnings = []
    for sizes, point in curve.points.items():
        warnings += results_folder.save_design(point.result, point.fixed, folder / folder_name(sizes))
    plot = folder / _PLOT_FILE
    own_files.remove(filter(own_files.is_our_picture, [plot]))
    warnings += own_files.move_aside([plot])
    write_whole(folder / _SUMMARY_FILE, tradeoff_json(summary))
    return warnings


def draw_tradeoff(summary: dict[str, Any], folder: Path) -> None:
    from structopt._report.style import png
    from structopt._tradeoff.plot import tradeoff_plot

    write_whole(folder / _PLOT_FILE, png(tradeoff_plot(summary), _PLOT_FILE))
