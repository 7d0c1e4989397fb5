"""Saves files, each whole or not at all, and never over the input."""

import os
import secrets
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from structopt._errors import refusal
from structopt._io.registry import writer_for
from structopt._model.model import Model


def write_model(model: Model, path: Path, force: bool) -> None:
    """Save a model in the format that the extension names. `force` replaces an existing file. Raises ModelError."""
    write = writer_for(path)
    check_new_file(path, force)
    write_whole(path, write(model))


def check_new_file(path: Path, force: bool) -> None:
    """Raise ModelError if the file exists, unless `force` allows it to be replaced."""
    if os.path.lexists(path) and not force:
        raise refusal(path, "this file exists. Add --force to replace it.")


def write_whole(path: Path, content: bytes | str) -> None:
    """Write a temporary file beside `path`, then rename it, so that a failure leaves the old file as it was."""
    write_together({path: content})


def write_together(contents: Mapping[Path, bytes | str]) -> None:
    """Like `write_whole`, but no file is replaced until all are written, so that a full disk cannot mix two runs."""
    temporaries = {path: path.with_name(f".{secrets.token_hex(6)}.part") for path in contents}
    try:
        for path, content in contents.items():
            with temporaries[path].open("xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        for path, temporary in temporaries.items():
            temporary.replace(path)
    except OSError as error:
        # The error must name the user's file, not the temporary one.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        for temporary in temporaries.values():
            with suppress(OSError):
                temporary.unlink()


def check_folder(folder: Path, model_path: Path, file_names: Iterable[str]) -> None:
    """Raise ModelError if these result files could not be saved in the folder. Call it before a long search."""
    try:
        for file_name in file_names:
            path = folder / file_name
            if path.suffix == ".json" and path.is_dir():
                raise refusal(path, "this is a folder, but a result file needs its name.")
            if is_same_file(path, model_path):
                raise refusal(path, "the results would overwrite the model. Choose another folder with --out.")
        # Making a file is the only sure test of the right to write.
        tempfile.TemporaryFile(dir=_nearest_existing(folder)).close()
    except OSError as error:
        raise refusal(folder, f"results cannot be written here: {error.strerror}. Choose another with --out.") from None


def is_same_file(first: Path, second: Path) -> bool:
    """Whether both paths lead to one existing file, even through links."""
    return first.exists() and second.exists() and first.samefile(second)


def _nearest_existing(folder: Path) -> Path:
    """The folder itself if it exists, or else the nearest of its parents that does."""
    candidates = (folder, *folder.absolute().parents)
    return next(candidate for candidate in candidates if os.path.lexists(candidate))
