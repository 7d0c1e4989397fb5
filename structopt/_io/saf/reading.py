"""What the readers of a SAF workbook's sheets share."""

from collections.abc import Callable
from typing import Generic, TypeVar

from structopt._errors import quoted
from structopt._formatting import named_ids
from structopt._io.exchange.imported import Imported
from structopt._io.saf import layout
from structopt._io.saf.axes import SECTION_AXES, VERTICALS
from structopt._io.saf.sheets import Book, CellError, Row, SkippedRowError

T = TypeVar("T")

# A place along a member may miss a node, or the member's end, by this many metres.
_TOLERANCE = 0.0025


class Reading:
    """A workbook on its way into a model. An error in one row is logged, so that all are shown at once.

    Attributes:
        up: The direction against gravity.
        section_axes: How every cross-section lies in its member's axes.
        tolerance: In the unit of length.
    """

    def __init__(self, book: Book) -> None:
        self.book = book
        self.units = book.units
        self.up = VERTICALS[book.settings.word("Global coordinate system", tuple(VERTICALS))]
        self.section_axes = SECTION_AXES[book.settings.word("LCS of cross-section", tuple(SECTION_AXES))]
        self.tolerance = _TOLERANCE / self.units.meters
        names = {
            quantity: getattr(self.units, quantity) for quantity in ("length", "force", "mass", "stress", "section")
        }
        self.imported = Imported(book.file_name, names, self.up.name)
        is_ours = book.settings.text("Source application", "").startswith("structopt")
        description = book.settings.text("Description", "") if is_ours else ""
        self.imported.has_shear = layout.NO_SHEAR not in description
        if layout.SECOND_ORDER in description:
            self.imported.data["analysis"] = {"second_order": True}
        self._assumed: dict[tuple[str, str, str], dict[str, None]] = {}

    def attempt(self, read: Callable[[Row], T], row: Row) -> T | None:
        """None if the row is not read."""
        try:
            return read(row)
        except SkippedRowError:
            return None
        except CellError as error:
            self.imported.refuse(error.cell, error.message)
            return None

    def each(self, sheet: str, read: Callable[[Row], object]) -> None:
        for row in self.book.table(sheet).rows:
            self.attempt(read, row)

    def by_name(self, sheet: str, read: Callable[[Row], T | None]) -> dict[str, T | None]:
        """What `read` makes of each row of a sheet. It is None for one that is not read."""
        found: dict[str, T | None] = {}

        def read_named(row: Row) -> None:
            name = row.name
            if name in found:
                raise row.error("Name", f"{quoted(name)} is the name of an earlier row too.")
            found[name] = None
            found[name] = read(row)

        self.each(sheet, read_named)
        return found

    def assume(self, kind: str, noun: str, name: str, sentence: str) -> None:
        """A condition of the result. `sentence` has {} in the place of all the nouns that it is given for."""
        self._assumed.setdefault((kind, noun, sentence), {})[name] = None

    def add_conditions(self) -> None:
        for (kind, noun, sentence), names in self._assumed.items():
            self.imported.condition(kind, sentence.format(named_ids(noun, list(map(quoted, names)))))


class Library(Generic[T]):
    """A sheet whose rows are read only once something uses them, since files are full of unused ones.

    Attributes:
        rows: By name.
        used: By name, what was made of each that was asked for.
    """

    def __init__(self, reading: Reading, sheet: str, noun: str, read: Callable[[Row], T | None]) -> None:
        self._reading = reading
        self._noun = noun
        self._read = read
        self.rows = reading.by_name(sheet, lambda row: row)
        self.used: dict[str, T | None] = {}

    def find(self, user: Row, header: str, name: str | None = None) -> T:
        """As `Row.find`."""
        name = user.text(header) if name is None else name
        if name not in self.used:
            self.used[name] = self._reading.attempt(self._read, user.find(header, self.rows, self._noun, name))
        return user.find(header, self.used, self._noun, name)
