"""The results folder."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from structopt._io.json_writer import model_json, result_json
from structopt._io.writing import write_whole
from structopt._model.model import Model

FILE_NAMES = ("result.json", "design.json", "results.xlsx", "report.html", "deformed.png")
# The names that pictures get. Only such files are cleared out of the folder of plots.
_PICTURE = re.compile(
    r"(model|design|convergence|geometry|(loads|deformed|buckled|mode|axial|shear|moment|torsion)(-minor)?_\d+[\w-]*)\.png"
)


def save_results(data: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """The design comes first, and nothing after it can lose it. Returns warnings."""
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / "result.json", result_json(data))
    if model is not None:
        write_whole(folder / "design.json", model_json(model))
    return redraw(data, model, folder)


def redraw(data: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """Write the workbook, the pictures and the page. Returns warnings."""
    # An earlier run's page must not outlive a failure to draw this one.
    old = [path for path in (folder / "plots").glob("*.png") if _PICTURE.fullmatch(path.name)]
    for path in (*old, *(folder / name for name in FILE_NAMES[2:])):
        with suppress(OSError):
            path.unlink()
    warnings: list[str] = []
    with _attempt("the workbook", warnings):
        from structopt._report.workbook import results_workbook

        warnings += _write_beside_if_locked(folder / "results.xlsx", results_workbook(data, model))
    with _attempt("the report", warnings):
        _draw(data, model, folder, warnings)
    return warnings


def _draw(data: dict[str, Any], model: Model | None, folder: Path, warnings: list[str]) -> None:
    from structopt._design.curves import Curves
    from structopt._report.page import page
    from structopt._report.pictures import pictures
    from structopt._report.style import png

    curves, images = Curves(model) if model else None, []
    for picture in pictures(data, curves):
        with _attempt(f"the picture {picture.name}", warnings):
            images.append((picture, png(picture.figure())))
            path = folder / ("" if picture.name == "deformed" else "plots") / f"{picture.name}.png"
            path.parent.mkdir(exist_ok=True)
            warnings += _write_beside_if_locked(path, images[-1][1])
    text = page({**data, "warnings": data["warnings"] + warnings}, curves, images)
    warnings += _write_beside_if_locked(folder / "report.html", text.encode())


@contextmanager
def _attempt(what: str, warnings: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # whatever it was, the rest is still worth having
        warnings.append(f"{what} could not be made: {type(error).__name__}: {error}")


def _write_beside_if_locked(path: Path, content: bytes) -> list[str]:
    try:
        write_whole(path, content)
    except OSError as error:
        stale = f"{path} could not be replaced ({error.strerror}), so it is out of date. Is it open in another program?"
        other = next(free for n in count(2) if not (free := path.with_stem(f"{path.stem}_{n}")).exists())
        try:
            write_whole(other, content)
        except OSError:
            return [stale]
        return [f"{stale} The new one is {other}."]
    return []
