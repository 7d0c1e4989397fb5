"""What the words on one sheet mean: which are its headers, and which rows are only captions."""

import re
from collections.abc import Mapping, Set
from functools import cached_property

from structopt._io.xlsx.layout import LONG_SET_HEADER, SheetColumn, table_columns
from structopt._io.xlsx.lists import split_ids
from structopt._io.xlsx.names import Heading, fold_name, headings_in, intended_name
from structopt._io.xlsx.sheet import CellValue, RowCells, is_dash, looks_numeric
from structopt._io.xlsx.unit_texts import has_load
from structopt._io.xlsx.values import cell_text
from structopt._schema.connections import CONNECTION_COLUMNS

# A caption has several words, or a mark at one end.
_PROSE = re.compile(r"\S\s+\S|^\W|:$")
_FOOTNOTE = re.compile(r"\s*([*†‡#¹²³]|\(?\d\)|(notes?|nb|n\.b\.|source|remarks?)\s*\d*\s*[:.-])", re.IGNORECASE)
# One word is a caption only if it is too long and too plain for an id.
_PLAIN_WORD = re.compile(r"[^\W\d_]{5,}")
# By table, the fields that came with buildings, or after them. See `own_names`.
_BUILDING_FIELDS = {
    "sections": ("catalog", "each", "gap", *CONNECTION_COLUMNS),
    "profiles": ("gap",),
    "supports": ("angle", "axes", "lifts"),
    "elements": ("releases", "offsets", "section_end", "haunches", *CONNECTION_COLUMNS),
    "loads": ("drx", "dry", "drz", "panel", "px", "py", "pz"),
    "combinations": ("set",),
    "limits": ("property", "rule"),
}


def starts_note(cell: CellValue) -> bool:
    """Whether a cell opens a footnote."""
    return isinstance(cell, str) and bool(_FOOTNOTE.match(cell))


class Vocabulary:
    """Of the sheet of one table.

    Args:
        ids: By the name of each table that has been read, its ids. The load cases are under "load cases".
        knows_buildings: Whether the workbook was made with the sheets and columns for buildings in mind.
        omits_buildings: Leave those columns out.

    Attributes:
        columns: The table's, in the schema's order.
        factors_column: That which stands for a column for each load case, if it has one.
    """

    def __init__(
        self, table: str, ids: Mapping[str, Set[str]], knows_buildings: bool = True, omits_buildings: bool = False
    ) -> None:
        self.table = table
        self.knows_buildings = knows_buildings
        self._ids = ids
        self.columns = [one for one in table_columns(table) if not (omits_buildings and self.is_for_buildings(one))]
        self.factors_column = next((column for column in self.columns if column.is_mapping), None)
        self._by_name = {fold_name(column.name): column for column in self.columns if not column.is_mapping}
        self.required = [column for column in self._by_name.values() if column.is_required]
        self._headers: dict[str, tuple[SheetColumn, Heading] | None] = {}
        if any(column.name == "set" for column in self.columns):
            self._by_name[fold_name(LONG_SET_HEADER)] = self._by_name["set"]

    @cached_property
    def before_buildings(self) -> "Vocabulary":
        """Without the columns for buildings."""
        return Vocabulary(self.table, self._ids, knows_buildings=False, omits_buildings=True)

    def is_for_buildings(self, column: SheetColumn) -> bool:
        return column.field in _BUILDING_FIELDS.get(self.table, ())

    def has_table(self, table: str) -> bool:
        """Whether a table has been read, and has rows."""
        return bool(self._ids.get(table))

    def header(self, cell: CellValue | None) -> tuple[SheetColumn, Heading] | None:
        """The column that a cell names, with or without a unit."""
        if not isinstance(cell, str):
            return None
        if cell not in self._headers:
            known = (heading for heading in headings_in(cell) if fold_name(heading.name) in self._by_name)
            heading = next(known, None)
            self._headers[cell] = (self._by_name[fold_name(heading.name)], heading) if heading else None
        return self._headers[cell]

    def column(self, cell: CellValue | None) -> SheetColumn | None:
        header = self.header(cell)
        return header[0] if header else None

    def intended_column(self, name: str) -> str | None:
        """The column of which a name looks like a misspelling."""
        return intended_name(name, {folded: column.name for folded, column in self._by_name.items()})

    def load_cases_named(self, header: str) -> list[str]:
        """Those that a header names, whatever its letter case."""
        return sorted(case for case in self._ids.get("load cases", ()) if case.casefold() == header.casefold())

    def columns_named(self, row: RowCells) -> set[SheetColumn]:
        return {column for column in map(self.column, row.values()) if column is not None}

    def is_header_row(self, row: RowCells) -> bool:
        """Whether a row can only be the headers of a table: all text, with every required column and one more."""
        texts = [cell for cell in row.values() if isinstance(cell, str)]
        if len(texts) < max(len(row), 2) or not any(map(self._starts_like_required, texts)):
            return False
        named = self.columns_named(row)
        has_factors = self.factors_column is not None and any(self.load_cases_named(text.strip()) for text in texts)
        return named.issuperset(self.required) and (len(named) > 1 or has_factors)

    def _starts_like_required(self, text: str) -> bool:
        """A quick test, which spares most rows of a large table the slow one."""
        first = self.required[0].name
        return first in text.casefold()

    def is_id(self, column: SheetColumn, cell: CellValue) -> bool:
        """Whether a cell is an id in the table that a column refers to."""
        is_name = isinstance(cell, str | int | float)
        return is_name and cell_text(cell) in self._ids.get(column.refers_to or "", ())  # type: ignore[arg-type]

    def is_blank(self, column: SheetColumn, cell: CellValue) -> bool:
        """Whether a cell is a dash for no value. A dash may also be an id."""
        is_own_id = column.is_required and column.is_text and not column.refers_to and not column.choices
        return is_dash(cell) and not is_own_id and not self.is_id(column, cell)

    def is_value(self, column: SheetColumn, cell: CellValue) -> bool:
        """Whether a cell is surely meant for its column: one of its keywords, or an id that it may refer to."""
        first_word = next(iter(str(cell).replace(",", " ").split()), "")
        is_keyword = bool(column.choices) and bool(intended_name(first_word, {fold_name(w): w for w in column.choices}))
        return is_keyword or self.is_id(column, cell)

    def is_list_of_values(self, column: SheetColumn, cell: CellValue) -> bool:
        """Whether a cell is a list that starts with one of its column's keywords or ids. Such a list is no prose."""
        items = split_ids(str(cell)) if column.is_list else []
        return bool(items) and (items[0].casefold() in column.choices or self.is_id(column, items[0]))

    def _reads_as_row(self, column: SheetColumn, text: str) -> bool:
        """Whether a text is a row put in words, such as "plus 50 kN at B" or "C pinned"."""
        words = text.split()
        has_digit = any(map(str.isdigit, text))
        has_keyword = any(word.casefold() in other.choices for other in self.columns for word in words)
        names_something = has_digit or any(self.is_id(column, word) for word in words)
        is_load = self.table == "loads" and has_load(text)
        return is_load or (has_keyword and names_something) or (has_digit and not column.is_text)

    def is_caption(self, column: SheetColumn | None, cell: CellValue) -> bool:
        """Whether a cell that is alone in its row is a caption or a footnote, and not the start of a row."""
        if not isinstance(cell, str):
            return False
        if column is None:
            return True
        if self.is_value(column, cell) or (looks_numeric(cell) and not column.is_text):
            return False
        if not starts_note(cell) and self._reads_as_row(column, cell):
            return False
        takes_any_word = column.is_text and not column.refers_to and not column.choices
        return bool(_PROSE.search(cell.strip()) or (takes_any_word and _PLAIN_WORD.fullmatch(cell.strip())))
