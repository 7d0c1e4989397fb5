"""Worker processes on this machine.

`multiprocessing` is not used: its processes run the user's script again, all break when one dies, and outlive a parent
that is killed.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from structopt._parallel.blas import THREAD_COUNT_VARIABLES

Answer = TypeVar("Answer")

# It is given the parent's import path as its arguments, so that it imports the same structopt.
_WORKER_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from structopt._parallel.pool_process import serve; serve()"


class ProcessPool(ThreadPoolExecutor):
    """Each thread passes its calls to a process of its own. It starts that when it has work, and again if it dies.

    A call whose process dies fails with ChildProcessError, and the other calls go on.

    Attributes:
        size: The number of processes: `jobs`, but at most one for each core, or two on a single core.
    """

    def __init__(self, jobs: int) -> None:
        cores = os.cpu_count() or 1
        self.size = min(jobs, max(cores, 2))
        super().__init__(self.size)
        self._this_thread = threading.local()
        # Keeps a process from starting while the pool shuts down.
        self._process_lock = threading.Lock()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._is_closed = False

    def submit(self, fn: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        request = pickle.dumps((fn, args, kwargs))
        return super().submit(self._call_in_process, request)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Kill the processes and wait for them to end. Whatever the arguments, unfinished calls are abandoned."""
        with self._process_lock:
            self._is_closed = True
            for process in self._processes:
                process.kill()
        super().shutdown(cancel_futures=True)
        for process in self._processes:
            _close_pipes(process)
            process.wait()

    def _call_in_process(self, request: bytes) -> Any:
        """Send a pickled call to this thread's process, and wait for the answer."""
        if getattr(self._this_thread, "process", None) is None:
            self._this_thread.process = self._start_process()
        process = self._this_thread.process
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._this_thread.process = None
            process.kill()
            status = process.wait()
            raise ChildProcessError(f"its process ended with status {status}") from None

    def _start_process(self) -> subprocess.Popen[bytes]:
        # In a frozen program `sys.executable` is the program itself, not Python.
        is_frozen = getattr(sys, "frozen", False)
        with self._process_lock:
            if self._is_closed or is_frozen:
                raise ChildProcessError("no process can be started")
            process = subprocess.Popen(
                [sys.executable, "-c", _WORKER_PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | dict.fromkeys(THREAD_COUNT_VARIABLES, "1"),
                # These keep Ctrl-C for the parent alone: the first on POSIX, and the second on Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._processes.append(process)
        return process


def _close_pipes(process: subprocess.Popen[bytes]) -> None:
    for pipe in (process.stdin, process.stdout):
        # Closing a pipe flushes it, which fails if its process has died.
        with suppress(OSError):
            if pipe is not None:
                pipe.close()
