"""HiGHS prints stray lines from C whatever its options say, and they would spoil JSON on standard output."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_STDOUT = 1
# All threads share the file descriptor, so only one may redirect it at a time.
_LOCK = threading.Lock()


@contextmanager
def silenced_stdout() -> Iterator[None]:
    """Discard whatever this process writes to standard output, from C as well."""
    with _LOCK:
        try:
            real_stdout = os.dup(_STDOUT)
        except OSError:  # there is no standard output
            yield
            return
        null_device = os.open(os.devnull, os.O_WRONLY)
        try:
            _flush_c_streams()
            os.dup2(null_device, _STDOUT)
            yield
        finally:
            _flush_c_streams()
            os.dup2(real_stdout, _STDOUT)
            os.close(real_stdout)
            os.close(null_device)


def _flush_c_streams() -> None:
    """Empty the C library's buffers, so that what they hold goes where standard output points now."""
    with suppress(OSError, AttributeError):
        c_library = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
        c_library.fflush(None)
