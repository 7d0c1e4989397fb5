"""Decides where tasks run. Their results never depend on it, so it may go by the clock."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Self, TypeVar

from structopt._parallel.blas import one_thread

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from structopt._parallel.dispatch import Dispatcher

Task = TypeVar("Task")
Answer = TypeVar("Answer")
Watch = Callable[[], None]

# A pool takes most of a second to start, so it needs this many seconds of work, either done or in sight.
_WORTH_A_POOL = 1.5
# The first tasks are slowed by imports, so no forecast is made sooner than this.
_SETTLED = 0.2


class _HandOver(Exception):
    """Abandons a task in this process, as the workers are ready. Its argument is the team whose task that is."""


class TaskRunner:
    """This process alone, a pool of `jobs` processes, a Dask scheduler's workers, or someone else's executor."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None, executor: "Executor | None" = None) -> None:
        self._jobs, self._scheduler, self._executor = jobs, scheduler, executor
        self._dispatcher: Dispatcher | None = None
        self._stack = ExitStack()
        self._began = time.perf_counter()

    def __enter__(self) -> Self:
        """Raises ArgumentError."""
        if self._scheduler is not None or self._executor is not None:
            from structopt._parallel.cluster import borrowed, connected
            from structopt._parallel.dispatch import Dispatcher

            crew = borrowed(self._executor) if self._scheduler is None else connected(self._scheduler, self._stack)
            self._dispatcher = Dispatcher(crew)
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    @property
    def warnings(self) -> list[str]:
        return self._dispatcher.warnings() if self._dispatcher else []

    def map(
        self,
        prepare: Callable[[], Callable[[Task, Callable[[object], None]], Answer]],
        tasks: Sequence[Task],
        here: Callable[[Task, Watch], Answer],
        watch: Watch,
        seconds: float = math.inf,
    ) -> Generator[tuple[Task, Answer], None, None]:
        """Each task with its answer, in order. Close the iterator if it is not used up.

        A worker calls `prepare` once, and gives its tasks to what that returns. `here` does the same work in this
        process. Both must call their second argument often. `watch` is called while waiting. After Ctrl-C, or well
        after `seconds`, the tasks that the workers have not finished are left out.
        """
        with one_thread():  # here too, or the answers would depend on where they were found
            yield from self._map(prepare, tasks, here, watch, seconds)

    def _map(
        self,
        prepare: Callable[[], object],
        tasks: Sequence[Task],
        here: Callable[[Task, Watch], Answer],
        watch: Watch,
        seconds: float,
    ) -> Iterator[tuple[Task, Answer]]:
        left, began = deque(tasks), time.perf_counter()

        def is_time_to_hand_over() -> bool:
            if self._dispatcher is None and self._jobs > 1 and len(left) > 1:
                now, done = time.perf_counter(), len(tasks) - len(left)
                ahead = (now - began) / (done + 1) * (len(left) - 1) if now - began > _SETTLED else 0
                if max(now - self._began, ahead) >= _WORTH_A_POOL:
                    self._start_pool(prepare, len(left))
            return self._dispatcher is not None and self._dispatcher.is_ready

        def check() -> None:
            if len(left) > 1 and is_time_to_hand_over():
                raise _HandOver(self)

        while left and not is_time_to_hand_over():
            try:
                answer = here(left[0], check)
            except _HandOver as signal:
                if signal.args[0] is not self:  # a task may have a team of its own
                    raise
                break
            yield left.popleft(), answer
        if left and self._dispatcher:
            yield from self._dispatcher.map(
                prepare, left, lambda task: here(task, lambda: None), watch, began + seconds
            )

    def _start_pool(self, prepare: Callable[[], object], tasks: int) -> None:
        from structopt._parallel.dispatch import Crew, Dispatcher
        from structopt._parallel.pool import Pool

        pool = self._stack.enter_context(Pool(self._jobs))
        self._dispatcher = Dispatcher(Crew(pool, lambda: pool.size))
        self._dispatcher.warm_up(prepare, min(pool.size, tasks))
