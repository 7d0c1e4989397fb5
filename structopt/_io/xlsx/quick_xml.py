"""Reads the large parts of a workbook with the XML parser that is written in C.

openpyxl parses with defusedxml, which refuses entities but builds each element in Python.
"""

from collections.abc import Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.xml import functions as guarded
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

TEXT_TAG = f"{{{SHEET_MAIN_NS}}}t"
_STRING_TAG = f"{{{SHEET_MAIN_NS}}}si"


def elements_in(part: IO[bytes]) -> Iterator[Element]:
    """Each as it ends. Entities can be declared only before the root, so that much goes through defusedxml first."""
    next(guarded.iterparse(part, events=("start",)))
    part.seek(0)
    return (element for _, element in iterparse(part))


def read_only_workbook(file: IO[bytes]) -> Any:
    """As from `load_workbook`, with rich text and no links."""
    reader = _Reader(file, read_only=True, keep_links=False, rich_text=True)
    reader.read()
    return reader.wb


class _Reader(ExcelReader):  # type: ignore[misc]
    def read_strings(self) -> None:
        content_type = self.package.find(SHARED_STRINGS)
        if content_type is not None:
            with self.archive.open(content_type.PartName[1:]) as part:
                self.shared_strings = [_string(item) for item in elements_in(part) if item.tag == _STRING_TAG]


def _string(item: Element) -> Any:
    """Text, or a `CellRichText` if some of it has a format."""
    text = item[0].text if len(item) == 1 and item[0].tag == TEXT_TAG else None
    parts = (text,) if text and "x005F_" not in text else CellRichText.from_tree(item) or ("",)
    item.clear()
    return parts[0] if len(parts) == 1 and isinstance(parts[0], str) else parts
