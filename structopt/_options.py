"""Search options, from a model's `search` and from a caller."""

from collections.abc import Mapping
from typing import Any, TypedDict

from pydantic import ValidationError

from structopt._errors import ArgumentError, InputProblem
from structopt._model.messages import faults_of
from structopt._optimize.options import SearchOptions
from structopt._parallel.runner import TaskRunner
from structopt._schema.search import SearchSettings


class SearchParameters(TypedDict, total=False):
    max_analyses: int | None
    time_limit: float | None
    hms: int | None
    hmcr: float | None
    par: float | None
    par_min: float | None
    par_max: float | None
    bw: float | None
    bw_min: float | None
    bw_max: float | None
    pc: float | None
    improvisations: int | None
    penalty: float | None
    equality_penalty: float | None


def search_options(given: Mapping[str, Any], defaults: SearchSettings | None = None) -> SearchOptions:
    """Raises ArgumentError."""
    chosen = defaults.model_dump(exclude_none=True) if defaults else {}
    for name in ("par", "bw"):
        # A constant and a schedule are two ways to say one thing, and the caller's way wins.
        if given.get(name) is not None:
            chosen = {key: value for key, value in chosen.items() if key not in (f"{name}_min", f"{name}_max")}
    chosen |= {key: value for key, value in given.items() if value is not None}
    return SearchOptions(**_validated(chosen).model_dump(exclude_none=True, exclude={"jobs"}))


def runner_for(jobs: int | None, scheduler: str | None, executor: Any, defaults: SearchSettings | None) -> TaskRunner:
    """A scheduler is never a default, since a model must not choose where it is sent. Raises ArgumentError."""
    jobs = _validated({"jobs": jobs}).jobs
    places = {"jobs": jobs, "scheduler": scheduler, "executor": executor}
    if len(given := [name for name, value in places.items() if value is not None]) > 1:
        raise _refusal(given[0], f"it cannot be used with {given[1]}, which has its own workers. Give one of them.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise _refusal("scheduler", "expected an address, such as tcp://127.0.0.1:8786.")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise _refusal("executor", "expected a concurrent.futures.Executor or a Dask client.")
    return TaskRunner(jobs or (defaults and defaults.jobs) or 1, scheduler, executor)


def _refusal(option: str, message: str) -> ArgumentError:
    return ArgumentError([InputProblem(f"option {option}", message)])


def _validated(chosen: Mapping[str, Any]) -> SearchSettings:
    try:
        return SearchSettings.model_validate(chosen)
    except ValidationError as error:
        faults = faults_of(error, SearchSettings)
        places = ((" ".join(["option", *map(str, fault.where)]), fault.message) for fault in faults)
        raise ArgumentError(InputProblem(*place) for place in places) from None
