"""The table of file formats, and the choice of one for a file. Reading, writing and converting all follow from it."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from structopt._errors import refusal
from structopt._formatting import join_words
from structopt._io.file_format import FileFormat
from structopt._model.model import Model

# Each is the name of a module or package here, whose `FORMAT` declares the format. The first to recognise a file's
# content reads it. "xlsx" recognises every workbook, so it stays last, after any other program's workbooks.
_MODULES = (
    "json",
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
    """The writer of the format that a new file's extension names. Raises ModelError if there is none."""
    writers = {
        file_format.extensions[0]: file_format.write
        for file_format in FILE_FORMATS.values()
        if file_format.extensions and file_format.write is not None
    }
    extension = path.suffix.lower()
    if extension not in writers:
        raise refusal(path, f"the name must end in {join_words(sorted(writers), 'or')}.")
    return writers[extension]
