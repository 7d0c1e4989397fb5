"""An .xlsx file as a ZIP archive: what it says of itself, and the forms of it that openpyxl cannot open."""

import io
import re
import zipfile

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import range_boundaries
from openpyxl.worksheet.table import Table
from openpyxl.xml.functions import fromstring

from structopt._errors import refusal
from structopt._model.size_limits import MAX_ARCHIVE_PARTS, MAX_UNPACKED_BYTES

# Both an .xls file and an encrypted .xlsx file start so. Only the second has a stream of this name.
_OLE_FILE_START = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM_NAME = "EncryptedPackage".encode("utf-16-le")

# Excel's "Strict Open XML" has the same cells under other namespaces.
_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL_NAMESPACE = rb"http://schemas.openxmlformats.org/\1/2006/"


class Archive:
    """Raises ModelError if the file is of another kind or too large, and anything at all if it is damaged.

    Attributes:
        content: The file, in the usual namespaces.
        is_uncalculated: Whether it asks for every formula to be calculated on opening.
        is_from_excel: Whether Excel saved it. Other programs may keep a value that no formula gave.
    """

    def __init__(self, content: bytes, file_name: str) -> None:
        _refuse_ole_file(content, file_name)
        self._parts = zipfile.ZipFile(io.BytesIO(content))
        _check_unpacked_size(self._parts, file_name)
        workbook = self._parts.read("xl/workbook.xml")
        if _STRICT_NAMESPACE.search(workbook):
            content = _in_usual_namespaces(self._parts)
            self._parts = zipfile.ZipFile(io.BytesIO(content))
        self.content = content
        self.is_uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', workbook))
        self.is_from_excel = bool(re.search(rb'<fileVersion [^>]*appName="xl"', workbook))

    def totals_rows(self, sheet_path: str) -> dict[int, range]:
        """The rows of a sheet that Excel's tables on it keep for their totals, each with its table's columns."""
        links = get_rels_path(sheet_path)
        if links not in self._parts.namelist():
            return {}
        rows = {}
        for link in get_dependents(self._parts, links).find(Table._rel_type):
            table = fromstring(self._parts.read(link.target))
            if table.get("totalsRowCount", "0") != "0":
                left, _, right, bottom = range_boundaries(table.get("ref"))
                rows[bottom] = range(left, right + 1)
        return rows


def _in_usual_namespaces(parts: zipfile.ZipFile) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in parts.namelist():
            copy.writestr(name, _STRICT_NAMESPACE.sub(_USUAL_NAMESPACE, parts.read(name)))
    return buffer.getvalue()


def _refuse_ole_file(content: bytes, file_name: str) -> None:
    """Raise ModelError for an .xls or an encrypted workbook."""
    if not content.startswith(_OLE_FILE_START):
        return
    if _ENCRYPTED_STREAM_NAME in content:
        raise refusal(file_name, "this workbook is encrypted. Save a copy without a password.")
    raise refusal(file_name, "this is an old .xls workbook, or an encrypted one. Save it as .xlsx, with no password.")


def _check_unpacked_size(archive: zipfile.ZipFile, file_name: str) -> None:
    """Raise ModelError before anything is unpacked, since a small archive may hold more than fits in memory."""
    parts = archive.infolist()
    unpacked_bytes = sum(part.file_size for part in parts)
    if len(parts) > MAX_ARCHIVE_PARTS or unpacked_bytes > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES // 10**6} MB in {MAX_ARCHIVE_PARTS:,} parts"
        raise refusal(file_name, f"this workbook is too large when unpacked. The limit is {limit}.")
