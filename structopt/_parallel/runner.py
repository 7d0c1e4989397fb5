"""Decides where tasks run. Their answers never depend on that, so the decision may go by the clock.

The modules for workers are imported only when needed, so that a run in one process does not pay for them.
"""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from time import perf_counter
from typing import TYPE_CHECKING, Self, TypeVar

from structopt._parallel.blas import limit_blas_to_one_thread

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from structopt._parallel.backend import Backend
    from structopt._parallel.dispatch import Dispatcher

Task = TypeVar("Task")
Answer = TypeVar("Answer")
# A function that long work calls often. It may show progress, or raise an exception to stop the work.
Watch = Callable[[], None]

# A pool takes most of a second to start, so it is started only for this much work, either done or forecast.
_MIN_SECONDS_FOR_POOL = 1.5
# The first tasks are slowed by imports, so no forecast is made from less work than this.
_MIN_SECONDS_FOR_FORECAST = 0.2


class _WorkersReady(Exception):
    """Abandons the task that is running in this process, so that the workers of `runner` can take over."""

    def __init__(self, runner: "TaskRunner") -> None:
        super().__init__()
        self.runner = runner


class TaskRunner:
    """Runs tasks in this process, or on workers. Use it in a `with` block, which connects to them and releases them.

    Args:
        jobs: The most processes to start on this machine, if there proves to be enough work.
        scheduler: The address of a Dask scheduler whose workers to use instead.
        executor: An executor or a Dask client to use instead. It is left running.
    """

    def __init__(self, jobs: int = 1, scheduler: str | None = None, executor: "Executor | None" = None) -> None:
        self._jobs = jobs
        self._scheduler = scheduler
        self._executor = executor
        self._dispatcher: Dispatcher | None = None
        self._cleanup = ExitStack()
        self._created_at = perf_counter()

    def __enter__(self) -> Self:
        """Raises ArgumentError if the scheduler cannot be reached."""
        backend = self._users_backend()
        if backend is not None:
            from structopt._parallel.dispatch import Dispatcher

            self._dispatcher = Dispatcher(backend)
        return self

    def __exit__(self, *error: object) -> None:
        self._cleanup.close()

    @property
    def warnings(self) -> list[str]:
        """What has gone wrong with the workers so far."""
        return self._dispatcher.warnings() if self._dispatcher else []

    def map(
        self,
        prepare: Callable[[], Callable[[Task, Callable[[object], None]], Answer]],
        tasks: Sequence[Task],
        run_here: Callable[[Task, Watch], Answer],
        watch: Watch,
        seconds: float = math.inf,
    ) -> Generator[tuple[Task, Answer], None, None]:
        """Each task with its answer, in order. Close the generator if it is not used up.

        Args:
            prepare: Sets a worker up, once, and returns the function that runs a task there. That function must call
                its second argument often, with any value, so that it can be cancelled.
            tasks: They, their answers and `prepare` must be picklable.
            run_here: Runs a task in this process, with the same answer. It must call its second argument often.
            watch: Called while waiting for workers.
            seconds: The time allowed. Shortly after it, as after Ctrl-C, the tasks that the workers have not finished
                are left out.
        """
        # As on the workers, or else the answers would depend on where they were found.
        with limit_blas_to_one_thread():
            deadline = perf_counter() + seconds
            remaining = deque(tasks)
            yield from self._run_until_workers_are_ready(prepare, remaining, run_here)
            if remaining and self._dispatcher is not None:

                def run_to_the_end(task: Task) -> Answer:
                    return run_here(task, lambda: None)

                yield from self._dispatcher.map(prepare, remaining, run_to_the_end, watch, deadline)

    def _run_until_workers_are_ready(
        self, prepare: object, remaining: deque[Task], run_here: Callable[[Task, Watch], Answer]
    ) -> Iterator[tuple[Task, Answer]]:
        """Run tasks in this process, taking each from `remaining` once it is answered. With no workers, run all."""
        started_at = perf_counter()
        task_count = len(remaining)

        def are_workers_ready() -> bool:
            """Also starts the pool, once the work is seen to be worth it."""
            may_start_pool = self._dispatcher is None and self._jobs > 1 and len(remaining) > 1
            if may_start_pool and self._is_worth_a_pool(started_at, task_count, len(remaining)):
                self._start_pool(prepare, len(remaining))
            return self._dispatcher is not None and self._dispatcher.is_ready

        def abandon_if_workers_are_ready() -> None:
            # The last task would gain nothing from starting again on a worker.
            if len(remaining) > 1 and are_workers_ready():
                raise _WorkersReady(self)

        while remaining and not are_workers_ready():
            try:
                answer = run_here(remaining[0], abandon_if_workers_are_ready)
            except _WorkersReady as signal:
                # This runner may itself be inside a task of the runner that raised the signal.
                if signal.runner is not self:
                    raise
                return
            yield remaining.popleft(), answer

    def _is_worth_a_pool(self, started_at: float, task_count: int, remaining_count: int) -> bool:
        """Whether enough work has been done, or is forecast. The task under way is among those remaining."""
        now = perf_counter()
        if now - self._created_at >= _MIN_SECONDS_FOR_POOL:
            return True
        elapsed = now - started_at
        if elapsed <= _MIN_SECONDS_FOR_FORECAST:
            return False
        waiting_count = remaining_count - 1
        seconds_per_task = elapsed / (task_count - waiting_count)
        return seconds_per_task * waiting_count >= _MIN_SECONDS_FOR_POOL

    def _start_pool(self, prepare: object, task_count: int) -> None:
        """Start the processes, without waiting for them."""
        from structopt._parallel.backend import Backend
        from structopt._parallel.dispatch import Dispatcher
        from structopt._parallel.pool import ProcessPool

        pool = self._cleanup.enter_context(ProcessPool(self._jobs))
        self._dispatcher = Dispatcher(Backend(pool, lambda: pool.size))
        self._dispatcher.warm_up(prepare, workers=min(pool.size, task_count))

    def _users_backend(self) -> "Backend | None":
        """The workers of the scheduler or the executor that was given, if one was."""
        if self._scheduler is None and self._executor is None:
            return None
        from structopt._parallel.backend import executor_backend
        from structopt._parallel.cluster import connect, dask_backend, is_dask_client

        if self._scheduler is not None:
            client = connect(self._scheduler)
            self._cleanup.callback(client.close)
            return dask_backend(client)
        assert self._executor is not None
        return dask_backend(self._executor) if is_dask_client(self._executor) else executor_backend(self._executor)
