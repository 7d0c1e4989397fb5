"""A line of progress on a terminal, for a search that takes a while."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Self

from structopt._formatting import format_number, printable
from structopt._optimize.evaluator import Evaluator, Observer

if TYPE_CHECKING:
    from rich.status import Status

# A search that is over sooner than this shows no progress, which would only flicker.
_FIRST_UPDATE_SECONDS = 0.7
_SECONDS_BETWEEN_UPDATES = 0.2


class StatusLine:
    """A line on standard error that is rewritten in place, and erased on leaving the `with` block.

    Nothing is shown unless standard error is a terminal.
    """

    def __init__(self) -> None:
        self._start_time = time.perf_counter()
        self._next_update = _FIRST_UPDATE_SECONDS if sys.stderr.isatty() else math.inf
        self._status: Status | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._status is not None:
            self._status.stop()

    def update(self, make_text: Callable[[], str], make_detail: Callable[[], str] = str) -> None:
        """Cheap enough to call after every analysis, since the texts are made only when an update is due.

        The detail goes on a second line, and is cut off at the edge of the terminal.
        """
        seconds = time.perf_counter() - self._start_time
        if seconds < self._next_update:
            return
        self._next_update = seconds + _SECONDS_BETWEEN_UPDATES
        from rich.console import Console
        from rich.text import Text

        if self._status is None:
            self._status = Console(stderr=True).status("")
            self._status.start()
        text = Text(f"{seconds:.0f} s, {make_text()}. Ctrl-C keeps the best so far.")
        if detail := Text(printable(make_detail())):
            detail.truncate(self._status.console.width - 1, overflow="ellipsis")
            text += Text("\n") + detail
        self._status.update(text)


def search_progress(evaluator: Evaluator) -> str:
    """Such as "120 analyses, best 5060.85"."""
    if not evaluator.history:
        return f"{evaluator.analyses} analyses, nothing feasible yet"
    latest_improvement = evaluator.history[-1]
    return f"{evaluator.analyses} analyses, best {format_number(latest_improvement.objective, 6)}"


def best_sizes(evaluator: Evaluator) -> str:
    """Such as "columns IPE 400, rafters IPE 360". Empty until a design is feasible."""
    best = evaluator.best
    return evaluator.problem.describe(best.x) if best is not None and best.is_feasible else ""


@contextmanager
def progress_observer() -> Iterator[Observer | None]:
    """An observer that shows a search's progress, or None if there is no terminal to show it on."""
    if not sys.stderr.isatty():
        yield None
        return
    with StatusLine() as status_line:

        def show_progress(evaluator: Evaluator) -> None:
            status_line.update(lambda: search_progress(evaluator), lambda: best_sizes(evaluator))

        yield show_progress
