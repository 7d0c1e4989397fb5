"""The command line: options, messages and exit status. Heavy modules load inside the commands that need them."""

from structopt._cli.commands import main

__all__ = ["main"]
