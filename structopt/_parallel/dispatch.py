"""Sends tasks to a backend in batches, and sees that each gets its answer whatever becomes of the workers.

A batch that is lost with its worker is sent again. If it is lost again, or the workers are given up, it runs in this
process.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from structopt._parallel.backend import Backend
from structopt._parallel.cancellation import CancellationToken
from structopt._parallel.serialization import MAX_ERROR_CHARACTERS, BatchReply, serialize_batch, serialize_setup

# The longest wait between two calls of the caller's `watch`, which draws the progress.
_POLL_SECONDS = 0.1
# A batch should take this long: enough to hide the cost of sending it, and little to lose with a worker.
_BATCH_SECONDS = 0.15
# One batch runs on each worker while another waits for it, so that no worker is idle.
_BATCHES_PER_WORKER = 2
# A batch is at most this share of a worker's part of the unsent tasks, so that the workers finish together.
_MAX_BATCH_SHARE = 1 / 4
# Tasks keep to the deadline themselves, and get this much longer to report.
_GRACE_SECONDS = 1.0
# A backend with no workers is given up after this many seconds, or this share of the time left if that is less.
_MAX_SECONDS_WITHOUT_WORKERS = 10.0
_MAX_SHARE_WITHOUT_WORKERS = 1 / 4
# A batch that is lost this often may be what kills its workers, so it is not sent again.
_MAX_LOSSES_OF_A_BATCH = 2
# After this many lost batches with no reply between them, the workers are given up.
_MAX_CONSECUTIVE_LOSSES = 8


@dataclass
class _Batch:
    """Tasks that travel together. A batch with neither a future nor answers has to run in this process.

    Attributes:
        future: Its reply to come, while the workers have it.
        answers: One for each task, once a worker has given them.
        losses: How often it was sent and no reply came back.
    """

    tasks: list[Any]
    future: Future[BatchReply] | None = None
    answers: list[Any] | None = None
    losses: int = 0


class Dispatcher:
    """Serves one backend through any number of calls of `map`, and remembers how fast and how reliable it is."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._token = CancellationToken()
        self._warm_ups: list[Future[BatchReply]] = []

        # The function that sets a worker up, and the same as bytes.
        self._prepare: object = None
        self._setup = b""

        # Totals over all replies, which give the size of a batch.
        self._tasks_answered = 0
        self._seconds_worked = 0.0

        self._last_failure: str | None = None
        self._consecutive_losses = 0
        self._workers_last_seen = perf_counter()
        self._has_given_up = False
        self._tasks_run_here = 0

    def warm_up(self, prepare: object, workers: int) -> None:
        """Have this many workers start and set themselves up, by sending each an empty batch."""
        self._use_setup(prepare)
        self._warm_ups = [self._submit([]) for _ in range(workers)]

    @property
    def is_ready(self) -> bool:
        """False only from `warm_up` until the first worker has finished with it."""
        return not self._warm_ups or any(future.done() for future in self._warm_ups)

    def warnings(self) -> list[str]:
        """The last failure, if there was one, and how it was made good."""
        if self._last_failure is None:
            return []
        if self._tasks_run_here:
            remedy = f"This process did {self._tasks_run_here} of the tasks"
        else:
            remedy = "The work was sent again"
        return [f"{self._last_failure}. {remedy}, so no result was lost."]

    def map(
        self,
        prepare: object,
        unsent: deque[Any],
        run_here: Callable[[Any], Any],
        watch: Callable[[], None],
        deadline: float,
    ) -> Iterator[tuple[Any, Any]]:
        """Each task with its answer, in order, as for `TaskRunner.map`. `deadline` is a time by `perf_counter`."""
        self._use_setup(prepare)
        self._token = CancellationToken()
        self._workers_last_seen = perf_counter()
        seconds_left = deadline - perf_counter()
        max_wait = min(_MAX_SECONDS_WITHOUT_WORKERS, _MAX_SHARE_WITHOUT_WORKERS * seconds_left)

        batches: deque[_Batch] = deque()
        interrupt = None
        try:
            while (unsent or batches) and perf_counter() < deadline + _GRACE_SECONDS:
                self._note_lost_warm_ups()
                self._collect_replies(batches)
                workers = self._count_workers(max_wait)
                if self._has_given_up:
                    _keep_all_here(batches, unsent)
                else:
                    self._send_batches(batches, unsent, max(workers, 1))

                oldest = batches[0]
                if oldest.future is None:
                    batches.popleft()
                    yield from self._answers_of(oldest, run_here)
                else:
                    wait(_futures_of(batches), _POLL_SECONDS, FIRST_COMPLETED)
                    watch()
        except KeyboardInterrupt as error:
            interrupt = error
        finally:
            _withdraw(batches)
            self._token.cancel()

        # After Ctrl-C or the deadline, answers that were waiting for an earlier batch are still worth having.
        for batch in batches:
            if batch.answers is not None:
                yield from zip(batch.tasks, batch.answers, strict=True)
        if interrupt is not None:
            raise interrupt

    def _answers_of(self, batch: _Batch, run_here: Callable[[Any], Any]) -> Iterator[tuple[Any, Any]]:
        """Each task of a batch that the workers no longer have, with their answer or else with one found here."""
        if batch.answers is not None:
            yield from zip(batch.tasks, batch.answers, strict=True)
            return
        for task in batch.tasks:
            self._tasks_run_here += 1
            yield task, run_here(task)

    def _use_setup(self, prepare: object) -> None:
        if prepare is not self._prepare:
            self._setup = serialize_setup(prepare)
            self._prepare = prepare

    def _count_workers(self, max_wait: float) -> int:
        """The number of workers now. They are given up once there have been none for `max_wait` seconds."""
        if self._has_given_up:
            return 0
        workers = self._backend.worker_count()
        if workers:
            self._workers_last_seen = perf_counter()
        elif perf_counter() > self._workers_last_seen + max_wait:
            self._last_failure = "the scheduler was lost, or had no workers"
            self._has_given_up = True
        return workers

    def _send_batches(self, batches: deque[_Batch], unsent: deque[Any], workers: int) -> None:
        """Move tasks from `unsent` into new batches, until the workers have enough."""
        wanted = _BATCHES_PER_WORKER * workers - len(_futures_of(batches))
        for _ in range(wanted):
            if not unsent:
                return
            size = self._batch_size(len(unsent), workers)
            tasks = [unsent.popleft() for _ in range(size)]
            batches.append(_Batch(tasks, self._submit(tasks)))

    def _batch_size(self, unsent_count: int, workers: int) -> int:
        """The number of tasks for the next batch. It is 1 until a reply has shown how long a task takes."""
        tasks_per_second = self._tasks_answered / (self._seconds_worked or 1)
        size_by_time = _BATCH_SECONDS * tasks_per_second
        size_by_share = _MAX_BATCH_SHARE * unsent_count / workers
        return max(int(min(size_by_time, size_by_share)), 1)

    def _submit(self, tasks: list[Any]) -> Future[BatchReply]:
        """Send tasks to the workers. If the executor refuses them, the future holds its error."""
        serialized = serialize_batch(self._setup, tasks, self._token.id)
        try:
            return self._backend.executor.submit(pickle.loads, serialized)
        except Exception as error:  # it is broken or shut down, which each kind of executor says in its own way
            failed: Future[BatchReply] = Future()
            failed.set_exception(error)
            return failed

    def _note_lost_warm_ups(self) -> None:
        """A worker that dies as it starts takes no task with it, but the user must still be told.

        This is for `map` alone: closing the pool kills workers that are still starting, and that is no failure.
        """
        for future in self._warm_ups:
            error = future.exception() if future.done() else None
            if error is not None and self._last_failure is None:
                self._last_failure = _describe_loss(error)

    def _collect_replies(self, batches: deque[_Batch]) -> None:
        """Deal with each batch that has come back or been lost."""
        for batch in batches:
            future = batch.future
            if future is None or not future.done():
                continue
            batch.future = None
            try:
                reply = future.result()
            except Exception as error:  # the worker's error; a task's own would be in the reply
                self._handle_loss(batch, error)
            else:
                self._handle_reply(batch, reply)

    def _handle_loss(self, batch: _Batch, error: Exception) -> None:
        """Send the batch again, unless it or the workers have failed too often."""
        self._last_failure = _describe_loss(error)
        batch.losses += 1
        self._consecutive_losses += 1
        if self._consecutive_losses >= _MAX_CONSECUTIVE_LOSSES:
            self._has_given_up = True
        if batch.losses < _MAX_LOSSES_OF_A_BATCH and not self._has_given_up:
            batch.future = self._submit(batch.tasks)

    def _handle_reply(self, batch: _Batch, reply: BatchReply) -> None:
        self._consecutive_losses = 0
        if reply.answers is None:
            # The batch will run here. It then raises the same error with its traceback, unless the worker was at fault.
            self._last_failure = f"a task failed on a worker ({reply.error})"
            return
        batch.answers = reply.answers
        self._tasks_answered += len(reply.answers)
        self._seconds_worked += reply.seconds


def _futures_of(batches: deque[_Batch]) -> list[Future[BatchReply]]:
    """The futures of the batches that the workers have."""
    return [batch.future for batch in batches if batch.future is not None]


def _withdraw(batches: deque[_Batch]) -> None:
    """Stop waiting for the workers' replies, and cancel the batches that they have not started."""
    for batch in batches:
        if batch.future is not None:
            batch.future.cancel()
            batch.future = None


def _keep_all_here(batches: deque[_Batch], unsent: deque[Any]) -> None:
    """Leave every task that has no answer yet to run in this process."""
    _withdraw(batches)
    if unsent:
        batches.append(_Batch(list(unsent)))
        unsent.clear()


def _describe_loss(error: BaseException) -> str:
    """The start of a warning about a worker that gave no reply."""
    if isinstance(error, ModuleNotFoundError) and "structopt" in str(error):
        cause = "it lacks this version of structopt"
    else:
        first_line, _, _ = str(error).partition("\n")
        cause = first_line[:MAX_ERROR_CHARACTERS].rstrip(".") or type(error).__name__
    return f"a worker failed ({cause})"
