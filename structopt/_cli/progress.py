"""A line of progress on a terminal, for searches that last."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from structopt._search.ledger import Ledger, Observer
from structopt._wording import figure

if TYPE_CHECKING:
    from rich.status import Status

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2


@contextmanager
def progress(heading: Callable[[], str] = str) -> Iterator[Observer | None]:
    if not sys.stderr.isatty():
        yield None
        return
    status: Status | None = None
    began = time.perf_counter()
    due = _QUIET_SECONDS

    def show(ledger: Ledger) -> None:
        nonlocal status, due
        if (seconds := time.perf_counter() - began) < due:
            return
        due = seconds + _REFRESH_SECONDS
        if status is None:
            from rich.console import Console

            status = stack.enter_context(Console(stderr=True).status(""))
        found = f"best {figure(ledger.history[-1].objective, 6)}" if ledger.history else "nothing feasible yet"
        status.update(f"{seconds:.0f} s, {heading()}{ledger.analyses} analyses, {found}. Ctrl-C keeps the best so far.")

    with ExitStack() as stack:
        yield show
