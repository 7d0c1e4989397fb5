"""Decides what Ctrl-C or SIGTERM does to a command, so that neither can lose a design that has been found.

Before the search, a signal ends the command. During it, the first ends the search. From then on, signals wait until
the design is saved. Nothing here takes effect unless the command line has called `handling_signals`.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

# Shells report a program that a signal ends with this plus the signal's number.
_EXIT_BY_SIGNAL = 128


@dataclass
class _State:
    """`announce` is called at each signal that does not end the command at once."""

    announce: Callable[[], None] = lambda: None
    received: list[int] = field(default_factory=list)
    is_searching: bool = False
    has_unsaved_work: bool = False
    has_stopped_search: bool = False


_state = _State()


@contextmanager
def handling_signals(announce: Callable[[], None]) -> Iterator[None]:
    """Python allows this only on the main thread. A signal that the caller ignores, as nohup may, stays ignored."""
    global _state
    numbers = [signal.SIGINT, signal.SIGTERM] if threading.current_thread() is threading.main_thread() else []
    handled = [number for number in numbers if signal.getsignal(number) not in (signal.SIG_IGN, None)]
    _state = _State(announce)
    earlier = {number: signal.signal(number, _on_signal) for number in handled}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
        _state = _State()


def _on_signal(number: int, _frame: object) -> None:
    _state.received.append(number)
    if not _state.has_unsaved_work:
        raise KeyboardInterrupt
    _state.announce()
    _stop_search_once()


def _stop_search_once() -> None:
    if _state.received and _state.is_searching and not _state.has_stopped_search:
        _state.has_stopped_search = True
        raise KeyboardInterrupt


@contextmanager
def searching() -> Iterator[None]:
    """A block that a signal ends with KeyboardInterrupt. Its caller must catch that, and go on to save its work."""
    if threading.current_thread() is not threading.main_thread() or _state.is_searching:
        yield
        return
    _state.has_unsaved_work = True
    _state.is_searching = True
    try:
        _stop_search_once()
        yield
    finally:
        _state.is_searching = False


def work_is_saved() -> None:
    """Raises KeyboardInterrupt if the command has been told to end, and not only to stop its search."""
    _state.has_unsaved_work = False
    if signal.SIGTERM in _state.received or len(_state.received) > 1:
        raise KeyboardInterrupt


def interrupted_status() -> int:
    """The exit status of a command that a signal has ended."""
    return _EXIT_BY_SIGNAL + (signal.SIGTERM if signal.SIGTERM in _state.received else signal.SIGINT)
