"""The `structopt` program: the list of its commands, and how their errors are reported."""

import errno
import io
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from structopt._cli.check import check
from structopt._cli.design import analyze, design
from structopt._cli.files import convert, template, tidy
from structopt._cli.listings import models, schema
from structopt._cli.messages import EXIT_INTERNAL_ERROR, EXIT_INVALID, print_message
from structopt._cli.profiles import profiles
from structopt._cli.report import report
from structopt._cli.study import study
from structopt._cli.tradeoff import tradeoff
from structopt._errors import ModelError
from structopt._interrupts import handling_signals, interrupted_status
from structopt._version import __version__

_COMMANDS = (analyze, check, convert, design, models, profiles, report, schema, study, template, tidy, tradeoff)
# One mistake, such as a wrong column, can repeat on every row of a large model.
_MAX_ERRORS_SHOWN = 200
_STDERR_DESCRIPTOR = 2
_NO_MEMORY = "there is not enough memory for this model."


class _ErrorReportingGroup(click.Group):
    """Runs a command, and turns each error into a message and an exit status."""

    def make_context(self, *arguments: Any, **keywords: Any) -> click.Context:
        """`--help` and `--version` are printed from here."""
        with _errors_reported():
            return super().make_context(*arguments, **keywords)

    def invoke(self, ctx: click.Context) -> Any:
        # A model's ids may hold characters that the terminal's encoding lacks.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        with handling_signals(_announce_stop), _errors_reported():
            return super().invoke(ctx)


@contextmanager
def _errors_reported() -> Iterator[None]:
    """Left to Python or to click, each of these would exit with 1, which means infeasible."""
    try:
        yield
    except (click.ClickException, click.exceptions.Exit):
        raise
    except ModelError as error:
        _print_problems(error)
        sys.exit(EXIT_INVALID)
    except OSError as error:
        _print_system_error(error)
        sys.exit(EXIT_INVALID)
    except MemoryError:
        print_message("error", _NO_MEMORY)
        sys.exit(EXIT_INVALID)
    except KeyboardInterrupt:
        print_message("error", "interrupted.")
        sys.exit(interrupted_status())
    except Exception:
        with suppress(OSError):
            traceback.print_exc()
        print_message("error", "this is a fault in structopt, and says nothing about the design. Please report it.")
        sys.exit(EXIT_INTERNAL_ERROR)


def _announce_stop() -> None:
    # The signal may have come in the middle of a write to `sys.stderr`, which cannot be entered twice.
    with suppress(OSError):
        os.write(_STDERR_DESCRIPTOR, b"\nstopping: the best result so far is being checked and saved.\n")


def _print_system_error(error: OSError) -> None:
    """A file that cannot be read is a ModelError, so this comes from writing."""
    if error.errno == errno.ENOMEM:
        print_message("error", _NO_MEMORY)
    else:
        print_message("error", f"{error.filename or 'the output'}: could not be written: {error.strerror or error}.")
    try:
        sys.stdout.flush()
    except OSError:
        # Python would try again on exit, and then change the status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _print_problems(error: ModelError) -> None:
    for problem in error.problems[:_MAX_ERRORS_SHOWN]:
        print_message("error", problem)
    hidden_count = len(error.problems) - _MAX_ERRORS_SHOWN
    if hidden_count > 0:
        print_message("error", f"and {hidden_count} more.")


@click.group(cls=_ErrorReportingGroup, commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="structopt")
def main() -> None:
    """Find the lightest truss or frame that meets every limit.

    MODEL is a model file, or the name of a built-in model. The exit status is 0 if every limit is met,
    1 if one is not, and 2 for invalid input or a run that could not finish.
    """
