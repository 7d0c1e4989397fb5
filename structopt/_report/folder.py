"""Writing the results folder.

Matplotlib, openpyxl and Jinja are slow to load, so the modules that use them are imported only when they are needed.
"""

import errno
import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structopt._io.json.writer import model_json, result_json
from structopt._io.reading import garbage_collection_paused
from structopt._io.writing import is_same_file, write_together, write_whole
from structopt._model.model import Model, with_values
from structopt._report import own_files
from structopt._report.verdict import UNCHECKED

if TYPE_CHECKING:
    from structopt._design.curves import Curves

# The files that can be made again from result.json and design.json, beside those in the folder of plots.
_DERIVED_FILE_NAMES = ("results.xlsx", "report.html", "deformed.png")
FILE_NAMES = ("result.json", "design.json", *_DERIVED_FILE_NAMES)
# By the kind of model, as `own_files.earlier_result` names it.
_NAMES_BY_KIND = {"structure": FILE_NAMES, "analytic": ("result.json", "results.xlsx", "report.html"), None: ()}

# No other file could be written after one of these, so there is no use in going on.
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MAX_LETTERS_SHOWN = 8


def save_design(result: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """Write the files that the others can be drawn from, and clear out an earlier run's. Returns warnings."""
    folder.mkdir(parents=True, exist_ok=True)
    earlier_names = _NAMES_BY_KIND[own_files.earlier_result(folder)]
    names = _NAMES_BY_KIND["structure" if model else "analytic"]
    warnings = list(own_files.move_aside(folder / name for name in names if name not in earlier_names))
    contents = {folder / "result.json": result_json(result)}
    if model is not None:
        contents[folder / "design.json"] = model_json(model)
    write_together(contents)
    _remove_derived_files(folder, [name for name in earlier_names if folder / name not in contents])
    return warnings + _write_back(result, model, folder)


def _write_back(result: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """After a search, copy the other program's file that the model is from, with the new sections. Returns warnings."""
    origin = model._source.origin if model else None
    earlier = own_files.saved_beside(folder, own_files.WRITTEN_BACK)
    # An earlier run's copy may be this run's input.
    own_files.remove(path for path in earlier if origin is None or not is_same_file(path, origin.path))
    if model is None or origin is None or not result["search"]["method"]:
        return []
    warnings: list[str] = []
    with _warn_on_failure(f"the copy of {origin.path.name}", warnings):
        content, warnings_of_copy = origin.written_back(model)
        warnings += warnings_of_copy
        if content is not None:
            mark = "designed" if result["status"] == "feasible" else "INFEASIBLE"
            path = folder / f"{origin.path.stem}_{mark}{origin.path.suffix}"
            warnings += own_files.move_aside([path])
            write_whole(path, content)
            own_files.note_saved_beside(folder, path, own_files.WRITTEN_BACK)
    return warnings


def written_back_in(folder: Path) -> Path | None:
    """The copy of the other program's file, if the last run wrote one."""
    listed = own_files.saved_beside(folder, own_files.WRITTEN_BACK)
    return next((path for path in listed if path.name != own_files.WRITTEN_BACK), None)


@garbage_collection_paused()
def draw_results(result: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """Write the workbook, the pictures and the page. Returns a warning for each that could not be written.

    Raises OSError if the disk is full.
    """
    warnings: list[str] = []
    with _warn_on_failure("the workbook", warnings):
        from structopt._report.workbook import results_workbook

        _write_or_warn(folder, folder / "results.xlsx", results_workbook(result, model), warnings)
    with _warn_on_failure("the report", warnings):
        _write_pictures_and_page(result, model, folder, warnings)
    return warnings


def redraw(result: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """`draw_results`, in a folder that has them already."""
    names = _NAMES_BY_KIND["structure" if model else "analytic"]
    _remove_derived_files(folder, [name for name in names if name in _DERIVED_FILE_NAMES])
    return draw_results(result, model, folder)


def _remove_derived_files(folder: Path, names: list[str]) -> None:
    """Remove an earlier run's files, which must not outlive a failure to write this run's."""
    own_files.remove(own_files.saved_beside(folder))
    own_files.remove(filter(own_files.is_our_picture, (folder / "plots").glob("*.png")))
    own_files.remove(folder / name for name in names)


def _write_pictures_and_page(result: dict[str, Any], model: Model | None, folder: Path, warnings: list[str]) -> None:
    """The page shows the `warnings` so far, after the result's own."""
    from structopt._report.fonts import letters_with_no_font
    from structopt._report.page import DrawnPicture, render_page
    from structopt._report.pictures import pictures
    from structopt._report.plots.blank_figures import hand_back
    from structopt._report.style import png

    curves = _curves_of(model, result, warnings) if model else None
    drawn = []
    boxes: set[str] = set()
    for picture in pictures(result, curves):
        with _warn_on_failure(f"the picture {picture.name}", warnings):
            file_name = f"{picture.name}.png"
            figure = picture.figure()
            image = png(figure, file_name)
            boxes |= letters_with_no_font(figure)
            hand_back(figure)
            gc.collect(0)  # only what this picture made
            drawn.append(DrawnPicture(picture, image))
            path = folder / file_name if file_name in _DERIVED_FILE_NAMES else folder / "plots" / file_name
            path.parent.mkdir(exist_ok=True)
            if path.parent != folder and not own_files.is_our_picture(path):
                warnings += own_files.move_aside([path])
            _write_or_warn(folder, path, image, warnings)
    if boxes:
        letters = "".join(sorted(boxes)[:_MAX_LETTERS_SHOWN])
        cure = "Install one, such as Noto Sans for that script, and run `structopt report`."
        warnings.append(f'no installed font has letters such as "{letters}", so the pictures show boxes. {cure}')
    with_warnings = result | {"warnings": result["warnings"] + warnings}
    page = render_page(with_warnings, model, curves, drawn, lambda what: _warn_on_failure(what, warnings))
    _write_or_warn(folder, folder / "report.html", page.encode(), warnings)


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
    """Turn an exception into a warning, since the other files are still worth having."""
    try:
        yield
    except Exception as error:
        if isinstance(error, MemoryError) or _is_for_lack_of_room(error):
            raise
        warnings.append(f"{what} could not be made: {type(error).__name__}: {error}")


def _is_for_lack_of_room(error: Exception) -> bool:
    return isinstance(error, OSError) and error.errno in _NO_ROOM


def _write_or_warn(folder: Path, path: Path, content: bytes, warnings: list[str]) -> None:
    """Write a file. If it is locked, as it is while Excel has it open, warn and write one beside it."""
    try:
        write_whole(path, content)
    except OSError as error:
        if _is_for_lack_of_room(error):
            raise
        warning = f"{path} could not be replaced ({error.strerror}), so it is out of date."
        warning += " Is it open in another program?"
        other_path = own_files.unused_path_beside(path)
        with suppress(OSError):
            write_whole(other_path, content)
            warning += f" The new one is {other_path}."
            own_files.note_saved_beside(folder, other_path)
        warnings.append(warning)
