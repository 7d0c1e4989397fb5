"""SAP2000's database tables, as text or as an Excel workbook."""

import re

from structopt._io.exchange.plain import Exported, PlainStructure
from structopt._io.exchange.workbook_parts import first_cells
from structopt._io.file_format import FileFormat, ParsedFile

# The first table comes after at most a few lines of heading.
_HEAD_BYTES = 4000
_TEXT_TABLE = re.compile(rb'(\A|[\r\n])[ \t\xef\xbb\xbf\xff\xfe]*TABLE:[ \t]*"[A-Z]', re.IGNORECASE)
_SHEET_TABLE = re.compile(
    r"\s*TABLE:\s*\"?(program control|joint coordinates|connectivity - frame)\"?\s*", re.IGNORECASE
)


def _is_tables(content: bytes) -> bool:
    # Without its zero bytes, UTF-16 is as good as ASCII here.
    if _TEXT_TABLE.search(content[:_HEAD_BYTES].replace(b"\0", b"")):
        return True
    return any(map(_SHEET_TABLE.fullmatch, first_cells(content).values()))


def _read(content: bytes, file_name: str) -> ParsedFile:
    from structopt._io.sap2000.reader import read_sap2000

    return read_sap2000(content, file_name)


def _export(structure: PlainStructure) -> Exported:
    from structopt._io.sap2000.writer import s2k_file

    return s2k_file(structure)


FORMAT = FileFormat(name="s2k", extensions=(".s2k", ".$2k"), recognises=_is_tables, read=_read, export=_export)
