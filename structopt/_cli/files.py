"""The commands that write a model to a file: `template`, `convert` and `tidy`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from structopt._cli.flags import reading_flags
from structopt._cli.messages import print_message, print_warnings
from structopt._errors import refusal
from structopt._formatting import format_number, printable

if TYPE_CHECKING:
    from structopt._io.amendments import Amendments
    from structopt._io.file_format import FileFormat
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
    from structopt._io.writing import write_model

    write_model(_read_for(example, target), target, force)
    print_message("written", target)


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@click.option(
    "--to",
    "format_name",
    metavar="FORMAT",
    help="json, xlsx, s2k, saf, opensees or dxf.  [default: by OUT's extension]",
)
@reading_flags
@_force_flag
def convert(source: str, target: Path, format_name: str | None, amendments: "Amendments", force: bool) -> None:
    """Convert a model to another format, or export it to another program.

    An export holds the structure and its loads, and warns of what it leaves out.
    """
    from structopt._io.registry import format_to_write
    from structopt._io.writing import check_new_file, write_whole

    file_format = format_to_write(target, format_name)
    model = _read_for(source, target, amendments)
    check_new_file(target, force)
    content, omissions = _in_format(model, file_format)
    write_whole(target, content)
    print_warnings(omissions)
    print_message("written", target)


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


def _in_format(model: "Model", file_format: "FileFormat") -> tuple[bytes | str, list[str]]:
    """The content of the model's file, and a sentence for each thing that is not in it."""
    if file_format.write is not None:
        return file_format.write(model), []
    from structopt._design.export import plain_structure

    assert file_format.export is not None
    structure = plain_structure(model)
    exported = file_format.export(structure)
    return exported.content, [*structure.omissions, *exported.omissions]


def _read_for(source: str, target: Path, amendments: "Amendments | None" = None) -> "Model":
    """Read a model from a file or by its built-in name, to be written to the target."""
    from structopt._analytic.problems import ANALYTIC_MODELS
    from structopt._io.amendments import NO_AMENDMENTS
    from structopt._io.reading import load_model
    from structopt._io.writing import is_same_file
    from structopt._model.model import reading_notes

    if source in ANALYTIC_MODELS:
        raise refusal(source, "this model is a set of formulas, so it has no file.")
    if is_same_file(Path(source), target):
        raise refusal(target, "this would overwrite the input. Choose another name.")
    model = load_model(source, amendments=amendments or NO_AMENDMENTS)
    print_warnings(reading_notes(model))
    return model
