"""The base of a row of the table of limits."""

from typing import TYPE_CHECKING, Any

from structopt._schema.fields import Row


class LimitRow(Row):
    """Its real columns are put together from the types of limit, in `_model/limits.py`.

    Those that all types share are listed here for the type checker.
    """

    if TYPE_CHECKING:
        type: str
        min: float | None
        max: float | None
        cases: tuple[str, ...] | None
        sections: tuple[str, ...] | None
        elements: tuple[str, ...] | None
        nodes: tuple[str, ...] | None

        def __getattr__(self, column: str) -> Any: ...
