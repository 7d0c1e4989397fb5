"""The tables of the response in each case: forces, displacements and reactions.

`result` is the content of result.json, and `model` is the design. Unstable cases have no rows.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from structopt._model.combinations.standards import formula
from structopt._model.model import Model, case_table_of
from structopt._report.table import Cell, Table, header_of
from structopt._schema.loads import FORCES
from structopt._schema.settings import UnitScales


class _StableCase(NamedTuple):
    """`kind` is "load case" or "combination". `entry` is the case's in the result."""

    id: str
    kind: str
    entry: dict[str, Any]


def _stable_cases(result: dict[str, Any], model: Model) -> Iterator[_StableCase]:
    combinations = case_table_of(model).combinations
    for case_id, entry in result["cases"].items():
        is_unstable = "reason" in entry
        if not is_unstable:
            yield _StableCase(case_id, "combination" if case_id in combinations else "load case", entry)


def _headers(keys: list[str], model: Model) -> list[str]:
    scales = UnitScales(model.units)
    return [header_of(key, scales) for key in keys]


def _element_keys(result: dict[str, Any], model: Model) -> list[str]:
    """The keys of the extreme forces and stresses, from the element that has the most. A frame has all of a bar's."""
    first_case = next(_stable_cases(result, model), None)
    if first_case is None:
        return []
    fullest = max(first_case.entry["elements"].values(), key=len)
    return [key for key in fullest if key != "end_forces"]


def combinations_table(model: Model, if_made: bool = True) -> Table:
    """Every combination as a sum of load cases. With `if_made`, it has no rows if the model's own table says it all."""
    combinations = case_table_of(model).combinations
    written = {combination.id: combination.factors for combination in model.combinations}
    rows: list[list[Cell]] = []
    if not if_made or any(written.get(name) != combination.factors for name, combination in combinations.items()):
        rows = [[name, combination.set, formula(combination.factors)] for name, combination in combinations.items()]
    return Table("Load combinations", ["combination", "set", "factors"], rows)


def forces_table(result: dict[str, Any], model: Model) -> Table:
    """The extreme forces and stresses along each element."""
    keys = _element_keys(result, model)
    rows: list[list[Cell]] = []
    for case in _stable_cases(result, model):
        for element, extremes in case.entry["elements"].items():
            rows.append([element, case.id, case.kind, *map(extremes.get, keys)])
    return Table("Forces", ["element", "case", "kind", *_headers(keys, model)], rows, has_rounding_noise=True)


def end_forces_table(result: dict[str, Any], model: Model) -> Table:
    """The forces on both ends of each element, in its local axes."""
    cases = list(_stable_cases(result, model))
    has_frames = any("end_forces" in entry for case in cases[:1] for entry in case.entry["elements"].values())
    keys = list(FORCES) if has_frames else ["fx"]
    rows: list[list[Cell]] = []
    for case in cases:
        for element, entry in case.entry["elements"].items():
            for end, forces in _end_forces(entry).items():
                rows.append([element, case.id, case.kind, end, *map(forces.get, keys)])
    return Table("End forces", ["element", "case", "kind", "end", *_headers(keys, model)], rows)


def _end_forces(element: dict[str, Any]) -> dict[str, dict[str, float]]:
    """By end. The result lists none for a bar, whose axial force says it all."""
    if "end_forces" in element:
        return dict(element["end_forces"])
    tension = element["axial_max"]
    return {"start": {"fx": 0 - tension}, "end": {"fx": tension}}  # unlike -x, 0 - x is never a negative zero


def envelope_table(result: dict[str, Any], model: Model) -> Table:
    """Each element's worst values, and their cases, over the combinations or, with none, the load cases."""
    keys = _element_keys(result, model)
    headers = ["element", "section"]
    for header in _headers(keys, model):
        headers += [header, "in case"]
    case_ids = list(case_table_of(model).combinations or result["cases"])
    elements_by_case = {case: result["cases"][case]["elements"] for case in case_ids}
    # An unstable case has no elements. An envelope that left it out would look complete, so none is given.
    if not elements_by_case or not all(elements_by_case.values()):
        return Table("Envelope", headers, [])

    rows = []
    for element in model.elements:
        row: list[Cell] = [element.id, element.section]
        entry_by_case = {case: elements[element.id] for case, elements in elements_by_case.items()}
        for key in keys:
            row += _worst_value_and_case(entry_by_case, key)
        rows.append(row)
    return Table("Envelope", headers, rows)


def _worst_value_and_case(entry_by_case: dict[str, dict[str, Any]], key: str) -> list[Cell]:
    """The least value for a key that ends in "_min", and else the greatest. Both cells are blank if there is none."""
    value_by_case = {case: entry[key] for case, entry in entry_by_case.items() if entry.get(key) is not None}
    if not value_by_case:
        return [None, None]
    worst = min if key.endswith("_min") else max
    case = worst(value_by_case, key=value_by_case.__getitem__)
    return [value_by_case[case], case]


def nodal_table(result: dict[str, Any], model: Model, name: str) -> Table:
    """The "displacements" or the "reactions", as `name` says, with a column for each direction."""
    rows: list[list[Cell]] = []
    directions: list[str] = []
    for case in _stable_cases(result, model):
        for node, components in case.entry[name].items():
            directions = directions or list(components)  # every node has the same
            rows.append([node, case.id, case.kind, *components.values()])
    headers = ["node", "case", "kind", *_headers(directions, model)]
    return Table(name.capitalize(), headers, rows, has_rounding_noise=True)
