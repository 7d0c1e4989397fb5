"""The `structopt` program: the list of its commands, and how their errors are reported."""

import io
import sys
from typing import Any

import click

from structopt._cli.check import check
from structopt._cli.design import analyze, design
from structopt._cli.files import convert, template
from structopt._cli.listings import models, schema
from structopt._cli.messages import EXIT_INTERRUPTED, EXIT_INVALID, print_message
from structopt._cli.profiles import profiles
from structopt._cli.report import report
from structopt._cli.study import study
from structopt._errors import ModelError
from structopt._version import __version__

_COMMANDS = (analyze, check, convert, design, models, profiles, report, schema, study, template)
# One mistake, such as a wrong column, can repeat on every row of a large model.
_MAX_ERRORS_SHOWN = 200


class _ErrorReportingGroup(click.Group):
    """Runs a command, and turns the errors that a user can cause into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        # A model's ids may hold characters that the terminal's encoding lacks.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except ModelError as error:
            _print_problems(error)
            ctx.exit(EXIT_INVALID)
        except OSError as error:
            # A file that cannot be read is a ModelError, so an OSError that names a file comes from writing.
            if error.filename is None:
                raise
            print_message("error", f"{error.filename}: could not be written: {error.strerror}.")
            ctx.exit(EXIT_INVALID)
        except KeyboardInterrupt:
            print_message("error", "interrupted.")
            ctx.exit(EXIT_INTERRUPTED)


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
    1 if one is not, and 2 for invalid input.
    """
