"""How large a model may be. Each limit is well above real use, and is checked before the work that it guards."""

from collections.abc import Iterator, Mapping
from typing import Any

from structopt._errors import Fault
from structopt._model.schema import TABLES

# Of any file.
MAX_FILE_BYTES = 100_000_000
# Of a workbook, which is a zip archive: its size when unpacked, the files in it, and its cells.
MAX_UNPACKED_BYTES = 500_000_000
MAX_ARCHIVE_PARTS = 5_000
MAX_CELLS = 10_000_000
# Of lists and objects in a JSON file.
MAX_NESTING = 20

# Of the model.
MAX_LOAD_CASES = 2_000
MAX_COMBINATIONS = 2_000  # with those that a standard and patterns make
MAX_ROWS_BY_TABLE = dict.fromkeys(TABLES, 250_000) | {
    "loads": 1_000_000,
    "combinations": MAX_COMBINATIONS,
    "limits": 10_000,
}
MAX_RESULT_ROWS = 20_000_000  # cases × (nodes + elements)


def check_row_counts(data: Mapping[str, Any]) -> Iterator[Fault]:
    """A fault for each table that is too long, in data that is not yet validated."""
    for table, max_rows in MAX_ROWS_BY_TABLE.items():
        rows = data.get(table)
        if isinstance(rows, list | tuple) and len(rows) > max_rows:
            yield Fault((table,), f"this table has {len(rows):,} rows. The limit is {max_rows:,}.")
