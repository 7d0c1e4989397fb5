"""From a path, or the name of a built-in model, to a valid model."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from structopt._errors import quoted, refusal, suggestion
from structopt._io.amendments import NO_AMENDMENTS, Amendments
from structopt._io.builtin import builtin_models
from structopt._io.file_format import ParsedFile
from structopt._io.registry import format_of
from structopt._model.model import Model, read_model
from structopt._model.size_limits import MAX_FILE_BYTES


def load_model(
    path_or_name: str | PathLike[str], other_names: Iterable[str] = (), amendments: Amendments = NO_AMENDMENTS
) -> Model:
    """Read and validate a model in any format. Raises ModelError.

    If there is no such model, the message suggests the nearest of the built-in models and `other_names`.
    """
    with garbage_collection_paused():
        parsed, parse = _parse_file(path_or_name, other_names)
        if parsed.foreign is None and not amendments.changes_model:
            return read_model(parsed.data, parsed.source)
        from structopt._io.amending import Amender
        from structopt._io.origin import Origin

        partial = None if amendments.with_file is None else _parse_file(amendments.with_file, ())[0]
        if partial is not None and partial.foreign is not None:
            raise refusal(amendments.with_file, "--with takes a partial model in JSON, or in structopt's own workbook.")
        return Origin(parsed, parse, Amender(amendments, partial)).model


def _parse_file(
    path_or_name: str | PathLike[str], other_names: Iterable[str]
) -> tuple[ParsedFile, Callable[[bytes], ParsedFile]]:
    """With the reader of its format."""
    file_name = str(path_or_name)
    try:
        path = _find_file(path_or_name, other_names)
        content = _read_bytes(path, file_name)
    except OSError as error:
        raise refusal(file_name, f"cannot be read: {error.strerror}.") from None

    file_format = format_of(path, content)
    read = file_format.read
    if read is None:
        raise refusal(file_name, f"the format {quoted(file_format.name)} can be written, but not read.")
    return read(content, file_name), lambda other: read(other, file_name)


def _find_file(path_or_name: str | PathLike[str], other_names: Iterable[str]) -> Path:
    """The file at that path or, if there is none, the file of the built-in model with that name."""
    path = Path(path_or_name)
    if path.exists() and not path.is_dir():
        return path
    builtin = builtin_models()
    if str(path_or_name) in builtin:
        return builtin[str(path_or_name)]
    if path.is_dir():
        raise refusal(path_or_name, "this is a folder. Name a model file.")
    hint = suggestion(path.stem, [*builtin, *other_names])
    raise refusal(path_or_name, f"there is no such file or built-in model.{hint}")


def _read_bytes(path: Path, file_name: str) -> bytes:
    """The content of a file or a pipe. One that is too large is refused without being read whole."""
    too_large = refusal(file_name, f"this file is too large. The limit is {MAX_FILE_BYTES // 10**6} MB.")
    size = path.stat().st_size
    with path.open("rb") as file:
        if size > MAX_FILE_BYTES:
            raise too_large
        # A pipe has a size of zero, so it is read until it ends or passes the limit.
        content = file.read(size or MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise too_large
    return content


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """Saves time where many objects are made and kept, which the collector would walk again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
