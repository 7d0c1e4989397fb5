"""What the parts of the reader share: the file's tables and units, and the model so far."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np
from scipy.spatial.transform import Rotation

from structopt._arrays import Array
from structopt._errors import quoted, refusal
from structopt._io.exchange.imported import Imported
from structopt._io.sap2000 import known_tables as known
from structopt._io.sap2000.known_keys import unknown_keys
from structopt._io.sap2000.tables import Record, RowError, Tables
from structopt._io.sap2000.units import FileUnits

Item = TypeVar("Item")
GLOBAL_AXES = np.eye(3)


class Reading:
    """Raises ModelError if the file has no units.

    Attributes:
        asked: The tables that have been read.
        force: The file's unit of force, in the model's.
    """

    def __init__(self, tables: Tables, file_name: str) -> None:
        self.tables = tables
        self.asked: set[str] = set()
        control = next(tables.records(known.CONTROL), None)
        if control is None:
            raise refusal(
                file_name, f"the table {known.CONTROL} is missing, so the units are not known. Export it too."
            )
        try:
            self.units = FileUnits.named(control.text("CurrUnits"))
        except RowError as error:
            raise refusal(f"{file_name}, {control.place}", str(error)) from None
        self.force = self.units.force_scale
        self.model = Imported(file_name, self.units.of_model)
        self._systems = self.by_name(known.SYSTEMS, "Name")

    def each(self, table: str, read: Callable[[Record], object]) -> None:
        """A row that cannot be read is an error at its place, and the others go on."""
        self.asked.add(table)
        for record in self.tables.records(table):
            self.attempt(record, self._list_unknown_keys, table)
            self.attempt(record, read)

    def _list_unknown_keys(self, record: Record, table: str) -> None:
        for key in unknown_keys(table, record):
            self.model.unread("tables", f"values of unknown keys in the table {table}", key)

    def attempt(self, record: Record, read: Callable[..., Item], *others: object) -> Item | None:
        """`read(record, *others)`, or None after an error in it."""
        try:
            return read(record, *others)
        except RowError as error:
            self.model.refuse(record.place, str(error))
            return None

    def by_name(self, table: str, key: str) -> dict[str, Record]:
        """The rows of a table that has one for each name."""
        rows: dict[str, Record] = {}

        def add(record: Record) -> None:
            first = rows.setdefault(record.text(key), record)
            if first is not record and first.values != record.values:
                raise RowError(f"{key} {quoted(record.text(key))} has another row in this table, at {first.place}.")

        self.each(table, add)
        return rows

    def grouped(self, table: str, key: str) -> dict[str, list[Record]]:
        """The rows of a table that has several for each name."""
        groups: dict[str, list[Record]] = {}
        self.each(table, lambda record: groups.setdefault(record.text(key), []).append(record))
        return groups

    def system_of(self, record: Record) -> tuple[Array, Array]:
        """The origin of a row's coordinate system, and the rows of its axes."""
        if record.word("CoordSys", "global") == "global":
            return np.zeros(3), GLOBAL_AXES
        system = named(self._systems, record.text("CoordSys"), "coordinate system")
        origin = np.array([system.amount(key, 0) for key in "XYZ"])
        return origin, turned_axes([system.amount(key, 0) for key in ("AboutZ", "AboutY", "AboutX")])


def turned_axes(degrees: list[float]) -> Array:
    """Rows of the axes after turns about z, then about the new y, and then about the new x."""
    axes: Array = Rotation.from_euler("ZYX", degrees, degrees=True).as_matrix().T
    axes[np.abs(axes) < 1e-15] = 0
    return axes


def named(rows: Mapping[str, Item], name: str, noun: str) -> Item:
    """Raises RowError. SAP2000 does not mind the letter case of a name."""
    if name in rows:
        return rows[name]
    return rows[own_spelling(rows, name, noun)]


def own_spelling(rows: Mapping[str, object], name: str, noun: str) -> str:
    """Raises RowError."""
    for spelling in (name, name.upper(), name.lower(), name.capitalize()):
        if spelling in rows:
            return spelling
    raise RowError(f"{noun} {quoted(name)} is not defined.")
