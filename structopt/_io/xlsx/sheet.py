"""One sheet as it was read: its values, and what else about its cells can change their meaning."""

from dataclasses import dataclass, field
from typing import Self, TypeAlias

from openpyxl.utils import get_column_letter


@dataclass(frozen=True)
class UnreadableCell:
    """Stands for the value of a cell that must not be used. `cause` is the message, should the model need it."""

    cause: str


class LabelledNumber(float):
    """A number whose format shows some text beside it, such as the "MN" of `0.00" MN"`.

    Attributes:
        label: That text.
        shown: The number that is shown with it. A format may divide by a thousand, or add a sign.
    """

    label: str
    shown: float

    def __new__(cls, stored: float, label: str, shown: float) -> Self:
        number = super().__new__(cls, stored)
        number.label = label
        number.shown = shown
        return number


CellValue: TypeAlias = str | float | bool | UnreadableCell
# The cells of one row that are not blank, by column number.
RowCells: TypeAlias = dict[int, CellValue]
# A row and a column.
Position: TypeAlias = tuple[int, int]


@dataclass
class Sheet:
    """Rows and columns are numbered from 1.

    Attributes:
        title: As on its tab, without stray spaces.
        rows: The rows that are not blank, by row number, from the top down.
        merged_to: By the position of a cell that is merged sideways, the last column that it covers.
        struck_out: The cells whose text is struck through, in whole or in part.
        unconfirmed_zeros: The formulas whose stored value of zero may never have been calculated.
        hidden_rows: Their numbers.
        hidden_columns: The first and last number of each run of them.
        is_hidden: Whether the whole sheet is.
        totals_rows: The rows that Excel's tables keep for their totals, each with its table's columns.
        formula_links: Pairs of columns, where a formula in the first refers to the second.
    """

    title: str
    rows: dict[int, RowCells] = field(default_factory=dict)
    merged_to: dict[Position, int] = field(default_factory=dict)
    struck_out: set[Position] = field(default_factory=set)
    unconfirmed_zeros: set[Position] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    is_hidden: bool = False
    totals_rows: dict[int, range] = field(default_factory=dict)
    formula_links: set[tuple[int, int]] = field(default_factory=set)

    def place(self, row: int, column: int) -> str:
        """A cell's reference, such as "Nodes!B3"."""
        return f"{self.title}!{get_column_letter(column)}{row}"

    def covers(self, row: int, column: int) -> range:
        """The columns that a cell lies in."""
        return range(column, self.merged_to.get((row, column), column) + 1)


def looks_numeric(cell: CellValue) -> bool:
    """Whether a cell is anything but text, or is text that starts like a number."""
    return not isinstance(cell, str) or (cell.strip()[:1] in "+-−.0123456789" and not is_dash(cell))


def is_dash(cell: CellValue | None) -> bool:
    """Whether a cell says that it has no value."""
    return isinstance(cell, str) and (not cell.strip(" \xa0-–—−") or cell.strip().casefold() == "n/a")
