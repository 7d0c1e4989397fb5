"""A batch of tasks as bytes, and what a worker does with them."""

import pickle
import threading
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from structopt._parallel.blas import limit_blas_to_one_thread
from structopt._parallel.cancellation import TokenId, cancellable
from structopt._version import __version__

# An error's text goes into a warning, so it is cut to this length.
MAX_ERROR_CHARACTERS = 200

# The last set-up that each worker thread ran, and the function that it gave. That is not safe to share among threads.
_PREPARED = threading.local()


@dataclass(frozen=True)
class BatchReply:
    """What a worker sends back.

    Attributes:
        answers: One for each task, or None if the set-up or a task raised an error.
        seconds: How long the tasks took, without the set-up.
        error: That error, in words.
    """

    answers: list[Any] | None
    seconds: float = 0.0
    error: str = ""


def serialize_setup(prepare: object) -> bytes:
    """The function that sets a worker up. It holds the whole model and goes with every batch, so it is compressed."""
    return zlib.compress(pickle.dumps(prepare), level=1)


def serialize_batch(setup: bytes, tasks: list[Any], token_id: TokenId) -> bytes:
    """Bytes on which `pickle.loads` runs the tasks, and returns a BatchReply.

    A Dask scheduler thus sees only bytes and needs no structopt, and a worker that lacks it fails like any other.
    """
    batch = pickle.dumps((tasks, token_id))
    return pickle.dumps(_RunWhenUnpickled(setup, batch))


@dataclass(frozen=True)
class _RunWhenUnpickled:
    setup: bytes
    batch: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return run_batch, (__version__, self.setup, self.batch)


def run_batch(sender_version: str, setup: bytes, batch: bytes) -> BatchReply:
    """Runs on a worker. Other versions of structopt call it too, so it must keep its name and its arguments."""
    if sender_version != __version__:
        raise RuntimeError(f"it has structopt {__version__}, not {sender_version}")
    try:
        tasks, token_id = pickle.loads(batch)
        # The token covers the set-up too, so that a late thread changes nothing after the caller has finished.
        with cancellable(token_id) as raise_if_cancelled:
            # The limit is never lifted here, since the worker's other threads may be relying on it.
            limit_blas_to_one_thread()
            run_task = _task_function(setup)
            started = time.perf_counter()
            answers = [run_task(task, raise_if_cancelled) for task in tasks]
            return BatchReply(answers, seconds=time.perf_counter() - started)
    except Exception as error:
        return BatchReply(None, error=repr(error)[:MAX_ERROR_CHARACTERS])


def _task_function(setup: bytes) -> Callable[[Any, Callable[[object], None]], Any]:
    """The function that runs one task. A thread runs the set-up only when it differs from its last."""
    if getattr(_PREPARED, "setup", None) != setup:
        prepare = pickle.loads(zlib.decompress(setup))
        _PREPARED.run_task = prepare()
        _PREPARED.setup = setup
    run_task: Callable[[Any, Callable[[object], None]], Any] = _PREPARED.run_task
    return run_task
