"""Check the options that a caller gives, and fill in the rest from the model's `search` settings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from structopt._errors import ArgumentError, InputProblem
from structopt._model.messages import faults_of
from structopt._optimize.options import ENGINE_OPTIONS, OPTIONS, SearchOptions, first_given
from structopt._parallel.runner import TaskRunner
from structopt._schema.search import SearchSettings

if TYPE_CHECKING:
    from concurrent.futures import Executor


def search_options(given: Mapping[str, Any], settings: SearchSettings | None = None) -> SearchOptions:
    """The caller's options laid over the model's settings. An option that is None counts as not given.

    Raises:
        ArgumentError: An option is unknown, or its value is not allowed.
    """
    from_caller = {name: value for name, value in given.items() if value is not None}
    from_model = settings.model_dump(exclude_none=True) if settings else {}
    # The engine prefers a schedule to a constant, so the model's schedule must give way to the caller's constant.
    for name in from_caller.keys() & OPTIONS.keys():
        for scheduled_name in OPTIONS[name].schedule:
            from_model.pop(scheduled_name, None)
    validated = _validated(from_model | from_caller)
    return SearchOptions(**validated.model_dump(include=set(ENGINE_OPTIONS), exclude_none=True))


def task_runner(
    jobs: int | None, scheduler: str | None, executor: "Executor | None", settings: SearchSettings | None
) -> TaskRunner:
    """The runner for the workers that the caller names, or else for the `jobs` of the model's settings.

    Only the caller can name a scheduler, since a model file must not choose where it is sent.

    Raises:
        ArgumentError: More than one kind of worker is given, or the one given is not valid.
    """
    jobs = _validated({"jobs": jobs}).jobs
    workers = {"jobs": jobs, "scheduler": scheduler, "executor": executor}
    given = [name for name, value in workers.items() if value is not None]
    if len(given) > 1:
        first, second = given[:2]
        raise _option_error(first, f"it cannot be used with {second}, which has its own workers. Give one of them.")
    if scheduler is not None and not _is_address(scheduler):
        raise _option_error("scheduler", "expected an address, such as tcp://127.0.0.1:8786.")
    if executor is not None and not _is_executor(executor):
        raise _option_error("executor", "expected a concurrent.futures.Executor or a Dask client.")
    jobs_in_model = settings.jobs if settings else None
    process_count = int(first_given(jobs, jobs_in_model, OPTIONS["jobs"].default))
    return TaskRunner(process_count, scheduler, executor)


def _is_address(scheduler: object) -> bool:
    return isinstance(scheduler, str) and bool(scheduler.strip())


def _is_executor(executor: object) -> bool:
    """Whether it is an instance that takes tasks. A Dask client is one, though not an `Executor`."""
    return hasattr(executor, "submit") and not isinstance(executor, type)


def _option_error(name: str, message: str) -> ArgumentError:
    return ArgumentError([InputProblem(f"option {name}", message)])


def _validated(options: Mapping[str, Any]) -> SearchSettings:
    """The options as `SearchSettings`, so that they meet the same rules as those in a model file."""
    try:
        return SearchSettings.model_validate(options)
    except ValidationError as error:
        problems = []
        for fault in faults_of(error, SearchSettings):
            place = " ".join(["option", *map(str, fault.where)])
            problems.append(InputProblem(place, fault.message))
        raise ArgumentError(problems) from None
