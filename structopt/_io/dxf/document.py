"""From a file's bytes to ezdxf's document. A damaged file is refused, since a repair drops things."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.const import DXF2007
from ezdxf.lldxf.tagger import binary_tags_loader

from structopt._errors import InputProblem, ModelError, refusal
from structopt._io.decoding import decode_text
from structopt._io.dxf import BINARY_START
from structopt._model.size_limits import MAX_CELLS, MAX_ROWS_BY_TABLE

MAX_LINES = MAX_ROWS_BY_TABLE["elements"]
_MAX_CAUSE_LENGTH = 120
# The name of an entity, in a text file and in a binary one.
_LINE_ENTITY = re.compile(rb"[\n\0]LINE[\r\n\0]")

# Without a handler, its remarks on a file would be printed among our messages.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def too_many_lines(file_name: str) -> ModelError:
    return refusal(file_name, f"this drawing has too many lines, with its blocks. The limit is {MAX_LINES:,}.")


@contextmanager
def refusing_damage(file_name: str) -> Iterator[None]:
    """ezdxf meets a damaged file with errors of every kind."""
    try:
        yield
    except (ModelError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:_MAX_CAUSE_LENGTH].rstrip(".") or "it ends too soon"
        raise refusal(file_name, f"this is not a sound DXF file: {cause}. Save it again from its program.") from None


def load_document(content: bytes, file_name: str) -> tuple[Drawing, tuple[InputProblem, ...]]:
    """With a warning if the encoding had to be guessed. Call it while `refusing_damage`."""
    if sum(1 for _ in _LINE_ENTITY.finditer(content)) > MAX_LINES:
        raise too_many_lines(file_name)
    if content.startswith(BINARY_START):
        return _with_stated_units(Drawing.load(binary_tags_loader(content)), b"$INSUNITS" in content), ()

    text, warnings = decode_text(content, file_name)
    if text.count("\n") > 2 * MAX_CELLS:
        raise refusal(file_name, f"this drawing has too many values. The limit is {MAX_CELLS:,}.")
    if warnings and "$DWGCODEPAGE" in text:
        info = dxf_stream_info(io.StringIO(text))
        if info.version < DXF2007:
            text, warnings = content.decode(info.encoding, "replace"), ()
    if not text.strip():
        raise refusal(file_name, "this file is empty.")
    # Some programs pad their lines, and ezdxf would then know no name.
    trimmed = "".join(f"{line.rstrip()}\n" for line in text.lstrip().split("\n"))
    document = Drawing.read(io.StringIO(trimmed))
    return _with_stated_units(document, "$INSUNITS" in text), warnings


def _with_stated_units(document: Drawing, states_units: bool) -> Drawing:
    """ezdxf gives metres to a file that has no header."""
    if not states_units:
        document.header["$INSUNITS"] = 0
    return document
