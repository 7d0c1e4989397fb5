"""Worker processes on this machine.

Those of `multiprocessing` would run the user's script again, all break when one dies, and outlive a killed parent.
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

from structopt._parallel.blas import THREAD_VARIABLES

Answer = TypeVar("Answer")

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from structopt._parallel.child import serve; serve()"


class Pool(ThreadPoolExecutor):
    """Each thread tends one process, which it starts when it first has work, and again if that dies."""

    def __init__(self, jobs: int) -> None:
        self.size = min(jobs, max(os.cpu_count() or 1, 2))
        super().__init__(self.size)
        self._own, self._guard = threading.local(), threading.Lock()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._is_closed = False

    def submit(self, fn: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        return super().submit(self._ask, pickle.dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Work in hand is abandoned."""
        with self._guard:
            self._is_closed = True
            for process in self._processes:
                process.kill()
        super().shutdown(cancel_futures=True)
        for process in self._processes:
            with suppress(OSError), process:
                pass  # leaving it closes its pipes
            process.wait()

    def _ask(self, request: bytes) -> Any:
        process = self._own.process = getattr(self._own, "process", None) or self._start()
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._own.process = None
            process.kill()
            raise ChildProcessError(f"its process ended with status {process.wait()}") from None

    def _start(self) -> "subprocess.Popen[bytes]":
        with self._guard:
            if self._is_closed or getattr(sys, "frozen", False):  # a frozen program would start itself again
                raise ChildProcessError("no process can be started")
            process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | dict.fromkeys(THREAD_VARIABLES, "1"),
                # Ctrl-C is for the parent alone.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._processes.append(process)
        return process
