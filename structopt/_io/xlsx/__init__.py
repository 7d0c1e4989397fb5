"""Models as Excel workbooks. The sheets and their columns are derived from the schema.

openpyxl is slow to import, so the reader and the writer are imported only when a workbook is used.
"""

from structopt._io.file_format import FileFormat, ParsedFile
from structopt._model.model import Model

# An .xlsx file is a ZIP archive. An .xls file, or an encrypted .xlsx file, is an OLE compound file.
_ZIP_SIGNATURE = b"PK\x03"
_OLE_SIGNATURE = b"\xd0\xcf"


def _is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def _read(content: bytes, file_name: str) -> ParsedFile:
    from structopt._io.xlsx.reader import read_workbook

    return read_workbook(content, file_name)


def _write(model: Model) -> bytes:
    from structopt._io.xlsx.writer import model_workbook

    return model_workbook(model)


FORMAT = FileFormat(
    name="xlsx",
    # The last two cannot be read. They are claimed so that the reader can say how to save them as .xlsx.
    extensions=(".xlsx", ".xlsm", ".xls", ".ods"),
    recognises=_is_workbook,
    read=_read,
    write=_write,
)
