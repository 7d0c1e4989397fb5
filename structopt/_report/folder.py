"""The results folder."""

from itertools import count
from pathlib import Path
from typing import Any

from structopt._files.json_writer import model_json, result_json
from structopt._files.writing import write_whole
from structopt._model.model import Model

FILE_NAMES = ("result.json", "design.json", "results.xlsx")


def save_results(data: dict[str, Any], model: Model | None, folder: Path) -> list[str]:
    """The design comes first, and nothing after it can lose it. Returns warnings."""
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / "result.json", result_json(data))
    if model is not None:
        write_whole(folder / "design.json", model_json(model))

    from structopt._report.workbook import results_workbook

    return _write_beside_if_locked(folder / "results.xlsx", results_workbook(data, model))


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
