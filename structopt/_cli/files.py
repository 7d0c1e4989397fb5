"""The commands that write a model to a file: `template` and `convert`."""

from pathlib import Path

import click

from structopt._cli.messages import print_message, print_warnings
from structopt._errors import refusal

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


def _copy_model(source: str, target: Path, force: bool) -> None:
    """Read a model from a file or by its built-in name, and write it in the format of the target's extension."""
    from structopt._analytic.problems import ANALYTIC_MODELS
    from structopt._io.reading import load_model
    from structopt._io.writing import is_same_file, write_model
    from structopt._model.model import reading_notes

    if source in ANALYTIC_MODELS:
        raise refusal(source, "this model is a set of formulas, so it has no file.")
    if is_same_file(Path(source), target):
        raise refusal(target, "this would overwrite the input. Choose another name.")
    model = load_model(source)
    print_warnings(reading_notes(model))
    write_model(model, target, force)
    print_message("written", target)
