"""Stops the tasks that an executor runs on threads of this process.

A thread cannot be killed. Left running, its task would take time from the caller, and could swallow its output.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple
from uuid import uuid4
from weakref import WeakValueDictionary

_POLL_SECONDS = 0.005
# A process id alone may recur on another machine, and this alone would be copied by a fork.
_RANDOM_PROCESS_KEY = uuid4().hex


class TaskCancelledError(Exception):
    """Ends a task whose answer is no longer wanted."""


class TokenId(NamedTuple):
    """Travels with a batch of tasks in place of its token."""

    process: str
    key: str


class CancellationToken:
    """Cancels the tasks that carry its `id`, if they run in this process. Dropping it cancels those yet to start."""

    def __init__(self) -> None:
        self.id = TokenId(_this_process(), uuid4().hex)
        self._is_cancelled = False
        self._running_threads: set[int] = set()
        _LIVE_TOKENS[self.id] = self

    def cancel(self) -> None:
        """Tell the tasks to stop, and wait until they have."""
        self._is_cancelled = True
        while self._running_threads:
            time.sleep(_POLL_SECONDS)

    def raise_if_cancelled(self, _progress: object = None) -> None:
        """A task calls this often. It accepts and ignores an argument, so that it can serve as a progress callback."""
        if self._is_cancelled:
            raise TaskCancelledError

    @contextmanager
    def running(self) -> Iterator[None]:
        """`cancel` waits for this block to end. Once the token is cancelled, the block does not start."""
        thread = threading.get_ident()
        # The thread is listed before the check, so that `cancel` cannot miss it between the two.
        self._running_threads.add(thread)
        try:
            self.raise_if_cancelled()
            yield
        finally:
            self._running_threads.discard(thread)


_LIVE_TOKENS: WeakValueDictionary[TokenId, CancellationToken] = WeakValueDictionary()


@contextmanager
def cancellable(token_id: TokenId) -> Iterator[Callable[[object], None]]:
    """Run a block under a token. Gives the function to call often, which raises TaskCancelledError to stop it."""
    is_from_this_process = token_id.process == _this_process()
    # Another process cannot reach this one, so its tasks get a token that nobody cancels.
    token = _LIVE_TOKENS.get(token_id) if is_from_this_process else CancellationToken()
    if token is None:
        raise TaskCancelledError
    with token.running():
        yield token.raise_if_cancelled


def _this_process() -> str:
    return f"{_RANDOM_PROCESS_KEY}-{os.getpid()}"
