"""The Structural Analysis Format: a workbook with a sheet for each kind of object, which many programs exchange.

openpyxl is slow to import, so the reader and the writer are imported only when they are used.
"""

from structopt._io.exchange.plain import Exported, PlainStructure
from structopt._io.exchange.workbook_parts import sheet_names
from structopt._io.file_format import FileFormat, ParsedFile
from structopt._io.saf.layout import MEMBERS, MODEL, NODES, folded


def _is_saf(content: bytes) -> bool:
    """One of our own workbooks may have sheets that were copied from SAF, so its Settings come first."""
    titles = set(map(folded, sheet_names(content)))
    has_sheets = len(titles & set(map(folded, (MODEL, NODES, MEMBERS)))) >= 2
    return has_sheets and "settings" not in titles


def _read(content: bytes, file_name: str) -> ParsedFile:
    from structopt._io.saf.reader import read_saf

    return read_saf(content, file_name)


def _export(structure: PlainStructure) -> Exported:
    from structopt._io.saf.writer import export_saf

    return export_saf(structure)


FORMAT = FileFormat(name="saf", extensions=(".saf",), recognises=_is_saf, read=_read, export=_export)
