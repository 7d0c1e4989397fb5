"""Reading a results folder back."""

import math
from pathlib import Path
from typing import Any

from structopt._design.run import analyze
from structopt._errors import refusal
from structopt._io.json_reader import read_json
from structopt._io.reading import load_model
from structopt._model.model import Model
from structopt._report.tables import StructureTables, analytic_tables, summary


def read_results(folder: Path) -> tuple[dict[str, Any], Model | None]:
    """Raises ModelError unless the result is whole, and is still that of the design beside it."""
    path = folder / "result.json"
    try:
        data: Any = read_json(path.read_bytes(), str(path))[0]
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}. Name a folder of results.") from None
    if not isinstance(data, dict) or data.get("format") != 1:
        raise refusal(path, "this is not a result in format 1.")
    model = None if "variables" in data else load_model(folder / "design.json")
    try:
        summary(data, model)
        analytic_tables(data) if model is None else StructureTables(data, model).limits()
        fresh = data if model is None else analyze(model)[0]
        matches = all(_alike(fresh.get(key), data.get(key)) for key in ("status", "mass", "utilization", "cases"))
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise refusal(path, f"this result is incomplete or damaged, near {error}.") from None
    if not matches:
        cure = "Run `structopt analyze` on it for a report of what it is now."
        raise refusal(folder / "design.json", f"this design is no longer the one in result.json. {cure}")
    return data, model


def _numbers(value: Any) -> list[float]:
    if isinstance(value, dict):
        return [number for part in value.values() for number in _numbers(part)]
    return [value] if isinstance(value, int | float) else []


def _alike(fresh: Any, stored: Any) -> bool:
    """To rounding, measured against the greatest value of each table."""
    if isinstance(fresh, dict) and "displacements" not in fresh:
        return fresh.keys() == stored.keys() and all(_alike(fresh[key], stored[key]) for key in fresh)
    if not isinstance(fresh, dict):
        return bool(
            math.isclose(fresh, stored, rel_tol=1e-6, abs_tol=1e-9) if isinstance(fresh, float) else fresh == stored
        )
    for table in ("displacements", "reactions"):
        ours, theirs = _numbers(fresh[table]), _numbers(stored[table])
        allowed = 1e-6 * max(map(abs, ours), default=0) + 1e-9
        if len(ours) != len(theirs) or any(abs(a - b) > allowed for a, b in zip(ours, theirs, strict=True)):
            return False
    return True
