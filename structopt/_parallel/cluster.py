"""Workers that someone else started: a Dask cluster, or any executor."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from structopt._errors import ArgumentError, InputProblem, quoted
from structopt._parallel.dispatch import Crew

Answer = TypeVar("Answer")

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 1.0
# Too many only makes a longer queue, while too few would leave workers idle.
_GUESSED_SIZE = 64


def connected(address: str, stack: ExitStack) -> Crew:
    """The connection closes with the stack, and the cluster runs on. Raises ArgumentError."""
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise _refusal('this needs Dask. Install it with: pip install "dask[distributed]"') from None
    try:
        resolve_address(address)  # a client with a malformed address cannot even close
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # a wrong address fails in many ways
        cause = "" if isinstance(error, OSError) else f" ({error})"
        advice = "Start one with `dask scheduler`, and give the address that it prints."
        raise _refusal(f"no Dask scheduler answers at {quoted(address)}{cause}. {advice}") from None
    stack.callback(client.close)
    return borrowed(client)


def borrowed(executor: Any) -> Crew:
    if hasattr(executor, "get_executor"):  # a Dask client
        cluster = _Cluster(executor)
        return Crew(cluster, cluster.size)
    return Crew(executor, lambda: getattr(executor, "_max_workers", _GUESSED_SIZE))


class _Cluster(Executor):
    """Dask's own executor prints a traceback for each task that is cancelled once the scheduler is lost."""

    def __init__(self, client: Any) -> None:
        self._client, self._count, self._counted = client, 0, -math.inf

    def submit(self, fn: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        remote = self._client.submit(fn, *args, pure=False, **kwargs)
        future: Future[Answer] = Future()

        def copy(remote: Any) -> None:
            with suppress(InvalidStateError):  # it was cancelled meanwhile
                try:
                    future.set_result(remote.result())
                except Exception as error:
                    future.set_exception(error)

        remote.add_done_callback(copy)
        future.add_done_callback(lambda future: remote.release())
        return future

    def size(self) -> int:
        """Workers come and go."""
        if time.perf_counter() > self._counted + _RECOUNT_SECONDS:
            try:
                is_running = self._client.status == "running"
                ask = self._client.scheduler.ncores
                threads = self._client.sync(ask, callback_timeout=_CONNECT_SECONDS) if is_running else {}
            except Exception:  # the scheduler is lost
                threads = {}
            self._count, self._counted = sum(threads.values()), time.perf_counter()
        return self._count


def _refusal(message: str) -> ArgumentError:
    return ArgumentError([InputProblem("option scheduler", message)])
