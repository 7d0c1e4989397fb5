"""Reading a results folder back, and checking its design again: a check may have been corrected since it was stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from structopt._design.run import analyze
from structopt._errors import ModelError, refusal
from structopt._io.json.reader import read_json
from structopt._io.reading import load_model
from structopt._model.model import Model
from structopt._model.schema import Schema
from structopt._report.comparison import describes, has_same_numbers, is_from_earlier_release, is_of_same_design
from structopt._report.next_lighter import next_lighter_content
from structopt._report.tables import analytic_tables, limits_table, summary_table
from structopt._report.verdict import UNCHECKED
from structopt._schema.settings import UnitScales

MAX_OBSTACLES_LISTED = 5


class StoredResults(NamedTuple):
    """What a folder's report is drawn from.

    Attributes:
        result: The stored result or, if today's numbers differ, one that has both verdicts: see `verdict.py`.
        model: The design, or None for an analytic model.
        new_warnings: Those of the result's warnings that the stored one lacks.
    """

    result: dict[str, Any]
    model: Model | None
    new_warnings: list[str]


def read_results(folder: Path) -> StoredResults:
    """Raises ModelError only if a file is damaged, or the two are not of one design."""
    result_path = folder / "result.json"
    design_path = folder / "design.json"
    stored = _read_result(result_path)
    if "variables" in stored:
        with _refusing_damage(result_path):
            summary_table(stored, None)
            analytic_tables(stored)
        return StoredResults(stored, None, [])

    model, fresh = _analyze_again(design_path)
    with _refusing_damage(result_path):
        # These are made only for the exception that a missing key or a wrong type raises.
        summary_table(stored, model)
        limits_table(stored, model)
        next_lighter_content(stored, UnitScales(model.units))
        if not describes(stored, model) or (isinstance(fresh, dict) and not is_of_same_design(stored, fresh)):
            cure = "Run `structopt analyze` on it for a report of what it is now."
            raise refusal(design_path, f"this design is no longer the one in result.json. {cure}")
        if isinstance(fresh, ModelError):
            return StoredResults(_as_unchecked(stored, fresh), model, [])
        is_unchanged = has_same_numbers(stored, fresh)
        if is_unchanged and not is_from_earlier_release(stored, fresh):
            return StoredResults(stored, model, [])
        new_warnings = _warnings_only_in(fresh, stored)
        if is_unchanged:
            # The fresh result supplies the keys that were added since.
            result = fresh | stored | {"warnings": stored["warnings"] + new_warnings}
        else:
            result = _with_both_verdicts(stored, fresh)
        return StoredResults(result, model, new_warnings)


def _read_result(path: Path) -> dict[str, Any]:
    try:
        result = read_json(path.read_bytes(), str(path)).data
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}. Name a folder of results.") from None
    if not isinstance(result, dict) or result.get("format") != 1:
        raise refusal(path, "this is not a result in format 1.")
    if result.get("status") not in ("feasible", "infeasible"):
        raise refusal(path, "this result is incomplete or damaged, near 'status'.")
    return result


@contextmanager
def _refusing_damage(result_path: Path) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise refusal(result_path, f"this result is incomplete or damaged, near {error}.") from None


def _analyze_again(design_path: Path) -> tuple[Model, dict[str, Any] | ModelError]:
    """The design, with its result today or with why it has none. Raises ModelError if the file holds no model."""
    try:
        model = load_model(design_path)
    except ModelError as error:
        return _tables_of(design_path, error), error
    try:
        fresh, _ = analyze(model)
    except ModelError as error:
        return model, error
    return model, fresh


def _tables_of(design_path: Path, error: ModelError) -> Model:
    """A design that is refused today, with no check of its tables against each other. Failing that, raises `error`."""
    try:
        tables = Schema.model_validate(read_json(design_path.read_bytes(), str(design_path)).data)
    except (OSError, ValueError, ModelError):
        raise error from None
    return Model.model_construct(**dict(tables))


def _stored_verdict(stored: dict[str, Any]) -> dict[str, Any]:
    return {key: stored[key] for key in ("status", "utilization", "version")}


def _as_unchecked(stored: dict[str, Any], error: ModelError) -> dict[str, Any]:
    obstacles = [str(problem) for problem in error.problems[:MAX_OBSTACLES_LISTED]]
    return stored | {"status": UNCHECKED, "stored": _stored_verdict(stored) | {"obstacles": obstacles}}


def _with_both_verdicts(stored: dict[str, Any], fresh: dict[str, Any]) -> dict[str, Any]:
    """The fresh result, with the stored verdict and with what only the search knew."""
    sections = {
        section: entry | _known_to_search(stored["sections"][section]) for section, entry in fresh["sections"].items()
    }
    earlier_warnings = [f"the stored result warned: {warning}" for warning in _warnings_only_in(stored, fresh)]
    of_search = {key: stored[key] for key in ("given", "conflicts") if key in stored}
    return (fresh | of_search) | {
        "stored": _stored_verdict(stored),
        "sections": sections,
        "ranges": stored["ranges"],
        "search": stored["search"],
        "warnings": fresh["warnings"] + earlier_warnings,
    }


def _known_to_search(section: dict[str, Any]) -> dict[str, Any]:
    known = {"at_bounds": section["at_bounds"]}
    if "next_lighter" in section:
        known["next_lighter"] = section["next_lighter"]
    return known


def _warnings_only_in(result: dict[str, Any], other: dict[str, Any]) -> list[str]:
    """A warning may start with its place, which differs between the model's own file and design.json."""

    def message(warning: str) -> str:
        return warning.split(": ", 1)[-1]

    known = {message(warning) for warning in other["warnings"]}
    return [warning for warning in result["warnings"] if message(warning) not in known]
