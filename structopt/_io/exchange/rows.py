"""The rows that a reader has made of another program's file, each with its place there, and what it has to say."""

from collections.abc import Iterable
from typing import Any

from structopt._errors import InputProblem, ModelError, Where, refusal
from structopt._io.exchange.unread import Feature, Unread
from structopt._model.load_pieces import Row
from structopt._model.size_limits import MAX_ROWS_BY_TABLE
from structopt._model.source import Source
from structopt._schema.settings import Units, UnitScales

# A file with more errors than this is not worth reading on.
_MAX_PROBLEMS = 200
_MAX_NOTES = 50


class ImportedRows:
    """A model in the making.

    Attributes:
        data: The model so far, as in its JSON file.
        scales: Of its units.
        design_conditions: As in `Foreign`.
    """

    def __init__(self, file_name: str, units: dict[str, str]) -> None:
        self.file_name = file_name
        self.data: dict[str, Any] = {"format": 1, "units": units}
        self.scales = UnitScales(Units.model_validate(units))
        self.design_conditions: list[Row] = []
        self._places: dict[str, list[str]] = {}
        self._problems: list[InputProblem] = []
        self._notes: list[InputProblem] = []
        self._unread: dict[tuple[str, str, bool], Unread] = {}

    def add(self, table: str, row: Row, place: str) -> None:
        """Raises ModelError if the table grows too long, as it may where one row of the file makes many."""
        rows = self.data.setdefault(table, [])
        if len(rows) >= MAX_ROWS_BY_TABLE[table]:
            raise refusal(self.file_name, f"this makes too many {table}. The limit is {MAX_ROWS_BY_TABLE[table]:,}.")
        rows.append(row)
        self._places.setdefault(table, []).append(place)

    def sort_loads(self, cases: Iterable[str]) -> None:
        """Results list the load cases in the order of their first loads."""
        order = {case: number for number, case in enumerate(cases)}
        loads, places = self.data.get("loads", []), self._places.get("loads", [])
        pairs = sorted(zip(loads, places, strict=True), key=lambda pair: order.get(pair[0]["case"], len(order)))
        loads[:], places[:] = [load for load, _ in pairs], [place for _, place in pairs]

    def refuse(self, place: str, message: str) -> None:
        """An error. Reading goes on, so that all come at once."""
        self._problems.append(self._at(place, message))
        if len(self._problems) >= _MAX_PROBLEMS:
            raise ModelError(self._problems)

    def note(self, place: str, message: str) -> None:
        """A warning."""
        if len(self._notes) < _MAX_NOTES:
            self._notes.append(self._at(place, message))

    def condition(self, kind: str, text: str) -> None:
        """Something that the verdict relies on. `text` is a whole sentence."""
        self.add("import_conditions", {"kind": kind, "text": text}, "")

    def unread(self, feature: Feature, what: str, name: str, only_for_design: bool = False) -> None:
        """One more thing that adds load or stiffness, and is left out. See `Unread`."""
        key = (feature, what, only_for_design)
        self._unread.setdefault(key, Unread(feature, what, [], only_for_design)).names.append(name)

    @property
    def all_unread(self) -> tuple[Unread, ...]:
        return tuple(self._unread.values())

    def _at(self, place: str, message: str) -> InputProblem:
        return InputProblem(f"{self.file_name}, {place}" if place else self.file_name, message)

    def source(self) -> Source:
        places = self._places

        def locate(where: Where) -> str:
            match where:
                case (str(table), int(row), *_) if row < len(places.get(table, ())):
                    return places[table][row]
            return ".".join(map(str, where))

        return Source(self.file_name, locate, problems=tuple(self._problems), notes=tuple(dict.fromkeys(self._notes)))
