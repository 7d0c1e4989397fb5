"""Writing the results folder.

Matplotlib, openpyxl and Jinja are slow to load, so the modules that use them are imported only when they are needed.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structopt._io.json.writer import model_json, result_json
from structopt._io.writing import write_whole
from structopt._model.model import Model, with_values
from structopt._report.verdict import UNCHECKED

if TYPE_CHECKING:
    from structopt._design.curves import Curves

# The files that can be made again from result.json and design.json, beside those in the folder of plots.
_DERIVED_FILE_NAMES = ("results.xlsx", "report.html", "deformed.png")
FILE_NAMES = ("result.json", "design.json", *_DERIVED_FILE_NAMES)

# The names that `_report/pictures.py` gives. Only such files are cleared out of the folder of plots.
_PICTURE_FILE_NAME = re.compile(
    r"""
    ( model | design | convergence | geometry | unstable
    | (loads|deformed|buckled|mode|axial|shear|moment|torsion) (-minor)? _\d+ [\w-]*
    ) \.png
    """,
    re.VERBOSE,
)


def save_results(result: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """Write every file, and return warnings. The design goes first, so that no later failure can lose it."""
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / "result.json", result_json(result))
    if model is not None:
        write_whole(folder / "design.json", model_json(model))
    return redraw(result, model, folder)


def redraw(result: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """Write the workbook, the pictures and the page. Returns a warning for each that could not be written."""
    _remove_derived_files(folder)
    warnings: list[str] = []
    with _warn_on_failure("the workbook", warnings):
        from structopt._report.workbook import results_workbook

        _write_or_warn(folder / "results.xlsx", results_workbook(result, model), warnings)
    with _warn_on_failure("the report", warnings):
        _write_pictures_and_page(result, model, folder, warnings)
    return warnings


def _remove_derived_files(folder: Path) -> None:
    """Remove an earlier run's files, which must not outlive a failure to write this run's."""
    paths = [path for path in (folder / "plots").glob("*.png") if _PICTURE_FILE_NAME.fullmatch(path.name)]
    paths += [folder / name for name in _DERIVED_FILE_NAMES]
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _write_pictures_and_page(result: dict[str, Any], model: Model | None, folder: Path, warnings: list[str]) -> None:
    """The page shows the `warnings` so far, after the result's own."""
    from structopt._report.page import DrawnPicture, render_page
    from structopt._report.pictures import pictures
    from structopt._report.style import png

    curves = _curves_of(model, result, warnings) if model else None
    drawn = []
    for picture in pictures(result, curves):
        with _warn_on_failure(f"the picture {picture.name}", warnings):
            image = png(picture.figure())
            drawn.append(DrawnPicture(picture, image))
            file_name = f"{picture.name}.png"
            picture_folder = folder if file_name in _DERIVED_FILE_NAMES else folder / "plots"
            picture_folder.mkdir(exist_ok=True)
            _write_or_warn(picture_folder / file_name, image, warnings)
    with_warnings = result | {"warnings": result["warnings"] + warnings}
    page = render_page(with_warnings, model, curves, drawn)
    _write_or_warn(folder / "report.html", page.encode(), warnings)


def _curves_of(model: Model, result: dict[str, Any], warnings: list[str]) -> "Curves | None":
    """A stored design that cannot be checked today is drawn without its limits, if it can still be analysed."""
    from structopt._design.curves import Curves

    if result["status"] != UNCHECKED:
        return Curves(model)
    with _warn_on_failure("the pictures of the structure", warnings):
        return Curves(with_values(model, limits=()))
    return None


@contextmanager
def _warn_on_failure(what: str, warnings: list[str]) -> Iterator[None]:
    """Turn any exception into a warning, since the other files are still worth having."""
    try:
        yield
    except Exception as error:
        warnings.append(f"{what} could not be made: {type(error).__name__}: {error}")


def _write_or_warn(path: Path, content: bytes, warnings: list[str]) -> None:
    """Write a file. If it is locked, as it is while Excel has it open, warn and write one beside it."""
    try:
        write_whole(path, content)
    except OSError as error:
        warning = f"{path} could not be replaced ({error.strerror}), so it is out of date."
        warning += " Is it open in another program?"
        other_path = _unused_path_beside(path)
        with suppress(OSError):
            write_whole(other_path, content)
            warning += f" The new one is {other_path}."
        warnings.append(warning)


def _unused_path_beside(path: Path) -> Path:
    """For results.xlsx, the first of results_2.xlsx, results_3.xlsx and so on that does not exist."""
    number = 2
    while path.with_stem(f"{path.stem}_{number}").exists():
        number += 1
    return path.with_stem(f"{path.stem}_{number}")
