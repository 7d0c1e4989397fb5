"""Sends tasks to an executor in batches, and sees that each gets its answer whatever becomes of the workers."""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from typing import Any

from structopt._parallel.cancellation import Leash
from structopt._parallel.serialization import Reply, packed, parcel

_POLL_SECONDS = 0.1
# Long enough to hide the cost of sending a batch, and short enough to lose little with one.
_BATCH_SECONDS = 0.15
# Tasks keep to a deadline themselves, and get this much longer to report.
_GRACE_SECONDS = 1.0
_SECONDS_WITHOUT_WORKERS = 10.0
_MOST_TRIES, _MOST_LOSSES_IN_A_ROW = 2, 8


@dataclass(frozen=True)
class Crew:
    executor: Executor
    size: Callable[[], int]  # how many tasks it can now run at once


@dataclass
class _Batch:
    tasks: list[Any]
    future: Future[Reply] | None = None  # while the workers have it
    answers: list[Any] | None = None
    tries: int = 0


class Dispatcher:
    def __init__(self, crew: Crew) -> None:
        self._crew = crew
        self._work: tuple[object, bytes] = (None, b"")
        self._warming: list[Future[Reply]] = []
        self._seconds, self._answered = 0.0, 0
        self._losses, self._is_given_up = 0, False
        self._trouble: str | None = None
        self._done_here = 0
        self._last_manned, self._patience = time.perf_counter(), _SECONDS_WITHOUT_WORKERS
        self._leash = Leash()

    @property
    def is_ready(self) -> bool:
        return not self._warming or any(future.done() for future in self._warming)

    def warnings(self) -> list[str]:
        if self._trouble is None:
            return []
        cure = f"This process did {self._done_here} of the tasks" if self._done_here else "The work was sent again"
        return [f"{self._trouble}. {cure}, so no result was lost."]

    def warm_up(self, prepare: object, workers: int) -> None:
        self._warming = [self._submit(prepare, []) for _ in range(workers)]

    def map(
        self, prepare: object, left: deque[Any], here: Callable[[Any], Any], watch: Callable[[], None], deadline: float
    ) -> Iterator[tuple[Any, Any]]:
        batches: deque[_Batch] = deque()
        self._last_manned, self._leash = time.perf_counter(), Leash()
        # Waiting for workers must not use up a time limit.
        self._patience = min(_SECONDS_WITHOUT_WORKERS, (deadline - self._last_manned) / 4)
        interrupt = None
        try:
            while (left or batches) and time.perf_counter() < deadline + _GRACE_SECONDS:
                self._collect(prepare, batches)
                self._send(prepare, batches, left)
                if batches[0].future is not None:
                    wait([one.future for one in batches if one.future], _POLL_SECONDS, FIRST_COMPLETED)
                    watch()
                elif (batch := batches.popleft()).answers is not None:
                    yield from zip(batch.tasks, batch.answers, strict=True)
                else:
                    for task in batch.tasks:
                        self._done_here += 1
                        yield task, here(task)
        except KeyboardInterrupt as error:
            interrupt = error
        finally:
            _recall(batches)
            self._leash.pull()
        for batch in batches:
            yield from zip(batch.tasks, batch.answers or (), strict=False)
        if interrupt:
            raise interrupt

    def _send(self, prepare: object, batches: deque[_Batch], left: deque[Any]) -> None:
        """Keep a second batch waiting for each worker, so that none is ever idle."""
        size = 0 if self._is_given_up else self._crew.size()
        if size:
            self._last_manned = time.perf_counter()
        elif not self._is_given_up and time.perf_counter() > self._last_manned + self._patience:
            self._trouble, self._is_given_up = "the scheduler was lost, or had no workers", True
        if self._is_given_up:
            _recall(batches)
            if left:
                batches.append(_Batch(list(left)))
                left.clear()
        room = 2 * max(size, 1) - sum(batch.future is not None for batch in batches)
        while left and room > 0:
            # Batches shrink towards the end, so that the workers finish together.
            count = min(_BATCH_SECONDS * self._answered / (self._seconds or 1), len(left) / (4 * max(size, 1)))
            tasks = [left.popleft() for _ in range(max(int(count), 1))]
            batches.append(_Batch(tasks, self._submit(prepare, tasks)))
            room -= 1

    def _submit(self, prepare: object, tasks: list[Any]) -> Future[Reply]:
        if self._work[0] is not prepare:
            self._work = prepare, packed(prepare)
        data = parcel(self._work[1], tasks, self._leash.name)
        try:
            return self._crew.executor.submit(pickle.loads, data)
        except Exception as error:  # it is broken or shut down, which each kind says in its own way
            failed: Future[Reply] = Future()
            failed.set_exception(error)
            return failed

    def _collect(self, prepare: object, batches: deque[_Batch]) -> None:
        for batch in batches:
            if batch.future is None or not batch.future.done():
                continue
            future, batch.future = batch.future, None
            try:
                reply = future.result()
            except Exception as error:  # never the task's own, which would be in the reply
                self._trouble = f"a worker failed ({_described(error)})"
                batch.tries, self._losses = batch.tries + 1, self._losses + 1
                self._is_given_up |= self._losses >= _MOST_LOSSES_IN_A_ROW
                if batch.tries < _MOST_TRIES and not self._is_given_up:
                    batch.future = self._submit(prepare, batch.tasks)
                continue
            batch.answers, self._losses = reply.answers, 0
            if reply.answers is None:
                # Run here, it raises the same error with its whole traceback, unless the fault was the worker's.
                self._trouble = f"a task failed on a worker ({reply.error})"
            else:
                self._seconds, self._answered = self._seconds + reply.seconds, self._answered + len(reply.answers)


def _recall(batches: deque[_Batch]) -> None:
    for batch in batches:
        if batch.future is not None:
            batch.future.cancel()
            batch.future = None


def _described(error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError) and "structopt" in str(error):
        return "it lacks this version of structopt"
    return str(error).partition("\n")[0][:200].rstrip(".") or type(error).__name__
