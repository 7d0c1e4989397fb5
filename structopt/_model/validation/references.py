"""Ids are unique, and those that are used exist."""

from collections.abc import Iterator
from functools import cache

from structopt._errors import Fault, Where, quoted, suggestion
from structopt._model.partial import PartialModel
from structopt._model.schema import TABLES
from structopt._schema.fields import Refers, Row
from structopt._schema.introspection import fields_of, mark_of, row_in

_MOST_SUGGESTIONS = 30


def check_references(draft: PartialModel) -> Iterator[Fault]:
    known: dict[str, dict[str, int]] = {}
    for table, kind in TABLES.items():
        if "id" in kind.model_fields:
            known[table] = {}
            for index, name in enumerate(draft.ids(table)):
                if name is not None and known[table].setdefault(name, index) != index:
                    yield Fault((table, index, "id"), f"the id {quoted(name)} is used by an earlier row too.")
    known["load cases"] = dict.fromkeys(draft.load_cases, 0)
    known["cases"] = known["load cases"] | known["combinations"]
    for name, index in known["combinations"].items():
        if name in known["load cases"]:
            yield Fault(("combinations", index, "id"), f"{quoted(name)} is also a load case. Rename one of them.")

    rows: list[tuple[Where, Row]] = [(("analysis",), draft.analysis)]
    rows += [((table, index), row) for table in TABLES for index, row in getattr(draft, table).items()]
    missing = [use for where, row in rows for use in _unknown(where, row, known) if use[1] not in draft.unreadable]
    for count, (where, table, name) in enumerate(missing):
        hint = suggestion(name, known[table]) if count < _MOST_SUGGESTIONS else ""
        noun = "load case or combination" if table == "cases" else table.removesuffix("s")
        yield Fault(where, f"{noun} {quoted(name)} does not exist.{hint}")


@cache
def _columns(kind: type[Row]) -> list[tuple[str, str | None]]:
    """The columns that hold ids, with their table, and those that may hold a row, with None."""
    marks = {name: (mark_of(field, Refers), row_in(field)) for name, field in fields_of(kind).items()}
    return [(name, mark.table if mark else None) for name, (mark, row) in marks.items() if mark or row]


def _unknown(where: Where, row: Row, known: dict[str, dict[str, int]]) -> Iterator[tuple[Where, str, str]]:
    for column, table in _columns(type(row)):
        value = getattr(row, column)
        if table is None:
            if isinstance(value, Row):
                yield from _unknown((*where, column), value, known)
        elif isinstance(value, str):
            if value not in known[table]:
                yield (*where, column), table, value
        elif value is not None:
            for name in value:
                if name not in known[table]:
                    yield (*where, column, *([name] if isinstance(value, dict) else [])), table, name
