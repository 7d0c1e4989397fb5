"""Exit statuses, and messages on standard error."""

from collections.abc import Iterable
from contextlib import suppress

import click

from structopt._formatting import printable

EXIT_INFEASIBLE = 1
# Invalid input, or a machine that lacks the room or the memory.
EXIT_INVALID = 2
# A fault in structopt itself.
EXIT_INTERNAL_ERROR = 3


def print_message(label: str, message: object) -> None:
    """Print "label: message" on standard error, which leaves standard output to the result."""
    with suppress(OSError):  # a message that cannot be shown must not cost the result
        click.echo(f"{label}: {printable(str(message))}", err=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print_message("warning", warning)
