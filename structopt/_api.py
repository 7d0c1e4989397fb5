"""The public functions that take a model: `load`, `analyze` and `design`."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack, overload

from structopt._analytic import run as analytic
from structopt._analytic.problems import ANALYTIC_MODELS, AnalyticModel
from structopt._design import given
from structopt._design import run as structural
from structopt._errors import refusal
from structopt._io.amendments import NO_AMENDMENTS, Amendments
from structopt._io.reading import load_model
from structopt._model.model import Model
from structopt._optimize.evaluator import Observer
from structopt._optimize.options import SearchKeywords
from structopt._options import search_options, task_runner
from structopt._parallel.runner import TaskRunner
from structopt._result import Result
from structopt._schema.search import SearchSettings

if TYPE_CHECKING:
    from concurrent.futures import Executor

AnyModel: TypeAlias = Model | AnalyticModel
# A model, its data as in a model file, the path of a file, or the name of a built-in model.
ModelLike: TypeAlias = AnyModel | Mapping[str, Any] | str | PathLike[str]
# The keys of ANALYTIC_MODELS, spelt out so that a type checker knows what `load` returns.
AnalyticName: TypeAlias = Literal[
    "goldstein_price_1", "goldstein_price_2", "himmelblau", "himmelblau_standard", "constrained_2", "welded_beam"
]


@overload
def load(source: AnalyticName) -> AnalyticModel: ...  # type: ignore[overload-overlap]
@overload
def load(
    source: str | PathLike[str],
    *,
    code: str | None = None,
    with_file: str | PathLike[str] | None = None,
    skip: str | Iterable[str] = (),
) -> Model: ...
def load(
    source: str | PathLike[str],
    *,
    code: str | None = None,
    with_file: str | PathLike[str] | None = None,
    skip: str | Iterable[str] = (),
) -> AnyModel:
    """Read a model and check it.

    Args:
        source: The path of a model file, or the name of a built-in model. `structopt models` lists the names.
            A file comes before a built-in model of the same name. It may be a SAP2000 file or a SAF workbook.
        code: A steel code, such as "EN 1993-1-1". Its limit is added, and each catalogue section may then vary
            within its series, or within the file's list for it.
        with_file: The path of a partial model, whose rows are added, or replace those with the same id.
        skip: The features of another program's file to go on without. They become conditions of every result.

    Returns:
        A `Model`. The name of an analytic test problem, such as "welded_beam", gives an object with its `name` and
        `bounds`, which `analyze` and `design` take in place of a model.

    Raises:
        ModelError: There is no such model, the file cannot be read, or the model is not valid.
    """
    return as_model(source, Amendments.of(code, with_file, skip))


def analyze(model: ModelLike) -> Result:
    """Analyse a model and check its limits, with no search.

    A variable takes its `start`. With none, a size takes its largest value and a parameter the middle of its range.

    Args:
        model: A `Model`, a dict in the form of a model file, or anything that `load` takes or returns.

    Returns:
        The `Result`. A limit that is not met raises nothing: it makes the `status` "infeasible".

    Raises:
        ModelError: The model cannot be read, is not valid, or is a mechanism.
    """
    model = as_model(model)
    if isinstance(model, AnalyticModel):
        return Result(analytic.analyze(model), None)
    data, fixed_model = given.analyze(model)
    return Result(data, fixed_model)


def design(
    model: ModelLike,
    *,
    method: str | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    executor: "Executor | None" = None,
    **parameters: Unpack[SearchKeywords],
) -> Result:
    """Find the lightest design that meets every limit or, if there is none, the least infeasible.

    An option that is left out or None comes from the model's `search` settings, or else has its default. Ctrl-C ends
    the search and returns the best design so far.

    Give at most one of `jobs`, `scheduler` and `executor`. They say where the local searches of a large model run,
    and the design is the same wherever that is.

    Args:
        model: A `Model`, a dict in the form of a model file, or anything that `load` takes or returns.
        method: "hybrid" (the default), "hhsa", "hs", "ihs", "ghs" or "sqp".
        seed: Seeds the random numbers, and so fixes the result. The default is 0.
        jobs: The number of worker processes. The default is 1, which is this process alone.
        scheduler: The address of a Dask scheduler, whose workers are used.
        executor: A `concurrent.futures.Executor` or a Dask client. It is left running.
        **parameters: `effort`, which is "quick", "normal" (the default) or "thorough"; `max_analyses` and
            `time_limit` (in seconds), which stop the search early; and the parameters of the method, such as `hms`
            and `hmcr`. `structopt design --help` describes each. A parameter that the method does not read gives a
            warning in the result.

    Returns:
        The `Result` of a fresh analysis of the best design. Look at its `status` before using it: it is "infeasible"
        if no design that was tried meets every limit.

    Raises:
        ModelError: The model cannot be read, is not valid, or is a mechanism; or an option is not valid. The error
            for an option is a `ValueError` too.
    """
    model = as_model(model)
    runner = task_runner(jobs, scheduler, executor, search_settings_of(model))
    given_options = {"method": method, "seed": seed, **parameters}
    return observed_design(model, given_options, None, runner)


def as_model(model: ModelLike, amendments: Amendments = NO_AMENDMENTS) -> AnyModel:
    """The checked model that the argument is or names. Raises ModelError."""
    if isinstance(model, AnalyticModel):
        return model
    if isinstance(model, str) and model in ANALYTIC_MODELS and not Path(model).is_file():
        if amendments.changes_model:
            raise refusal(model, "an analytic model has no structure, so it takes neither --code nor --with.")
        return ANALYTIC_MODELS[model]
    if isinstance(model, str | PathLike):
        return load_model(model, ANALYTIC_MODELS, amendments)
    return Model.model_validate(model)


def search_settings_of(model: AnyModel) -> SearchSettings | None:
    """The model's `search` settings. An analytic model has none."""
    return model.search if isinstance(model, Model) else None


def observed_design(
    model: AnyModel, given_options: Mapping[str, Any], observer: Observer | None, runner: TaskRunner
) -> Result:
    """`design`, with an observer that is called after each analysis. The runner is opened and closed here."""
    options = search_options(given_options, search_settings_of(model))
    with runner:
        if isinstance(model, AnalyticModel):
            return Result(analytic.design(model, options, observer), None)
        data, fixed_model = given.design(model, lambda one: structural.design(one, options, observer, runner))
    data["warnings"] += runner.warnings
    return Result(data, fixed_model)
