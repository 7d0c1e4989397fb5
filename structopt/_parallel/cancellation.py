"""Stops the tasks that an executor runs on threads of this process. Left running, they could swallow its output."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from uuid import uuid4
from weakref import WeakValueDictionary


class AbandonedError(Exception):
    pass


class Leash:
    """Its `name` travels with the tasks, and means nothing in another process."""

    def __init__(self) -> None:
        self.name, self.is_pulled = uuid4().hex, False
        self.threads: set[int] = set()
        _LEASHES[self.name] = self

    def pull(self) -> None:
        """Returns once the tasks have stopped."""
        self.is_pulled = True
        while self.threads:
            time.sleep(0.005)


_LEASHES: WeakValueDictionary[str, Leash] = WeakValueDictionary()


@contextmanager
def held_by(name: str) -> Iterator[Callable[[object], None]]:
    """Gives a function for the task to call often, which raises AbandonedError once the leash is pulled."""
    leash = _LEASHES.get(name) or Leash()

    def check(_: object) -> None:
        if leash.is_pulled:
            raise AbandonedError

    leash.threads.add(threading.get_ident())
    try:
        check(None)
        yield check
    finally:
        leash.threads.discard(threading.get_ident())
