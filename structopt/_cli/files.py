"""The commands that write a model to a file: `template`, `convert` and `tidy`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from structopt._cli.messages import print_message, print_warnings
from structopt._errors import refusal
from structopt._formatting import format_number, printable

if TYPE_CHECKING:
    from structopt._model.model import Model

_force_flag = click.option("--force", is_flag=True, help="Replace the file if it exists.")


@click.command()
@click.argument("target", metavar="FILE.xlsx", type=click.Path(path_type=Path))
@click.option(
    "--example", default="canopy", metavar="NAME", help="A built-in model to fill it from.  [default: canopy]"
)
@_force_flag
def template(target: Path, example: str, force: bool) -> None:
    """Write a workbook to fill in."""
    _copy_model(example, target, force)


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@_force_flag
def convert(source: str, target: Path, force: bool) -> None:
    """Convert a model to the format that OUT's extension names."""
    _copy_model(source, target, force)


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@click.option(
    "--tolerance",
    metavar="LENGTH",
    help='Points this near are one: "5 mm", or in the model\'s unit.  [default: 10 mm, or 1% of the median element]',
)
@_force_flag
def tidy(source: str, target: Path, tolerance: str | None, force: bool) -> None:
    """Merge near nodes, split elements at the nodes on them, and drop repeats.

    Loads, hinges, supports and limits follow. Each change is listed.
    """
    from structopt import _tidy
    from structopt._io.writing import write_model
    from structopt._model.geometry import Geometry
    from structopt._model.slips.joints import joint_warnings

    model = _read_for(source, target)
    distance = Geometry(model).tolerance if tolerance is None else _length(tolerance, model)
    tidied, changes = _tidy.tidy(model, distance)
    write_model(tidied, target, force)
    for change in changes or [f"Nothing to tidy within {format_number(distance, 3)} {model.units.length}."]:
        click.echo(printable(change))
    print_warnings(
        f"left as it was: {fault.message}" for fault in joint_warnings(tidied, Geometry(tidied), suggests_tidy=False)
    )
    print_message("written", target)


def _length(text: str, model: "Model") -> float:
    """The value of `--tolerance`, in the model's unit."""
    from structopt._schema.fields import MAX_MAGNITUDE
    from structopt._schema.quantities import parse_quantity
    from structopt._schema.settings import UnitScales

    try:
        length = parse_quantity(text, "length", UnitScales(model.units).names)
    except ValueError as error:
        raise refusal("--tolerance", str(error)) from None
    if not 0 <= length < MAX_MAGNITUDE:
        raise refusal("--tolerance", f"must be zero or a length, not {length:g}.")
    return length


def _copy_model(source: str, target: Path, force: bool) -> None:
    """Write a model in the format of the target's extension."""
    from structopt._io.writing import write_model

    write_model(_read_for(source, target), target, force)
    print_message("written", target)


def _read_for(source: str, target: Path) -> "Model":
    """Read a model from a file or by its built-in name, to be written to the target."""
    from structopt._analytic.problems import ANALYTIC_MODELS
    from structopt._io.reading import load_model
    from structopt._io.writing import is_same_file
    from structopt._model.model import reading_notes

    if source in ANALYTIC_MODELS:
        raise refusal(source, "this model is a set of formulas, so it has no file.")
    if is_same_file(Path(source), target):
        raise refusal(target, "this would overwrite the input. Choose another name.")
    model = load_model(source)
    print_warnings(reading_notes(model))
    return model
