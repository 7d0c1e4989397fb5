"""Pydantic's findings in an engineer's words, and the places that they are at."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from structopt._errors import Fault, InputProblem, Where, quoted, suggestion
from structopt._model.partial import id_in
from structopt._model.schema import TABLES
from structopt._schema.fields import Row, describe
from structopt._schema.introspection import fields_of, row_in

_EXPECTED = {
    "tuple_type": "a list",
    "model_type": "an object",
    "dict_type": "an object",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}


@dataclass(frozen=True)
class Source:
    """Where a model came from. It takes no part in comparing models."""

    name: str = field(default="", compare=False)
    locate: Callable[[Where], str] | None = field(default=None, compare=False)
    faults: tuple[Fault, ...] = field(default=(), compare=False)  # found while reading
    problems: tuple[InputProblem, ...] = field(default=(), compare=False)  # the same, outside the data
    notes: tuple[InputProblem, ...] = field(default=(), compare=False)  # warnings from reading

    def __deepcopy__(self, memo: object) -> "Source":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.name, None, (), (), self.notes)

    def problem(self, fault: Fault, data: object) -> InputProblem:
        place = self.locate(fault.where) if self.locate else _json_place(fault.where, data)
        return InputProblem(", ".join(part for part in (self.name, place) if part), fault.message)


def _json_place(where: Where, data: Any) -> str:
    place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in where).removeprefix(".")
    if len(where) > 1 and where[0] in TABLES and isinstance(where[1], int):
        rows = data[where[0]] if isinstance(data, Mapping) else getattr(data, str(where[0]))
        name = id_in(rows[where[1]]) if isinstance(rows, list | tuple) else None
        if name is not None:
            return f"{place} (id {quoted(name)})"
    return place


def faults_of(error: ValidationError, root: type[Row]) -> Iterator[Fault]:
    for finding in error.errors(include_url=False):
        where, kind = tuple(key for key in finding["loc"] if key != "[key]"), finding["type"]
        if kind == "value_error":
            message = str(finding["ctx"]["error"])
        elif kind == "missing":
            message = "this is required, but missing."
        elif kind == "extra_forbidden":
            known = _keys_at(where[:-1], root)
            hint = suggestion(str(where[-1]), known) or f" The keys here are {', '.join(known)}."
            message = f"unknown key {quoted(where[-1])}.{hint}"
        elif kind in _EXPECTED:
            message = f"expected {_EXPECTED[kind]}, not {describe(finding['input'])}."
        else:
            message = f"{finding['msg'][0].lower()}{finding['msg'][1:]}."
        yield Fault(where, message)


def _keys_at(where: Where, kind: type[Row]) -> list[str]:
    for key in where:
        if isinstance(key, str):
            kind = row_in(fields_of(kind)[key]) or kind
    return list(fields_of(kind))
