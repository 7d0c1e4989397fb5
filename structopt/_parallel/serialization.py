"""A batch of tasks as it travels, and what a worker does with it."""

import pickle
import threading
import time
import zlib
from dataclasses import dataclass
from typing import Any

from structopt._parallel.blas import one_thread
from structopt._parallel.cancellation import held_by
from structopt._version import __version__

# Each thread has its own, since a prepared problem is not safe to share.
_KEPT = threading.local()


@dataclass(frozen=True)
class Reply:
    answers: list[Any] | None  # None if a task raised an error
    seconds: float = 0.0
    error: str = ""


class _Call:
    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return work_on, self._arguments


def packed(prepare: object) -> bytes:
    return zlib.compress(pickle.dumps(prepare), 1)


def parcel(work: bytes, tasks: list[Any], leash: str) -> bytes:
    """Unpickling this runs the tasks, and gives a Reply.

    So a Dask scheduler sees only bytes and needs no structopt, and a worker without it fails like any other.
    """
    return pickle.dumps(_Call(__version__, work, pickle.dumps((tasks, leash))))


def work_on(version: str, work: bytes, tasks: bytes) -> Reply:
    """Other versions call this too, so it must keep its name and arguments."""
    if version != __version__:
        raise RuntimeError(f"it has structopt {__version__}, not {version}")
    try:
        one_thread()  # never lifted here, since the worker's other threads may be relying on it
        if getattr(_KEPT, "work", None) != work:
            _KEPT.run, _KEPT.work = pickle.loads(zlib.decompress(work))(), work
        began, (batch, leash) = time.perf_counter(), pickle.loads(tasks)
        with held_by(leash) as check:
            return Reply([_KEPT.run(task, check) for task in batch], time.perf_counter() - began)
    except Exception as error:
        return Reply(None, error=repr(error)[:200])
