"""Tells our sheets and columns for buildings from a user's own that have the same names.

Earlier releases skipped a sheet "Panels" or a column "set", so a workbook may use those names for something else. In a
workbook that knows of buildings, as the template does, they are always ours. In any other they are ours only if what
they hold fits.
"""

from structopt._errors import quoted
from structopt._formatting import join_words
from structopt._io.xlsx.layout import SheetColumn
from structopt._io.xlsx.names import fold_name, is_remarks
from structopt._io.xlsx.other_columns import refusal_of_column
from structopt._io.xlsx.sheet import CellValue, Sheet, is_dash, looks_numeric
from structopt._io.xlsx.vocabulary import Vocabulary
from structopt._schema.loads import PRESSURES

BUILDING_TABLES = ("diaphragms", "panels", "load_cases")
CLAIM = 'To have it read as structopt\'s, add a row "up" to Settings; its value may stay blank.'
_YES_OR_NO = ("yes", "no", "y", "n", "on", "off", "1", "0", "1.0", "0.0")


def header_row(sheet: Sheet, table: str) -> int | None:
    """The number of the first row that has all the headers that a table needs."""
    vocabulary = Vocabulary(table, {})
    return next((number for number, row in sheet.rows.items() if vocabulary.is_header_row(row)), None)


def why_own_sheet(sheet: Sheet, table: str) -> str | None:
    """Why a sheet with the title of one of the `BUILDING_TABLES` is the user's own, in a model with no standard."""
    vocabulary = Vocabulary(table, {})
    header = header_row(sheet, table)
    if header is None:
        needed = [column.name for column in vocabulary.required] + ["nodes or level"] * (table == "diaphragms")
        return f"it lacks the headers {join_words(needed)}"
    if table == "load_cases":
        has_pattern = any(column.name == "pattern" for column in vocabulary.columns_named(sheet.rows[header]))
        return None if has_pattern else "neither a standard nor a pattern uses it"
    body = [row for number, row in sheet.rows.items() if number > header]
    for position, name in sheet.rows[header].items():
        column = vocabulary.column(name)
        cells = [row[position] for row in body if position in row and not is_dash(row[position])]
        if not cells:
            continue
        # Its keywords show a table of panels to be ours. One of diaphragms has no such mark.
        if column is None and table == "diaphragms" and not is_remarks(str(name)):
            return f"it has a column {quoted(name)}"
        if column is not None and column.name == "span" and not any(_is_keyword(column, cell) for cell in cells):
            return f"no span is {join_words(column.choices, 'or')}"
    return None


def is_own_column(
    header: str, cells: list[CellValue], is_in_formulas: bool, has_panel_column: bool, vocabulary: Vocabulary
) -> bool:
    """Whether a column is not ours, although its header is that of one for buildings."""
    column = vocabulary.column(header)
    if column is None or not vocabulary.is_for_buildings(column):
        return False
    if vocabulary.factors_column is not None and vocabulary.load_cases_named(header.strip()):
        return True
    if column.field in PRESSURES:
        return not has_panel_column
    if vocabulary.knows_buildings or not cells:
        return False
    if column.field == "panel":
        return not vocabulary.has_table("panels")
    if refusal_of_column(header, cells, is_in_formulas, vocabulary.before_buildings):
        return False  # no earlier workbook can have had it
    return is_in_formulas or not any(_fits(column, cell, vocabulary) for cell in cells)


def _is_keyword(column: SheetColumn, cell: CellValue) -> bool:
    """Whether a cell is one of a column's choices."""
    words = [*column.choices, *(_YES_OR_NO if "TRUE" in column.choices else ())]
    return fold_name(str(cell)) in map(fold_name, words)


def _fits(column: SheetColumn, cell: CellValue, vocabulary: Vocabulary) -> bool:
    if column.choices:
        return _is_keyword(column, cell)
    if column.is_text:
        return column.refers_to is None or vocabulary.is_id(column, cell)
    return looks_numeric(cell) or column.field == "releases" or str(cell).strip()[:1] in "[("
