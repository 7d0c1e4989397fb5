"""A plain table, which both the workbook and the page can show."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from structopt._schema.settings import UnitScales

Cell: TypeAlias = str | float | None

# The header of the column whose cells are coloured by how near they are to failing.
UTILIZATION = "utilization"

# The quantity that each key of a result measures.
_QUANTITIES = {
    **dict.fromkeys(["x", "y", "z", "length"], "length"),
    **dict.fromkeys(["fx", "fy", "fz", "axial_min", "axial_max", "compression", "tension"], "force"),
    **dict.fromkeys(["shear_major", "shear_minor"], "force"),
    **dict.fromkeys(["mx", "my", "mz", "moment_major", "moment_minor", "torsion"], "moment"),
    **dict.fromkeys(["stress_min", "stress_max"], "stress"),
    "area": "area",
    "mass": "mass",
}
_ROTATIONS = ("rx", "ry", "rz")


@dataclass(frozen=True)
class Table:
    """Headers and rows. None is a blank cell.

    Attributes:
        title: The name of its sheet in the workbook.
        headers: With the units in brackets.
        rows: Each has a cell for each header.
        has_unit_per_row: Whether the numbers of one column are in different units, so that each needs its own format.
        has_rounding_noise: Whether the numbers come from the solver, which gives 1e-17 or so in place of zero.
        has_check_per_row: Whether each row is a check, so that one with no utilization counts as failing.
        has_total: Whether its last row is the sum of the others.
        finds: "member", "section" or "node", if its first column has the ids of those.
    """

    title: str
    headers: list[str]
    rows: list[list[Cell]]
    has_unit_per_row: bool = False
    has_rounding_noise: bool = False
    has_check_per_row: bool = False
    has_total: bool = False
    finds: str | None = None

    def columns(self) -> list[list[Cell]]:
        return [[row[index] for row in self.rows] for index in range(len(self.headers))]

    def with_columns(self, headers: list[str]) -> "Table":
        """The table with only these columns."""
        indices = [self.headers.index(header) for header in headers]
        rows = [[row[index] for index in indices] for row in self.rows]
        return replace(self, headers=headers, rows=rows)


def header_of(key: str, scales: UnitScales, quantity: str | None = None) -> str:
    """A key of a result with its unit, such as "moment major [kN·m]". The quantity is needed only for unusual keys."""
    name = key.replace("_", " ")
    unit = "rad" if key in _ROTATIONS else scales.label(quantity or _QUANTITIES.get(key))
    return f"{name} [{unit}]" if unit else name
