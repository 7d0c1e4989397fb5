"""The flags that several commands share. Those of the search are derived from `_optimize/options.py`."""

import gc
import sys
from collections.abc import Callable, Iterable
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

import click

from structopt._optimize.options import OPTIONS

Command = TypeVar("Command", bound=Callable[..., Any])

json_flag = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON. Writes files only with --out."
)
# It is not among the declared options, since a model file must not choose where it is sent.
_scheduler_flag = click.option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler instead.")


def reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Add `--code`, `--with` and `--skip`. The command gets them as one argument, `amendments`."""

    @click.option("--code", metavar="NAME", help="Add this steel code's limit, and let catalogue sections vary.")
    @click.option("--with", "with_file", metavar="FILE", help="Add the rows of this partial model.")
    @click.option("--skip", metavar="FEATURE", multiple=True, help="Go on without something that cannot be read.")
    @wraps(command)
    def with_amendments(code: str | None, with_file: str | None, skip: tuple[str, ...], **others: Any) -> None:
        import_engine()
        from structopt._io.amendments import Amendments

        command(amendments=Amendments.of(code, with_file, skip), **others)

    return with_amendments


def import_engine() -> None:
    """Import the heavy modules with the garbage collector off, and exempt their objects from later collections.

    Imports leave no garbage. Looking for it among their objects, then and at exit, would take a fifth of a short run.
    """
    if "structopt._api" in sys.modules or not gc.isenabled():
        return
    gc.disable()
    try:
        import_module("structopt._api")
        gc.freeze()
    finally:
        gc.enable()


def out_flag(folder_suffix: str) -> Callable[[Command], Command]:
    """`--out`, for a command whose folder is `<model>_<folder_suffix>` by default."""
    help_text = f"Folder for the results.  [default: <model>_{folder_suffix}]"
    return click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help=help_text)


def output_folder(
    source: str, out: Path | None, as_json: bool, folder_suffix: str, file_names: Iterable[str]
) -> Path | None:
    """The folder that `--out` and `--json` ask for, or None if no files are wanted.

    Raises:
        ModelError: These files could not be saved there. It is better to find that out before a long search.
    """
    from structopt._io.writing import check_folder

    if out is None and as_json:
        return None
    model_path = Path(source)
    folder = out or Path(f"{model_path.stem}_{folder_suffix}")
    check_folder(folder, model_path, file_names)
    return folder


def search_flag(name: str) -> Callable[[Command], Command]:
    """The flag for one declared option: `--par-min` for `par_min`.

    A flag that is left out is None, whatever default its help shows, so that the model's own setting can apply.
    Words and ranges are not checked here, but in the same place as Python's keywords.
    """
    option = OPTIONS[name]
    flag = "--" + name.replace("_", "-")
    value_type = str if option.words else option.value_type
    shown_default = option.usual if option.default is None else option.default
    help_text = option.help if shown_default is None else f"{option.help}  [default: {shown_default}]"
    return click.option(flag, type=value_type, metavar=option.metavar, help=help_text)


def search_flags(command: Command) -> Command:
    """Add `--scheduler`, and a flag for each declared option but `--method`, which differs between commands."""
    decorators: list[Callable[[Command], Command]] = []
    for name in _names_in_help_order():
        if name != "method":
            decorators.append(search_flag(name))
        if name == "jobs":
            decorators.append(_scheduler_flag)
    # The decorator that is applied last is listed first.
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def _names_in_help_order() -> list[str]:
    """The options as they are declared, but with a constant's schedule straight after it, from start to end."""
    names: list[str] = []
    for name, option in OPTIONS.items():
        if name not in names:
            names += [name, *option.schedule]
    return names
