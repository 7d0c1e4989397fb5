"""HiGHS prints stray lines from C whatever its options say, and they would spoil JSON on standard output."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_LOCK = threading.Lock()


def _flush_c_streams() -> None:
    with suppress(OSError, AttributeError):
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)


@contextmanager
def silenced() -> Iterator[None]:
    with _LOCK:
        try:
            kept = os.dup(1)
        except OSError:  # there is no standard output
            yield
            return
        sink = os.open(os.devnull, os.O_WRONLY)
        try:
            _flush_c_streams()
            os.dup2(sink, 1)
            yield
        finally:
            _flush_c_streams()
            os.dup2(kept, 1)
            os.close(kept)
            os.close(sink)
