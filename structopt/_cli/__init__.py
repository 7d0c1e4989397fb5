"""The command line: its commands, flags, messages and exit statuses.

`structopt --help` must be quick, so each command imports NumPy, SciPy, pydantic and rich only when it runs.
"""

from structopt._cli.commands import main

__all__ = ["main"]
