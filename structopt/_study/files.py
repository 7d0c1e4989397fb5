"""A study's folder."""

from pathlib import Path
from typing import Any

from structopt._io.json_writer import document
from structopt._io.writing import write_whole

# The paper's Figs. 2 to 4, each with the start of its scenarios' labels.
_FIGURES = {"fig2_hmcr.png": "HMCR", "fig3_hms.png": "HMS", "fig4_par.png": "PAR"}
FILE_NAMES = ("study.json", "convergence.png", *_FIGURES)


def study_json(data: dict[str, Any]) -> str:
    return document(data, {"scenarios": 3, "warnings": 1}, ascii_only=True)


def save_study(data: dict[str, Any], folder: Path, paper: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / "study.json", study_json(data))

    from structopt._report.style import png
    from structopt._study.plots import convergence, parameter_effect

    write_whole(folder / "convergence.png", png(convergence(data)))
    for name, parameter in _FIGURES.items() if paper else ():
        write_whole(folder / name, png(parameter_effect(data, parameter)))
