"""Holds BLAS to one thread. More would compete with the other workers for cores, and would round differently."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

# Set to "1" in the environment of a new process, these keep its BLAS from starting threads at all.
THREAD_COUNT_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def limit_blas_to_one_thread() -> AbstractContextManager[object]:
    """The limit holds for the whole process from this call on. Used in a `with` block, it is lifted at the end."""
    limit: AbstractContextManager[object] = _thread_controller().limit(limits=1, user_api="blas")
    return limit


@cache
def _thread_controller() -> Any:
    # The controller finds only the libraries that are already loaded, and SciPy may have a BLAS of its own.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
