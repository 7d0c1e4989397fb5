"""Exit statuses, and messages on standard error."""

from collections.abc import Iterable

import click

from structopt._formatting import printable

EXIT_INFEASIBLE = 1
EXIT_INVALID = 2
# What shells report for a program that Ctrl-C ends: 128 + SIGINT.
EXIT_INTERRUPTED = 130


def print_message(label: str, message: object) -> None:
    """Print "label: message" on standard error, which leaves standard output to the result."""
    click.echo(f"{label}: {printable(str(message))}", err=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print_message("warning", warning)
