"""What the dispatcher needs of any set of workers."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

# For an executor that does not say. Too many only makes its queue longer, while too few would leave workers idle.
_ASSUMED_WORKER_COUNT = 64


@dataclass(frozen=True)
class Backend:
    """Somewhere to run tasks.

    Attributes:
        executor: Runs calls on the workers.
        worker_count: Gives the number of calls that can now run at once. It is 0 while the workers are out of reach.
    """

    executor: Executor
    worker_count: Callable[[], int]


def executor_backend(executor: Executor) -> Backend:
    """The backend of any executor. Those of the standard library keep their size in `_max_workers`."""
    return Backend(executor, lambda: getattr(executor, "_max_workers", _ASSUMED_WORKER_COUNT))
