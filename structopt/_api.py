"""The functions that the package exports for models."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack, overload

from structopt._analytic import run as analytic
from structopt._analytic.problems import ANALYTIC_MODELS, AnalyticModel
from structopt._design import run as sizing
from structopt._io.reading import load_model
from structopt._model.model import Model
from structopt._optimize.evaluator import Observer
from structopt._optimize.options import SearchOptions
from structopt._options import SearchParameters, runner_for, search_options
from structopt._parallel.runner import TaskRunner
from structopt._result import Result

if TYPE_CHECKING:
    from concurrent.futures import Executor

AnyModel: TypeAlias = Model | AnalyticModel
AnalyticName: TypeAlias = Literal[
    "goldstein_price_1", "goldstein_price_2", "himmelblau", "himmelblau_standard", "constrained_2", "welded_beam"
]


@overload
def load(source: AnalyticName) -> AnalyticModel: ...  # type: ignore[overload-overlap]
@overload
def load(source: str | PathLike[str]) -> Model: ...
def load(source: str | PathLike[str]) -> AnyModel:
    """Read a model from a file, or by the name of a built-in model. Raises ModelError."""
    return as_model(source)


def as_model(model: AnyModel | Mapping[str, Any] | str | PathLike[str]) -> AnyModel:
    if isinstance(model, str) and model in ANALYTIC_MODELS and not Path(model).is_file():
        return ANALYTIC_MODELS[model]
    if isinstance(model, str | PathLike):
        return load_model(model, other_names=ANALYTIC_MODELS)
    return model if isinstance(model, AnalyticModel) else Model.model_validate(model)


def analyze(model: AnyModel | Mapping[str, Any] | str | PathLike[str]) -> Result:
    """Analyse with no search. A variable takes its `start`, or else a size is largest and a parameter mid-range."""
    model = as_model(model)
    return Result(analytic.analyze(model), None) if isinstance(model, AnalyticModel) else Result(*sizing.analyze(model))


def design(
    model: AnyModel | Mapping[str, Any] | str | PathLike[str],
    *,
    method: str | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    executor: "Executor | None" = None,
    **parameters: Unpack[SearchParameters],
) -> Result:
    """Find the lightest design that meets every limit or, if there is none, the least infeasible.

    An option that is not given comes from the model's `search`, or has its default. Ctrl-C ends the search and
    returns the best design so far.

    The local searches of a large model can run in `jobs` processes, on the Dask cluster whose `scheduler` has that
    address, or on an `executor`, which is left running. The design is the same wherever they run.
    """
    model = as_model(model)
    runner = runner_of(model, jobs, scheduler, executor)
    return observed_design(model, {"method": method, "seed": seed, **parameters}, None, runner)


def runner_of(
    model: AnyModel, jobs: int | None, scheduler: str | None, executor: "Executor | None" = None
) -> TaskRunner:
    return runner_for(jobs, scheduler, executor, model.search if isinstance(model, Model) else None)


def options_for(model: AnyModel, given: Mapping[str, Any]) -> SearchOptions:
    return search_options(given, model.search if isinstance(model, Model) else None)


def observed_design(model: AnyModel, given: Mapping[str, Any], observer: Observer | None, runner: TaskRunner) -> Result:
    options = options_for(model, given)
    with runner:
        if isinstance(model, AnalyticModel):
            return Result(analytic.design(model, options, observer), None)
        data, fixed = sizing.design(model, options, observer, runner)
    data["warnings"] += runner.warnings
    return Result(data, fixed)
