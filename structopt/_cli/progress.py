"""A line of progress on a terminal, for searches that last."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from structopt._optimize.evaluator import Evaluator, Observer
from structopt._wording import figure

if TYPE_CHECKING:
    from rich.status import Status

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2


@contextmanager
def status_line() -> Iterator[Callable[[Callable[[], str]], None]]:
    """Gives a function to call often, with a function for the text."""
    status: Status | None = None
    began = time.perf_counter()
    due = _QUIET_SECONDS if sys.stderr.isatty() else math.inf

    def show(text: Callable[[], str]) -> None:
        nonlocal status, due
        if (seconds := time.perf_counter() - began) < due:
            return
        due = seconds + _REFRESH_SECONDS
        if status is None:
            from rich.console import Console

            status = stack.enter_context(Console(stderr=True).status(""))
        status.update(f"{seconds:.0f} s, {text()}. Ctrl-C keeps the best so far.")

    with ExitStack() as stack:
        yield show


def state(evaluator: Evaluator) -> str:
    found = f"best {figure(evaluator.history[-1].objective, 6)}" if evaluator.history else "nothing feasible yet"
    return f"{evaluator.analyses} analyses, {found}"


@contextmanager
def progress() -> Iterator[Observer | None]:
    with status_line() as show:
        yield (lambda evaluator: show(lambda: state(evaluator))) if sys.stderr.isatty() else None
