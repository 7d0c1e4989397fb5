"""Tells our sheets and columns for buildings from a user's own that have the same names.

Earlier releases skipped a sheet "Panels" or a column "set", so a workbook may use those names for something else. In a
workbook that knows of buildings, as the template does, they are always ours. In any other they are ours only if what
they hold fits.
"""

from typing import get_args

from structopt._errors import quoted
from structopt._formatting import join_words
from structopt._io.xlsx.layout import SheetColumn
from structopt._io.xlsx.lists import split_profiles
from structopt._io.xlsx.names import fold_name, is_remarks
from structopt._io.xlsx.other_columns import refusal_of_column
from structopt._io.xlsx.sheet import CellValue, Sheet, is_dash, looks_numeric
from structopt._io.xlsx.vocabulary import Vocabulary
from structopt._schema.connections import CONNECTION_COLUMNS
from structopt._schema.loads import PRESSURES
from structopt._sections.catalog_tables import CatalogName
from structopt._sections.families import FAMILIES
from structopt._sections.known_profiles import KnownProfiles

BUILDING_TABLES = ("diaphragms", "panels", "load_cases")
CLAIM = 'To have it read as structopt\'s, add a row "up" to Settings; its value may stay blank.'
# These mean nothing in a workbook with no angle, tee or channel. One that has such a section knows of buildings.
_FOR_OPEN_SECTIONS = {"gap", *CONNECTION_COLUMNS} - {"threaded"}
_YES_OR_NO = ("yes", "no", "y", "n", "on", "off", "1", "0", "1.0", "0.0")


def header_row(sheet: Sheet, table: str) -> int | None:
    """The number of the first row that has all the headers that a table needs."""
    vocabulary = Vocabulary(table, {})
    return next((number for number, row in sheet.rows.items() if vocabulary.is_header_row(row)), None)


def has_open_section(sections: Sheet, has_own_profiles: bool) -> bool:
    """Whether a sheet of sections or profiles names an angle, a tee or a channel, which no earlier workbook can."""
    header = header_row(sections, "sections") or header_row(sections, "profiles")
    if header is None:
        return False
    shapes = {name for name, family in FAMILIES.items() if not family.is_doubly_symmetric}

    def texts_under(wanted: str) -> set[str]:
        positions = [position for position, name in sections.rows[header].items() if fold_name(str(name)) == wanted]
        body = (row for number, row in sections.rows.items() if number > header)
        return {str(row[position]) for row in body for position in positions if position in row}

    if not {fold_name(text) for text in texts_under("shape")}.isdisjoint(map(fold_name, shapes)):
        return True
    # The model's own profiles may have such names, and other shapes.
    choices = () if has_own_profiles else texts_under("profile") | texts_under(fold_name("profile values"))
    known = KnownProfiles()
    patterns = {pattern for choice in choices for pattern in _patterns_in(choice)}
    catalogs = [None, *get_args(CatalogName)] if texts_under("catalog") else [None]
    matches = (known.matching(pattern, catalog) for pattern in patterns for catalog in catalogs)
    return any(profile.shape in shapes for profiles in matches for profile in profiles)


def _patterns_in(text: str) -> list[str]:
    """A cell that cannot be read has its fault later, with its place."""
    try:
        return split_profiles(text)
    except ValueError:
        return []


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
    if column.field in _FOR_OPEN_SECTIONS:
        return True
    if column.field == "panel":
        return not vocabulary.has_table("panels")
    if refusal_of_column(header, cells, is_in_formulas, vocabulary.before_buildings):
        return False  # no earlier workbook can have had it
    fitting = [_fits(column, cell, vocabulary) for cell in cells]
    # A user's own list of catalogues is likely to have AISC among them.
    is_ours = all(fitting) if column.field == "catalog" else any(fitting)
    return is_in_formulas or not is_ours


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
