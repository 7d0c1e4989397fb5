"""Adds a partial model to a whole one, as `--with` does. Neither has been validated yet."""

from dataclasses import replace
from typing import Any

from structopt._errors import Fault, InputProblem, ModelError, Where, refusal
from structopt._io.file_format import ParsedFile
from structopt._model.model import unit_names
from structopt._model.partial import id_in
from structopt._model.schema import TABLES
from structopt._model.source import json_place
from structopt._schema.sections import Section, is_size_column

# The tables that have one row for a node, and no ids.
_BY_NODE = ("supports", "restraints", "masses")


def merged(base: ParsedFile, partial: ParsedFile) -> ParsedFile:
    """A row replaces that with its id, or else is added. One that lacks a required column changes only its own."""
    if not isinstance(partial.data, dict):
        raise refusal(partial.source.name, "expected settings and tables, as in a model.")
    if not isinstance(base.data, dict):
        return base
    _refuse_faulty(base.data, partial)
    data = dict(base.data)
    # By its path in the merged data, that of each setting or row in the partial model.
    moved: dict[Where, Where] = {}
    for key, value in partial.data.items():
        given = data.get(key)
        if key in TABLES and isinstance(value, list) and isinstance(given, list | None):
            pieces = _pieces_by_member(given or [], base) if key == "elements" else {}
            data[key] = _merged_rows(key, given or [], value, pieces, moved)
        elif value is not None and key not in ("units", "$schema"):
            data[key] = given | value if isinstance(given, dict) and isinstance(value, dict) else value
            moved[(key,)] = (key,)

    def locate(where: Where) -> str:
        for depth in (2, 1):
            if where[:depth] in moved:
                fault = Fault((*moved[where[:depth]], *where[depth:]), "")
                return f"with {partial.source.problem(fault, partial.data).place}"
        return base.source.locate(where) if base.source.locate else json_place(where, data)

    notes = (*base.source.notes, *partial.source.notes)
    return base._replace(data=data, source=replace(base.source, locate=locate, notes=notes))


def _refuse_faulty(base: dict[str, Any], partial: ParsedFile) -> None:
    source = partial.source
    problems = [*source.problems, *(source.problem(fault, partial.data) for fault in source.faults)]
    own, wanted = unit_names(partial.data), unit_names(base)
    if isinstance(partial.data, dict) and partial.data.get("units") and wanted and own != wanted:
        names = ", ".join(f"{name} {unit}" for name, unit in wanted.items())
        cure = 'Give those, or give no units here and one with each value, as in "20 mm".'
        problems.append(InputProblem(f"{source.name}, units", f"the model's units are {names}. {cure}"))
    if problems:
        raise ModelError(problems)


def _pieces_by_member(elements: list[Any], base: ParsedFile) -> dict[str | None, list[int]]:
    """By its name, the numbers of each member's rows."""
    members = base.foreign.members if base.foreign else {}
    member_of = {element: name for name, own in members.items() for element in own}
    pieces: dict[str | None, list[int]] = {}
    for number, row in enumerate(elements):
        if name := member_of.get(id_in(row) or "") or id_in(row, "member"):
            pieces.setdefault(name, []).append(number)
    return pieces


def _merged_rows(
    table: str, given: list[Any], added: list[Any], pieces: dict[str | None, list[int]], moved: dict[Where, Where]
) -> list[Any]:
    rows = list(given)
    places: dict[str | None, list[int]] = {}
    for number, row in enumerate(rows):
        places.setdefault(_key_of(table, row), []).append(number)
    places.pop(None, None)

    required = [name for name, field in TABLES[table].model_fields.items() if field.is_required()]
    for index, row in enumerate(added):
        key = _key_of(table, row)
        is_whole = not isinstance(row, dict) or all(row.get(name) is not None for name in required)
        # A second row with one id is added, for validation to refuse.
        targets = places.pop(key, None) or (None if is_whole else pieces.pop(key, None))
        if not targets:
            targets = [len(rows)]
            rows.append(row)
        else:
            for number in targets:
                rows[number] = row if is_whole else _updated(table, rows[number], row)
        moved |= {(table, number): (table, index) for number in targets}
    return rows


def _key_of(table: str, row: Any) -> str | None:
    return id_in({"id": row.get("node")}) if table in _BY_NODE and isinstance(row, dict) else id_in(row)


def _updated(table: str, row: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    if TABLES[table] is Section and not changes.keys().isdisjoint(("shape", "profile")):
        row = {column: value for column, value in row.items() if not is_size_column(column)}
    # The changes may be under the name of its member.
    return row | changes | ({"id": row["id"]} if "id" in row else {})
