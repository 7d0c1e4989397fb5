"""Files are written whole or not at all."""

import os
import secrets
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from structopt._errors import refusal
from structopt._io.json_writer import model_json
from structopt._model.model import Model


def write_whole(path: Path, content: bytes | str) -> None:
    """Write beside the file, then swap, so that a failure leaves what was there."""
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def check_folder(folder: Path, source: Path, names: Iterable[str]) -> None:
    """Find out before a long search that its results could not be saved. Raises ModelError."""
    try:
        for path in (folder / name for name in names):
            if path.suffix == ".json" and path.is_dir():
                raise refusal(path, "this is a folder, but a result file needs its name.")
            if is_same_file(path, source):
                raise refusal(path, "the results would overwrite the model. Choose another folder with --out.")
        nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
        with tempfile.TemporaryFile(dir=nearest):
            pass
    except OSError as error:
        raise refusal(folder, f"results cannot be written here: {error.strerror}. Choose another with --out.") from None


def is_same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def write_model(model: Model, path: Path, force: bool) -> None:
    """As JSON or as a workbook, by the extension. Raises ModelError."""
    if path.suffix.lower() not in (".json", ".xlsx"):
        raise refusal(path, "the name must end in .json or .xlsx.")
    if os.path.lexists(path) and not force:
        raise refusal(path, "this file exists. Add --force to replace it.")
    if path.suffix.lower() == ".json":
        write_whole(path, model_json(model))
    else:
        from structopt._io.xlsx.writer import model_workbook

        write_whole(path, model_workbook(model))
