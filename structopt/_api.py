"""The functions that the package exports."""

from collections.abc import Callable
from os import PathLike
from typing import Any

from pydantic import ValidationError

from structopt._errors import InputProblem, ModelError, refusal
from structopt._files.reading import load_model
from structopt._model.checks.unsupported import not_supported
from structopt._model.messages import faults_of
from structopt._model.model import Model
from structopt._model.settings import SearchSettings
from structopt._result import Result
from structopt._search.ledger import Ledger
from structopt._search.methods import METHODS, Options
from structopt._sizing import run


def load(source: str | PathLike[str]) -> Model:
    """Read a model from a file, or by the name of a built-in model. Raises ModelError."""
    return load_model(source)


def _as_model(model: Model | str | PathLike[str]) -> Model:
    return load(model) if isinstance(model, str | PathLike) else Model.model_validate(model)


def analyze(model: Model | str | PathLike[str]) -> Result:
    """Analyse with no search. A variable takes its `start`, or else its largest value."""
    return run.analyze(_as_model(model))


def design(
    model: Model | str | PathLike[str],
    *,
    method: str | None = None,
    seed: int | None = None,
    max_analyses: int | None = None,
    time_limit: float | None = None,
) -> Result:
    """Find the lightest design that meets every limit or, if there is none, the least infeasible.

    An option that is None comes from the model's `search`, or has its default. Ctrl-C ends the search and returns
    the best design so far.
    """
    given = {"method": method, "seed": seed, "max_analyses": max_analyses, "time_limit": time_limit}
    return observed_design(_as_model(model), given, None)


def observed_design(model: Model, given: dict[str, Any], observer: Callable[[Ledger], None] | None) -> Result:
    return run.design(model, _options(model.search, given), observer)


def _options(defaults: SearchSettings, given: dict[str, Any]) -> Options:
    try:
        chosen = SearchSettings.model_validate(given).model_dump(exclude_none=True)
    except ValidationError as error:
        faults = faults_of(error, SearchSettings)
        raise ModelError(InputProblem(f"option {fault.where[0]}", fault.message) for fault in faults) from None
    chosen = defaults.model_dump(exclude_none=True) | chosen
    if chosen.pop("jobs", 1) > 1:
        raise refusal("option jobs", not_supported("parallel searches"))
    if chosen.get("method", "hybrid") not in METHODS:
        raise refusal("option method", not_supported("methods other than hybrid"))
    return Options(**chosen)
