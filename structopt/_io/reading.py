"""From a path or a built-in name to a model."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from structopt._errors import refusal, suggestion
from structopt._io.builtin import builtin_models
from structopt._io.json_reader import read_json
from structopt._model.model import Model, read_model
from structopt._model.size_limits import MAX_FILE_BYTES


def _find(source: str | PathLike[str], other_names: Iterable[str] = ()) -> Path:
    """A file comes before a built-in model of the same name."""
    path, builtin = Path(source), builtin_models()
    try:
        if path.exists() and not path.is_dir():
            return path
        if str(source) in builtin:
            return builtin[str(source)]
        if path.is_dir():
            raise refusal(source, "this is a folder. Name a model file.")
    except OSError as error:
        raise refusal(source, f"cannot be read: {error.strerror}.") from None
    raise refusal(source, f"there is no such file or built-in model.{suggestion(path.stem, [*builtin, *other_names])}")


def load_model(source: str | PathLike[str], other_names: Iterable[str] = ()) -> Model:
    """`other_names` may be suggested if there is no such model."""
    path = _find(source, other_names)
    content = _content(path, str(source))
    with _collector_paused():
        if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods") or content.startswith((b"PK\x03", b"\xd0\xcf")):
            from structopt._io.xlsx.reader import read_workbook

            return read_model(*read_workbook(content, str(source)))
        return read_model(*read_json(content, str(source)))


def _content(path: Path, name: str) -> bytes:
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            # A pipe has no size to go by.
            content = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
    except OSError as error:
        raise refusal(name, f"cannot be read: {error.strerror}.") from None
    if max(size, len(content)) > MAX_FILE_BYTES:
        raise refusal(name, f"this file is too large. The limit is {MAX_FILE_BYTES // 10**6} MB.")
    return content


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and frees none, and the collector would walk them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
