"""Ids are unique, and those that are used exist. A column that uses ids is known by its mark `Refers`."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from structopt._errors import Fault, Where, quoted, suggestion
from structopt._model.combinations.table import has_wildcard
from structopt._model.partial import PartialModel
from structopt._model.schema import TABLES
from structopt._schema.fields import Refers, Row
from structopt._schema.introspection import fields_of, mark_of, row_in

# Looking for a near match is slow, so only this many unknown ids get a suggestion.
MAX_SUGGESTIONS = 30

# The ids that exist, by the name that `Refers` gives: a table, "load cases", or "cases" for those and the combinations.
KnownIds: TypeAlias = dict[str, Collection[str]]


class _BrokenReference(NamedTuple):
    where: Where
    table: str
    id: str


def check_references(model: PartialModel) -> Iterator[Fault]:
    known: KnownIds = {}
    for table, row_class in TABLES.items():
        if "id" in row_class.model_fields:
            ids = model.ids(table)
            first_rows = _first_rows(ids)
            known[table] = first_rows
            yield from _check_unique(table, ids, first_rows)

    load_cases = dict.fromkeys(model.load_case_ids)
    combinations = _first_rows(model.ids("combinations"))
    known["load cases"] = load_cases
    known["cases"] = load_cases | combinations | dict.fromkeys(model.cases.ids)
    for name, index in combinations.items():
        if name in load_cases:
            yield Fault(("combinations", index, "id"), f"{quoted(name)} is also a load case. Rename one of them.")

    yield from _check_load_cases_have_loads(model)
    yield from _check_ids_exist(model, known)


def _first_rows(ids: list[str | None]) -> dict[str, int]:
    """The number of the first row that has each id."""
    first_rows: dict[str, int] = {}
    for index, name in enumerate(ids):
        if name is not None:
            first_rows.setdefault(name, index)
    return first_rows


def _check_unique(table: str, ids: list[str | None], first_rows: dict[str, int]) -> Iterator[Fault]:
    for index, name in enumerate(ids):
        if name is not None and first_rows[name] != index:
            yield Fault((table, index, "id"), f"the id {quoted(name)} is used by an earlier row too.")


def _check_load_cases_have_loads(model: PartialModel) -> Iterator[Fault]:
    if "loads" in model.unreadable:
        return
    loaded = dict.fromkeys(model.load_case_ids)
    unloaded = [(index, case.id) for index, case in model.load_cases.items() if case.id not in loaded]
    for count, (index, name) in enumerate(unloaded):
        hint = suggestion(name, loaded) if count < MAX_SUGGESTIONS else ""
        yield Fault(("load_cases", index, "id"), f"load case {quoted(name)} has no loads.{hint}")


def _check_ids_exist(model: PartialModel, known: KnownIds) -> Iterator[Fault]:
    broken = list(_broken_references(("analysis",), model.analysis, known))
    for table in TABLES:
        for index, row in getattr(model, table).items():
            broken.extend(_broken_references((table, index), row, known))
    # A table that could not be read has a message already, and would give another for each use of it.
    broken = [reference for reference in broken if reference.table not in model.unreadable]
    broken = [reference for reference in broken if not _may_be_made(reference, model)]

    for count, reference in enumerate(broken):
        noun = "load case or combination" if reference.table == "cases" else reference.table.removesuffix("s")
        if reference.where[0] == "combinations":
            noun = "load case"  # what a factor is nearly always meant for
        message = f"{noun} {quoted(reference.id)} does not exist."
        candidates = known[reference.table]
        if _is_selection(reference):
            candidates = [*model.cases.sets, *candidates]
            if has_wildcard(reference.id):
                message = f"{quoted(reference.id)} matches no load case or combination."
        if count < MAX_SUGGESTIONS:
            message += suggestion(reference.id, candidates)
        yield Fault(reference.where, message)


def _is_selection(reference: _BrokenReference) -> bool:
    """Whether it is one of a limit's cases, which may be a set or a wildcard."""
    return reference.table == "cases" and reference.where[0] == "limits"


def _may_be_made(reference: _BrokenReference, model: PartialModel) -> bool:
    """Whether it selects some case, or might once the fault that keeps combinations from being made is mended."""
    if reference.table != "cases":
        return False
    if not model.cases.is_complete:
        return True
    return _is_selection(reference) and bool(model.cases.select((reference.id,)))


def _broken_references(where: Where, row: Row, known: KnownIds) -> Iterator[_BrokenReference]:
    """The unknown ids in a row, and in the objects that it holds. A column has one id, a list of them, or keys."""
    for column, table in _columns_with_ids(type(row)).items():
        value = getattr(row, column)
        if table is None:
            if isinstance(value, Row):
                yield from _broken_references((*where, column), value, known)
            continue
        ids = (value,) if isinstance(value, str) else value
        for name in ids or ():
            if name not in known[table]:
                path = (*where, column, name) if isinstance(value, dict) else (*where, column)
                yield _BrokenReference(path, table, name)


@cache
def _columns_with_ids(row_class: type[Row]) -> dict[str, str | None]:
    """The table that each column of ids refers to. None is for a column that may hold an object to look into."""
    columns: dict[str, str | None] = {}
    for column, field in fields_of(row_class).items():
        mark = mark_of(field, Refers)
        if mark is not None:
            columns[column] = mark.table
        elif row_in(field) is not None:
            columns[column] = None
    return columns
