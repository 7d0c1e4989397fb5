"""Parses the XML of one sheet. openpyxl's public readers show neither merged cells nor a formula with its value."""

from collections.abc import Iterator
from typing import Any

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils import column_index_from_string
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import (
    COL_TAG,
    FORMULA_TAG,
    INLINE_STRING,
    MERGE_TAG,
    ROW_TAG,
    VALUE_TAG,
    WorkSheetParser,
    _cast_number,
)
from openpyxl.worksheet.merge import MergeCells
from openpyxl.xml.constants import SHEET_MAIN_NS

from structopt._io.xlsx.formulas import columns_in
from structopt._io.xlsx.number_formats import as_shown
from structopt._io.xlsx.quick_xml import TEXT_TAG, elements_in
from structopt._io.xlsx.sheet import CellValue, Position, Sheet, UnreadableCell

# LibreOffice does not calculate on opening unless it is told to, and then saves the zeros that it found.
RECALCULATE = "Open the workbook, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it."
UNCALCULATED = UnreadableCell(f"this formula has no stored value. {RECALCULATE}")
_DATE = "this cell holds a date or a time. If it was typed as something else, format it as text and type it again."
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_RUN_TAG = f"{{{SHEET_MAIN_NS}}}r"
_TRUE = ("1", "true")
# Excel makes a formula of these, unless the cell is formatted as text.
_NEGATIVE_AXES = ("-x", "-y", "-z")


class CellParser(WorkSheetParser):  # type: ignore[misc]
    """Extends openpyxl's private parser. It notes in `sheet` all but the values, which `parse` yields.

    Attributes:
        zero_formulas: The formulas whose stored value is zero. One that is not plain text is empty.
    """

    def __init__(self, xml: Any, worksheet: Any, sheet: Sheet) -> None:
        book = worksheet.parent
        super().__init__(
            xml, worksheet._shared_strings, data_only=True, epoch=book.epoch, date_formats=book._date_formats
        )
        self._sheet = sheet
        self._struck_styles = {
            index for index, style in enumerate(book._cell_styles) if book._fonts[style.fontId].strike
        }
        self._formats = {index: _number_format(book, style.numFmtId) for index, style in enumerate(book._cell_styles)}
        self._plain_styles = {
            str(index)
            for index, number_format in self._formats.items()
            if number_format is None and index not in self._struck_styles and index not in book._date_formats
        }
        self.zero_formulas: dict[Position, str] = {}

    def parse(self) -> Iterator[tuple[int, list[tuple[int, CellValue | None]]]]:
        """The number and the cells of each row. Of the rest of a sheet, only its columns and merged cells matter."""
        for element in elements_in(self.source):
            if element.tag == ROW_TAG:
                yield self.parse_row(element)
                element.clear()
            elif element.tag == COL_TAG:
                self.parse_column_dimensions(element)
            elif element.tag == MERGE_TAG:
                self.merged_cells = MergeCells.from_tree(element)

    def parse_cell(self, element: Any) -> tuple[int, CellValue | None]:
        """A cell's column number, and its value or None if it is blank. `parse` calls this for each cell."""
        reference = element.get("r")
        if reference and len(element) == 1 and element.get("s", "0") in self._plain_styles:
            value = self._plain_value(element.get("t", "n"), element[0])
            if value is not None:
                self.col_counter = column_index_from_string(reference.rstrip("0123456789"))
                return self.col_counter, value
        return self._parse_any_cell(element)

    def _plain_value(self, data_type: str, content: Any) -> str | float | None:
        """A bare number or text, as most cells have, or else None. This is several times quicker than openpyxl."""
        if data_type == "n" and content.tag == VALUE_TAG and content.text:
            number: float = _cast_number(content.text)
            return number
        text = None
        if data_type == "s" and content.tag == VALUE_TAG and content.text:
            text = self.shared_strings[int(content.text)]
        elif data_type == "inlineStr" and len(content) == 1 and content[0].tag == TEXT_TAG:
            text = content[0].text
        return text if isinstance(text, str) and text.strip() and "_x" not in text else None

    def _parse_any_cell(self, element: Any) -> tuple[int, CellValue | None]:
        # Read as rich text, a plain one would lose its escapes.
        inline = element.find(INLINE_STRING)
        self.rich_text = inline is not None and inline.find(_RUN_TAG) is not None
        cell = super().parse_cell(element)
        position = cell["row"], cell["column"]
        value = cell["value"]
        formula = element.find(FORMULA_TAG)
        if formula is not None:
            self._note_formula(element, formula, position, is_zero=value == 0 and value is not False)
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            if value is None and not is_empty_text:
                return cell["column"], UNCALCULATED
            if cell["data_type"] == "e" and str(formula.text).casefold() in _NEGATIVE_AXES:
                cause = f"{formula.text} was taken for a formula. Type an apostrophe before it."
                return cell["column"], UnreadableCell(cause)
        if value is None:
            return cell["column"], None
        if cell["style_id"] in self._struck_styles or _has_struck_part(value):
            self._sheet.struck_out.add(position)
        return cell["column"], self._value(cell)

    def _note_formula(self, element: Any, formula: Any, position: Position, is_zero: bool) -> None:
        """A formula that is filled down has its text in the first cell alone. It is worked out only for a zero."""
        if not (formula.text or is_zero):
            return
        text = self.parse_formula(element)
        text = text if isinstance(text, str) else ""
        self._sheet.formula_links.update((position[1], column) for column in columns_in(text))
        if is_zero:
            self.zero_formulas[position] = text

    def _value(self, cell: dict[str, Any]) -> CellValue | None:
        """openpyxl's value of a cell as ours. Text of nothing but spaces counts as blank."""
        value = cell["value"]
        if cell["data_type"] == "e":
            return UnreadableCell(f"this cell holds the error {value}.")
        if isinstance(value, bool):
            return value
        if isinstance(value, int | float):
            number_format = self._formats.get(cell["style_id"])
            return as_shown(value, number_format) if number_format else value
        if isinstance(value, CellRichText):
            value = "".join(map(_plain_text, value))
        if not isinstance(value, str):
            return UnreadableCell(_DATE)
        if not value.strip():
            return None
        # Excel stores a control character as an escape such as _x000D_.
        text: str = unescape(value) if "_x" in value else value
        return text

    # These are known only after `parse`.

    def merged_ranges(self) -> list[str]:
        """Such as "A1:C2"."""
        return [merged.ref for merged in self.merged_cells.mergeCell] if self.merged_cells else []

    def hidden_rows(self) -> set[int]:
        return {int(row) for row, attributes in self.row_dimensions.items() if attributes.get("hidden") in _TRUE}

    def hidden_columns(self) -> Iterator[tuple[int, int]]:
        for attributes in self.column_dimensions.values():
            if attributes.get("hidden") in _TRUE:
                yield int(attributes["min"]), int(attributes.get("max", attributes["min"]))


def _number_format(book: Any, number: int) -> str | None:
    """None for one of Excel's own, which show no unit, unless it is a percentage."""
    is_custom = number >= BUILTIN_FORMATS_MAX_SIZE
    text: str = (
        book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE] if is_custom else BUILTIN_FORMATS.get(number, "")
    )
    return text if "%" in text or (is_custom and text not in BUILTIN_FORMATS.values()) else None


def _has_struck_part(value: object) -> bool:
    return isinstance(value, CellRichText) and any(isinstance(part, TextBlock) and part.font.strike for part in value)


def _plain_text(part: TextBlock | str) -> str:
    """A raised digit stays raised, or 200 with the footnote 1 would be 2001."""
    is_raised = isinstance(part, TextBlock) and part.font.vertAlign == "superscript"
    return str(part).translate(_RAISED_DIGITS) if is_raised else str(part)
