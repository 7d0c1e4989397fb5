"""What a file format declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from structopt._io.exchange.foreign import Foreign
from structopt._io.exchange.plain import Exported, PlainStructure
from structopt._model.model import Model
from structopt._model.source import Source


class ParsedFile(NamedTuple):
    """What a reader makes of a file. It is validated afterwards, in the same way for every format.

    Attributes:
        data: Dicts, lists, text and numbers, laid out as in a model's JSON file.
        source: The file's name, the place in it of each value, and the reader's errors and warnings.
        foreign: What else there is to know of another program's file.
    """

    data: object
    source: Source
    foreign: Foreign | None = None


@dataclass(frozen=True, kw_only=True)
class FileFormat:
    """One format of model files.

    Attributes:
        name: The format's name in messages.
        extensions: In lower case, each with its dot. A file whose content no format recognises is read by its
            extension. Only the first extension is written. No two formats may have the same one.
        recognises: Whether a file's bytes are in this format. It is asked about files of every kind, so it must be
            quick and must not raise. None if the content has no sure sign.
        read: Parses a file's bytes, given the file's name for messages. It may raise ModelError. None if the format
            is only written.
        write: The content of a model's file; text is saved as UTF-8. It raises ModelError if the format cannot hold
            the model. None if the format is only read.
        export: In place of `write`, for another program's format, which holds a part of a model. It says what it
            left out, and may raise ModelError. Only `convert` offers it.
    """

    name: str
    extensions: tuple[str, ...]
    recognises: Callable[[bytes], bool] | None = None
    read: Callable[[bytes, str], ParsedFile] | None = None
    write: Callable[[Model], bytes | str] | None = None
    export: Callable[[PlainStructure], Exported] | None = None
