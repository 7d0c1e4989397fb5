"""A glance into a workbook's archive, without openpyxl: its sheets, the parts that hold them, and their first cells."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element, XMLPullParser

_ZIP_SIGNATURE = b"PK\x03"
# No more of a part is unpacked than this, whatever size it claims. A first cell comes long before.
_MAX_LIST_BYTES = 2_000_000
_MAX_SHEET_BYTES = 100_000
_MAX_STRINGS_BYTES = 20_000_000
_CHUNK_BYTES = 4096
_MAX_SHEETS = 500


def sheet_names(content: bytes) -> list[str]:
    """The titles of a workbook's sheets. Empty for any other file, or a damaged one: it never raises."""
    if not content.startswith(_ZIP_SIGNATURE):
        return []
    try:
        return list(sheet_parts(zipfile.ZipFile(io.BytesIO(content))))
    except Exception:  # a damaged file can fail anywhere in zipfile or the XML parser
        return []


def first_cells(content: bytes) -> dict[str, str]:
    """The text in cell A1 of each sheet that has some, by title. Empty for any other file: it never raises."""
    if not content.startswith(_ZIP_SIGNATURE):
        return {}
    try:
        return _first_cells(zipfile.ZipFile(io.BytesIO(content)))
    except Exception:  # as above
        return {}


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The path in the archive of each sheet, by title."""
    paths = {link.get("Id"): _path_of(link) for link in _links(archive)}
    parts = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheet", _MAX_LIST_BYTES):
        link_id = next(value for name, value in sheet.items() if name.endswith("}id"))
        parts[sheet.attrib["name"]] = paths[link_id]
    return parts


def _first_cells(archive: zipfile.ZipFile) -> dict[str, str]:
    texts = {}
    shared: dict[str, int] = {}
    for title, path in islice(sheet_parts(archive).items(), _MAX_SHEETS):
        cell = next(_elements(archive, path, "c", _MAX_SHEET_BYTES), None)
        if cell is None or cell.get("r", "A1") != "A1":
            continue
        if cell.get("t") == "s":
            shared[title] = int(_text_in(cell, "v"))
        else:
            texts[title] = _text_in(cell, "t") or _text_in(cell, "v")
    if shared:
        path = next(_path_of(link) for link in _links(archive) if link.attrib["Type"].endswith("/sharedStrings"))
        items = islice(_elements(archive, path, "si", _MAX_STRINGS_BYTES), max(shared.values()) + 1)
        wanted = set(shared.values())
        strings = {index: _text_in(item, "t") for index, item in enumerate(items) if index in wanted}
        texts |= {title: strings.get(index, "") for title, index in shared.items()}
    return {title: text for title, text in texts.items() if text}


def _links(archive: zipfile.ZipFile) -> Iterator[Element]:
    return _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship", _MAX_LIST_BYTES)


def _path_of(link: Element) -> str:
    return posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")


def _elements(archive: zipfile.ZipFile, path: str, name: str, max_bytes: int) -> Iterator[Element]:
    """The elements of that name, in any namespace, within the first bytes of a part."""
    parser: XMLPullParser[Element] = XMLPullParser()
    with archive.open(path) as part:
        while part.tell() < max_bytes and (chunk := part.read(_CHUNK_BYTES)):
            parser.feed(chunk)
            for event in parser.read_events():
                element = event[-1]
                if isinstance(element, Element) and _name_of(element) == name:
                    yield element
                    element.clear()


def _text_in(element: Element, name: str) -> str:
    return "".join(inner.text or "" for inner in element.iter() if _name_of(inner) == name)


def _name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]
