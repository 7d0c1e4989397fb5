"""How large a model may be. Each limit is well above real use, and is checked before the work that it guards."""

from collections.abc import Iterator, Mapping
from typing import Any

from structopt._errors import Fault
from structopt._model.schema import TABLES

MAX_FILE_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_PARTS = 5_000
MOST_CELLS = 10_000_000
MOST_NESTING = 20
MOST_ROWS = dict.fromkeys(TABLES, 250_000) | {"loads": 1_000_000, "combinations": 2_000, "limits": 10_000}
MOST_LOAD_CASES = 2_000
MOST_RESULTS = 20_000_000  # cases × (nodes + elements)


def check_row_counts(data: Mapping[str, Any]) -> Iterator[Fault]:
    for table, most in MOST_ROWS.items():
        if isinstance(rows := data.get(table), list | tuple) and len(rows) > most:
            yield Fault((table,), f"this table has {len(rows):,} rows. The limit is {most:,}.")
