"""One BLAS thread for each task: more would fight the other workers for the cores, and would round differently."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  (only the libraries that are loaded can be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread() -> AbstractContextManager[object]:
    """The limit holds from this call. Used in a `with`, it is lifted at the end."""
    limit: AbstractContextManager[object] = _controller().limit(limits=1, user_api="blas")
    return limit
