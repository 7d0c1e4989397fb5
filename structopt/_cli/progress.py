"""A line of progress on a terminal, for searches that last."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from structopt._search.ledger import Ledger
from structopt._wording import figure

if TYPE_CHECKING:
    from rich.status import Status

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2


@contextmanager
def progress() -> Iterator[Callable[[Ledger], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    status: Status | None = None
    due = _QUIET_SECONDS

    def show(ledger: Ledger) -> None:
        nonlocal status, due
        if ledger.seconds < due:
            return
        due = ledger.seconds + _REFRESH_SECONDS
        if status is None:
            from rich.console import Console

            status = stack.enter_context(Console(stderr=True).status(""))
        found = f"best {figure(ledger.history[-1].objective, 6)}" if ledger.history else "nothing feasible yet"
        status.update(f"{ledger.seconds:.0f} s, {ledger.analyses} analyses, {found}. Ctrl-C keeps the best so far.")

    with ExitStack() as stack:
        yield show
