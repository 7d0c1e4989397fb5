"""The files in a study's folder. `summary` is what `Study.summary` returns."""

from pathlib import Path
from typing import Any

from structopt._io.json.writer import format_json
from structopt._io.writing import write_whole
from structopt._report.own_files import is_our_picture, remove

_SUMMARY_FILE = "study.json"
_CONVERGENCE_FILE = "convergence.png"
# The paper's Figs. 2 to 4, each with the parameter whose effect it shows.
_PAPER_FIGURES = {"fig2_hmcr.png": "HMCR", "fig3_hms.png": "HMS", "fig4_par.png": "PAR"}
FILE_NAMES = (_SUMMARY_FILE, _CONVERGENCE_FILE, *_PAPER_FIGURES)

# How many levels below each key have their entries on separate lines. This gives each run a line.
_JSON_LEVELS = {"scenarios": 3, "warnings": 1}


def study_json(summary: dict[str, Any]) -> str:
    return format_json(summary, _JSON_LEVELS, ascii_only=True)


def save_study(summary: dict[str, Any], folder: Path) -> None:
    """Write the summary, and remove the plots of an earlier study."""
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / _SUMMARY_FILE, study_json(summary))
    remove(filter(is_our_picture, (folder / name for name in (_CONVERGENCE_FILE, *_PAPER_FIGURES))))


def draw_study(summary: dict[str, Any], folder: Path, with_paper_figures: bool) -> None:
    from structopt._report.style import png
    from structopt._study.plots import convergence_plot, parameter_effect_plot

    write_whole(folder / _CONVERGENCE_FILE, png(convergence_plot(summary), _CONVERGENCE_FILE))
    if with_paper_figures:
        for file_name, parameter in _PAPER_FIGURES.items():
            write_whole(folder / file_name, png(parameter_effect_plot(summary, parameter), file_name))
