"""The table of storey drifts. A stored result may have no `storeys`."""

from typing import Any

from structopt._report.table import Cell, Table, header_of
from structopt._schema.settings import UnitScales

STOREY_DRIFT = "Storey drift"


def storeys_table(result: dict[str, Any], scales: UnitScales) -> Table:
    """The highest storey first, as in an elevation."""
    entries = sorted(result.get("storeys", ()), key=lambda entry: -entry["storey"])
    level, height, drift = (header_of(key, scales, "length") for key in ("level", "height", "drift"))
    headers = ["storey", level, "direction", height, drift, "height / drift", "case", "between nodes"]
    rows: list[list[Cell]] = []
    for entry in entries:
        values = [entry[key] for key in ("level", "direction", "height", "drift", "ratio", "case")]
        name = f"{entry['storey']}, under {entry['diaphragm']}" if entry["diaphragm"] else str(entry["storey"])
        rows.append([name, *values, " and ".join(entry["nodes"]) or None])
    return Table(STOREY_DRIFT, headers, rows)
