"""Warns of the cells that are read, although the user may think that they are not there or have another value."""

from collections.abc import Callable, Iterable

from structopt._io.xlsx.cell_parser import RECALCULATE
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.sheet import Position, Sheet


def warn_of_unseen_cells(sheet: Sheet, cells: Iterable[Position], log: ReadingLog) -> None:
    """One warning of each kind, for these cells that the model takes values from."""
    if not (
        sheet.struck_out or sheet.hidden_rows or sheet.hidden_columns or sheet.is_hidden or sheet.unconfirmed_zeros
    ):
        return
    read = sorted(cells)

    def warn(applies: Callable[[Position], bool], message: str) -> None:
        found = list(filter(applies, read))
        other_rows = len({row for row, _ in found}) - 1
        if found:
            more = f" So {'is 1 more row' if other_rows == 1 else f'are {other_rows} more rows'}." if other_rows else ""
            log.warning(sheet.place(*found[0]), message.format(more=more))

    def is_hidden(position: Position) -> bool:
        row, column = position
        is_in_hidden_column = any(first <= column <= last for first, last in sheet.hidden_columns)
        return sheet.is_hidden or row in sheet.hidden_rows or is_in_hidden_column

    warn(
        sheet.struck_out.__contains__,
        "this is struck out, but is read like the rest.{more} To leave it out, delete it.",
    )
    warn(is_hidden, "this is hidden, but is read like the rest.{more} To leave it out, delete it.")
    doubt = "this formula is read as 0, which may be a value that was never calculated.{more} "
    warn(sheet.unconfirmed_zeros.__contains__, doubt + RECALCULATE)
