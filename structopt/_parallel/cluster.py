"""The workers of a Dask cluster. Dask is optional, so it is imported only to connect."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import suppress
from typing import Any, TypeVar

from structopt._errors import ArgumentError, InputProblem, quoted
from structopt._parallel.backend import Backend

Answer = TypeVar("Answer")

# A scheduler that takes longer than this to answer is taken to be absent.
_SCHEDULER_TIMEOUT_SECONDS = 5.0
# Workers come and go, but counting them takes a message to the scheduler.
_RECOUNT_SECONDS = 1.0


def connect(address: str) -> Any:
    """A Dask client of the scheduler at this address, for the caller to close. Raises ArgumentError."""
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise _scheduler_error('this needs Dask. Install it with: pip install "dask[distributed]"') from None
    try:
        # The address is checked first, since a client with a malformed one cannot even be closed.
        resolve_address(address)
        return Client(address, timeout=_SCHEDULER_TIMEOUT_SECONDS, set_as_default=False)
    except Exception as error:  # a wrong address fails in many ways
        cause = "" if isinstance(error, OSError) else f" ({error})"
        advice = "Start one with `dask scheduler`, and give the address that it prints."
        raise _scheduler_error(f"no Dask scheduler answers at {quoted(address)}{cause}. {advice}") from None


def is_dask_client(executor: object) -> bool:
    """Tells a client from an executor without importing Dask."""
    return hasattr(executor, "get_executor")


def dask_backend(client: Any) -> Backend:
    """The workers of a Dask client's cluster."""
    executor = _DaskExecutor(client)
    return Backend(executor, executor.worker_count)


class _DaskExecutor(Executor):
    """Stands in for Dask's own executor, which prints a traceback for each task cancelled by a lost scheduler."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._worker_count = 0
        self._counted_at = -math.inf

    def submit(self, fn: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        dask_future = self._client.submit(fn, *args, pure=False, **kwargs)
        future: Future[Answer] = Future()
        dask_future.add_done_callback(lambda finished: _copy_outcome(finished, future))
        # Releasing frees the answer on the cluster or, if `future` was cancelled, withdraws the call.
        future.add_done_callback(lambda _: dask_future.release())
        return future

    def worker_count(self) -> int:
        """The number of threads of all the workers, as of a moment ago."""
        if time.perf_counter() > self._counted_at + _RECOUNT_SECONDS:
            self._worker_count = self._ask_worker_count()
            self._counted_at = time.perf_counter()
        return self._worker_count

    def _ask_worker_count(self) -> int:
        if self._client.status != "running":
            return 0
        try:
            threads_by_worker: dict[str, int] = self._client.sync(
                self._client.scheduler.ncores, callback_timeout=_SCHEDULER_TIMEOUT_SECONDS
            )
        except Exception:  # the scheduler is lost
            return 0
        return sum(threads_by_worker.values())


def _copy_outcome(dask_future: Any, future: Future[Any]) -> None:
    """Give `future` the answer or the error of a finished Dask future, unless it has been cancelled meanwhile."""
    with suppress(InvalidStateError):
        try:
            future.set_result(dask_future.result())
        except Exception as error:
            future.set_exception(error)


def _scheduler_error(message: str) -> ArgumentError:
    return ArgumentError([InputProblem("option scheduler", message)])
