"""Compares a stored result with its design, and with a fresh analysis of it. Results are in the form of result.json."""

import math
from typing import Any

from structopt._model.model import Model

# How far a fresh analysis may differ from the stored one, as it may on another machine.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9


def describes(stored: dict[str, Any], model: Model) -> bool:
    """Whether the result has the design's sections, sizes, types of limit, nodes and elements. It needs no analysis."""
    if stored["sections"].keys() != {section.id for section in model.sections}:
        return False
    for section in model.sections:
        entry = stored["sections"][section.id]
        sizes = {name: value for name, value in section if value is not None and name in entry}
        if not all(_same_value(value, entry[name]) for name, value in sizes.items() if isinstance(value, float)):
            return False
        if ("profile" in entry) != ("profile" in sizes):
            return False
    if [limit["type"] for limit in stored["limits"]] != [limit.type for limit in model.limits]:
        return False
    ids = {"displacements": {node.id for node in model.nodes}, "elements": {element.id for element in model.elements}}
    return all(entry[table].keys() == ids[table] for entry in _stable_cases(stored).values() for table in ids)


def is_of_same_design(stored: dict[str, Any], fresh: dict[str, Any]) -> bool:
    """Whether the two agree in what no correction changes: the profiles, the lengths, the cases and their loads."""
    if stored["cases"].keys() != fresh["cases"].keys():
        return False
    for section, entry in fresh["sections"].items():
        if not all(_same_value(entry.get(key), stored["sections"][section].get(key)) for key in ("profile", "length")):
            return False
    if not is_from_earlier_release(stored, fresh):
        return _same_value(fresh["mass"], stored["mass"]) and _has_same_response(stored, fresh)
    # A corrected area would change the self-weight too.
    return not _same_value(fresh["mass"], stored["mass"]) or _has_same_loads(stored, fresh)


def is_from_earlier_release(stored: dict[str, Any], fresh: dict[str, Any]) -> bool:
    return stored["version"] != fresh["version"] or not stored.keys() >= fresh.keys()


def has_same_numbers(stored: dict[str, Any], fresh: dict[str, Any]) -> bool:
    """Whether the verdict, the mass, the utilizations, the modes and the response are all as stored."""
    figures = _figures(fresh)
    stored_figures = _figures(stored)
    if len(figures) != len(stored_figures) or not all(map(_same_value, figures, stored_figures)):
        return False
    return _stable_cases(stored).keys() == _stable_cases(fresh).keys() and _has_same_response(stored, fresh)


def _figures(result: dict[str, Any]) -> list[Any]:
    """The verdict, and the numbers that it rests on."""
    members = [member for code_check in result.get("code_checks", ()) for member in code_check["members"]]
    rated = [result, *result["limits"], *result["sections"].values(), *members]
    modes = [*result["frequencies"], *result["buckling_factors"].values()]
    return [result["status"], result["mass"], *(entry["utilization"] for entry in rated), *modes]


def _stable_cases(result: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {case: entry for case, entry in result["cases"].items() if "reason" not in entry}


def _cases_stable_in_both(stored: dict[str, Any], fresh: dict[str, Any]) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """The stored and the fresh entry of each."""
    stored_cases = _stable_cases(stored)
    return [(stored_cases[case], entry) for case, entry in _stable_cases(fresh).items() if case in stored_cases]


def _has_same_response(stored: dict[str, Any], fresh: dict[str, Any]) -> bool:
    return all(
        _same_numbers(_numbers_in(new[table]), _numbers_in(old[table]))
        for old, new in _cases_stable_in_both(stored, fresh)
        for table in ("displacements", "reactions")
    )


def _has_same_loads(stored: dict[str, Any], fresh: dict[str, Any]) -> bool:
    """The forces of the reactions add up to those of the loads, however the structure shares them out."""
    for old, new in _cases_stable_in_both(stored, fresh):
        # Where the loads balance each other, the sums are only the rounding of the reactions.
        greatest = max(map(abs, _numbers_in(new["reactions"])), default=0)
        if not _same_numbers([*_resultant(new), greatest], [*_resultant(old), greatest]):
            return False
    return True


def _resultant(case: dict[str, Any]) -> list[float]:
    return [sum(reaction.get(key, 0) for reaction in case["reactions"].values()) for key in ("fx", "fy", "fz")]


def _same_value(fresh: Any, stored: Any) -> bool:
    if isinstance(fresh, float) and stored is not None:
        return math.isclose(fresh, stored, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return bool(fresh == stored)


def _same_numbers(fresh: list[float], stored: list[float]) -> bool:
    """Whether the numbers agree, measured against the greatest of them."""
    if len(fresh) != len(stored):
        return False
    tolerance = RELATIVE_TOLERANCE * max(map(abs, fresh), default=0) + ABSOLUTE_TOLERANCE
    return not any(abs(new - old) > tolerance for new, old in zip(fresh, stored, strict=True))


def _numbers_in(value: Any) -> list[float]:
    """All the numbers in nested dictionaries, in order."""
    if isinstance(value, dict):
        return [number for part in value.values() for number in _numbers_in(part)]
    return [value] if isinstance(value, int | float) else []
