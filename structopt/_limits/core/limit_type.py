"""What a type of limit declares about itself. Whatever it leaves out takes the safe answer, not the quick one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Flag, auto

from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.scope import LimitScope
from structopt._schema.fields import Row
from structopt._schema.limit_row import LimitRow

ColumnSets = tuple[tuple[str, ...], ...]


class Analyses(Flag):
    """The analyses whose results a limit can read from a `DesignState`."""

    NONE = 0
    STATIC = auto()  # the forces and displacements in each load case
    BUCKLING = auto()  # the linear buckling modes of each load case
    VIBRATION = auto()  # the natural modes
    ALL = STATIC | BUCKLING | VIBRATION


def no_faults(limit: LimitRow, is_space: bool) -> Iterable[tuple[str, str]]:
    return ()


@dataclass(frozen=True, kw_only=True)
class LimitType:
    """The declaration of one type of limit.

    Attributes:
        build_checks: Makes the checks for all of a model's limits of this type, so that they are evaluated together.
        required: The sets of columns that make a complete row. A row gives exactly one of the sets.
        columns: A class with the type's own columns as its fields. Those that are in no required set are optional.
            The columns `min`, `max`, `cases` and the selectors exist already.
        quantity: What `min` and `max` measure, such as "length", or None for a plain number.
        selectors: The columns that may narrow the limit, out of `sections`, `elements` and `nodes`.
        column_faults: Yields a column and a message for each fault in a row, given whether the model is in space.
        analyses: The analyses that the checks read. By default, all of them.
        section_values: The properties and dimensions of sections that the checks read. By default, all of them.
            A search among profiles holds the others constant, so a name left out gives a wrong gradient.
        bending_properties: Further properties, such as "w_major", read only where an element bends about that axis.
        tells_profiles_apart: Whether it looks a profile up, so that two with the same `section_values` may differ.
        is_first_order: Whether it reads first-order results alone, and so has a value in a case that is unstable.
    """

    build_checks: Callable[[CheckContext, list[LimitScope]], Iterable[Check]]
    required: ColumnSets = ((),)
    columns: type[Row] = Row
    quantity: str | None = None
    selectors: tuple[str, ...] = ("sections", "elements")
    column_faults: Callable[[LimitRow, bool], Iterable[tuple[str, str]]] = no_faults
    analyses: Analyses = Analyses.ALL
    section_values: tuple[str, ...] | None = None
    bending_properties: tuple[str, ...] = ()
    tells_profiles_apart: bool = False
    is_first_order: bool = False

    @property
    def required_columns(self) -> set[str]:
        """Every column that is in one of the required sets."""
        return {column for columns in self.required for column in columns}

    @property
    def reads_load_cases(self) -> bool:
        return bool(self.analyses & (Analyses.STATIC | Analyses.BUCKLING))


def min_or_max(*others: str) -> ColumnSets:
    """For `LimitType.required`: these columns together with `min`, `max` or both."""
    return (*others, "min"), (*others, "max"), (*others, "min", "max")
