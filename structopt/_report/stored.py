"""Reading a results folder back, and making sure that its result still belongs to its design."""

import math
from pathlib import Path
from typing import Any

from structopt._design.run import analyze
from structopt._errors import refusal
from structopt._io.json.reader import read_json
from structopt._io.reading import load_model
from structopt._model.model import Model
from structopt._report.tables import analytic_tables, limits_table, summary_table

# How far a fresh analysis may differ from the stored one, as it may on another machine.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9


def read_results(folder: Path) -> tuple[dict[str, Any], Model | None]:
    """The result and its design, which is None for an analytic model.

    Raises ModelError unless the result is whole, and a fresh analysis of the design still gives it.
    """
    result_path = folder / "result.json"
    design_path = folder / "design.json"
    result = _read_result(result_path)
    is_analytic = "variables" in result
    model = None if is_analytic else load_model(design_path)
    try:
        _try_tables(result, model)
        is_current = model is None or _matches_fresh_analysis(result, model)
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise refusal(result_path, f"this result is incomplete or damaged, near {error}.") from None
    if not is_current:
        cure = "Run `structopt analyze` on it for a report of what it is now."
        raise refusal(design_path, f"this design is no longer the one in result.json. {cure}")
    return result, model


def _read_result(path: Path) -> dict[str, Any]:
    try:
        result = read_json(path.read_bytes(), str(path)).data
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}. Name a folder of results.") from None
    if not isinstance(result, dict) or result.get("format") != 1:
        raise refusal(path, "this is not a result in format 1.")
    return result


def _try_tables(result: dict[str, Any], model: Model | None) -> None:
    """Make the main tables, only for the exception that a missing key or a wrong type raises."""
    summary_table(result, model)
    if model is None:
        analytic_tables(result)
    else:
        limits_table(result, model)


def _matches_fresh_analysis(stored: dict[str, Any], model: Model) -> bool:
    """Whether the design has the stored verdict, and the stored displacements and reactions in every case."""
    fresh, _ = analyze(model)
    if not all(_same_value(fresh[key], stored.get(key)) for key in ("status", "mass", "utilization")):
        return False
    stored_cases: Any = stored.get("cases")
    if fresh["cases"].keys() != stored_cases.keys():
        return False
    for case, entry in fresh["cases"].items():
        for table in ("displacements", "reactions"):
            if not _same_table(entry[table], stored_cases[case][table]):
                return False
    return True


def _same_value(fresh: Any, stored: Any) -> bool:
    if isinstance(fresh, float):
        return math.isclose(fresh, stored, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return bool(fresh == stored)


def _same_table(fresh: Any, stored: Any) -> bool:
    """Whether the numbers agree, measured against the greatest of them."""
    fresh_numbers = _numbers_in(fresh)
    stored_numbers = _numbers_in(stored)
    if len(fresh_numbers) != len(stored_numbers):
        return False
    greatest = max((abs(number) for number in fresh_numbers), default=0)
    tolerance = RELATIVE_TOLERANCE * greatest + ABSOLUTE_TOLERANCE
    return not any(abs(new - old) > tolerance for new, old in zip(fresh_numbers, stored_numbers, strict=True))


def _numbers_in(value: Any) -> list[float]:
    """All the numbers in nested dictionaries, in order."""
    if isinstance(value, dict):
        return [number for part in value.values() for number in _numbers_in(part)]
    return [value] if isinstance(value, int | float) else []
