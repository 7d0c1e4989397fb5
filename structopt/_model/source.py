"""Where a model was read from, so that a fault can be pointed out in that file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from structopt._errors import Fault, InputProblem, Where, quoted
from structopt._model.partial import id_in
from structopt._model.schema import TABLES

if TYPE_CHECKING:
    from structopt._io.origin import Origin


@dataclass(frozen=True)
class Source:
    """What a reader hands over beside the data. It takes no part in comparing models.

    Attributes:
        name: The name of the file. It is empty for a model that was made in Python.
        locate: Turns a path in the data into the file's own terms, such as a sheet and a cell. By default, as in JSON.
        faults: Errors that the reader found in values of the data.
        problems: Errors that the reader found outside the data, such as a sheet that it does not know.
        notes: The reader's warnings.
        split_members: The elements of each member that another program's file has in one piece.
        origin: Of another program's file, or one that was amended as it was read.
    """

    name: str = field(default="", compare=False)
    locate: Callable[[Where], str] | None = field(default=None, compare=False)
    faults: tuple[Fault, ...] = field(default=(), compare=False)
    problems: tuple[InputProblem, ...] = field(default=(), compare=False)
    notes: tuple[InputProblem, ...] = field(default=(), compare=False)
    split_members: tuple[tuple[str, ...], ...] = field(default=(), compare=False)
    origin: "Origin | None" = field(default=None, compare=False)

    def __deepcopy__(self, memo: object) -> "Source":
        return self  # it never changes, and `locate` may hold a whole workbook

    def __reduce__(self) -> tuple[Any, ...]:
        """Only what a worker needs is pickled, since `locate` cannot be."""
        return Source, (self.name, None, (), (), self.notes, self.split_members)

    def problem(self, fault: Fault, data: object) -> InputProblem:
        """The fault at its place in the file. `data` is the model, or the plain data that was read."""
        place = self.locate(fault.where) if self.locate else json_place(fault.where, data)
        parts = [part for part in (self.name, place) if part]
        return InputProblem(", ".join(parts), fault.message)


def json_place(where: Where, data: Any) -> str:
    """Such as `elements[13].start (id "B2")`."""
    steps = [f"[{key}]" if isinstance(key, int) else f".{key}" for key in where]
    path = "".join(steps).removeprefix(".")
    row_id = _row_id(where, data)
    if row_id is None:
        return path
    return f"{path} (id {quoted(row_id)})"


def _row_id(where: Where, data: Any) -> str | None:
    """The id of the row that a path leads into, if it leads into a row that has one."""
    match where:
        case (str(table), int(index), *_) if table in TABLES:
            rows = data[table] if isinstance(data, Mapping) else getattr(data, table)
            if isinstance(rows, list | tuple):
                return id_in(rows[index])
    return None
