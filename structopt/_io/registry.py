"""The table of file formats, and the choice of one for a file. Reading, writing and converting all follow from it."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from structopt._errors import quoted, refusal
from structopt._formatting import join_words
from structopt._io.file_format import FileFormat
from structopt._model.model import Model

# Each is the name of a module or package here, whose `FORMAT` declares the format. The first to recognise a file's
# content reads it. "xlsx" recognises every workbook, so it stays last, after any other program's workbooks.
_MODULES = (
    "json",
    "dxf",
    "opensees",
    "saf",
    "sap2000",
    "xlsx",
)
_DECLARED: list[FileFormat] = [import_module(f"structopt._io.{module}").FORMAT for module in _MODULES]
FILE_FORMATS = {file_format.name: file_format for file_format in _DECLARED}


def format_of(path: Path, content: bytes) -> FileFormat:
    """The format of an existing file: by its content, or else by its extension, or else JSON."""
    for file_format in FILE_FORMATS.values():
        if file_format.recognises is not None and file_format.recognises(content):
            return file_format
    for file_format in FILE_FORMATS.values():
        if path.suffix.lower() in file_format.extensions:
            return file_format
    return FILE_FORMATS["json"]


def writer_for(path: Path) -> Callable[[Model], bytes | str]:
    """The writer of whole models that a new file's extension names. Raises ModelError if there is none."""
    file_format = _by_extension(is_export=False).get(path.suffix.lower())
    if file_format is None or file_format.write is None:
        raise refusal(path, _endings_of_models())
    return file_format.write


def format_to_write(path: Path, name: str | None) -> FileFormat:
    """The format with this name or extension or, for None, with the new file's extension. Raises ModelError."""
    exported = _by_extension(is_export=True)
    by_extension = exported | _by_extension(is_export=False)
    if name is None:
        if path.suffix.lower() in by_extension:
            return by_extension[path.suffix.lower()]
        others = f" For another program, end it in {join_words(sorted(exported), 'or')}, or give --to."
        raise refusal(path, _endings_of_models() + (others if exported else ""))

    by_name = {name.lower(): one for name, one in FILE_FORMATS.items() if one.write or one.export}
    word = name.strip().lower().lstrip(".")
    file_format = by_name.get(word) or by_extension.get(f".{word}")
    if file_format is None:
        raise refusal("--to", f"expected {join_words(sorted(by_name), 'or')}, not {quoted(name)}.")
    return file_format


def _by_extension(is_export: bool) -> dict[str, FileFormat]:
    """The formats that are exported to, or else those that are written whole, by the extension that they write."""
    return {
        file_format.extensions[0]: file_format
        for file_format in FILE_FORMATS.values()
        if file_format.extensions and (file_format.export if is_export else file_format.write) is not None
    }


def _endings_of_models() -> str:
    return f"the name must end in {join_words(sorted(_by_extension(is_export=False)), 'or')}."
