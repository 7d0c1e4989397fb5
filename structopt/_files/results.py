"""The results folder."""

import tempfile
from pathlib import Path
from typing import Any

from structopt._errors import refusal
from structopt._files.json_writer import model_json, result_json
from structopt._files.writing import write_whole
from structopt._model.model import Model

FILE_NAMES = ("result.json", "design.json")


def check_folder(folder: Path, source: Path, names: tuple[str, ...] = FILE_NAMES) -> None:
    """Find out before a long search that its results could not be saved. Raises ModelError."""
    try:
        for path in (folder / name for name in names):
            if path.is_dir():
                raise refusal(path, "this is a folder, but a result file needs its name.")
            if path.exists() and source.exists() and path.samefile(source):
                raise refusal(path, "the results would overwrite the model. Choose another folder with --out.")
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        with tempfile.TemporaryFile(dir=nearest):
            pass
    except OSError as error:
        raise refusal(folder, f"results cannot be written here: {error.strerror}. Choose another with --out.") from None


def save_results(data: dict[str, Any], model: Model | None, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / "result.json", result_json(data))
    if model is not None:
        write_whole(folder / "design.json", model_json(model))
