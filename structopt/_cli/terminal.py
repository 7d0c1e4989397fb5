"""The console and the style of table that the commands print with."""

import errno
import os
from collections.abc import Sequence

from rich import box
from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

# Wider than any line, so that output to a file or a pipe is not wrapped.
_UNWRAPPED_WIDTH = 1000


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with 1, which means infeasible."""
        raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))


def plain_console(width_of_file: int = _UNWRAPPED_WIDTH) -> Console:
    """A console on standard output that never reads a user's text as markup. A terminal sets its own width."""
    console = _Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = width_of_file
    return console


def print_trimmed(console: Console, parts: Sequence[RenderableType]) -> None:
    """One under another, with no spaces at the ends of the lines."""
    for segments in console.render_lines(Group(*parts), pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


def new_table(label_headers: Sequence[str], number_headers: Sequence[str], note_headers: Sequence[str] = ()) -> Table:
    """An empty table with columns of labels, then of numbers, then of notes. Only the numbers are aligned right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, padding=(0, 1))
    for header in label_headers:
        table.add_column(header, justify="left", overflow="fold")
    for header in number_headers:
        table.add_column(header, justify="right", overflow="fold")
    for header in note_headers:
        table.add_column(header, justify="left", overflow="fold")
    return table
