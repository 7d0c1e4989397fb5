"""The commands that write models."""

from pathlib import Path

import click

from structopt._cli.common import tell
from structopt._errors import refusal

_force = click.option("--force", is_flag=True, help="Replace the file if it exists.")


@click.command()
@click.argument("target", metavar="FILE.xlsx", type=click.Path(path_type=Path))
@click.option(
    "--example", default="canopy", metavar="NAME", help="A built-in model to fill it from.  [default: canopy]"
)
@_force
def template(target: Path, example: str, force: bool) -> None:
    """Write a workbook to fill in."""
    _copy(example, target, force)


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@_force
def convert(source: str, target: Path, force: bool) -> None:
    """Convert a model from JSON to Excel or back, by extension."""
    _copy(source, target, force)


def _copy(source: str, target: Path, force: bool) -> None:
    from structopt._analytic.problems import ANALYTIC_MODELS
    from structopt._io.reading import load_model
    from structopt._io.writing import is_same_file, write_model
    from structopt._model.model import reading_notes

    if source in ANALYTIC_MODELS:
        raise refusal(source, "this model is a set of formulas, so it has no file.")
    if is_same_file(Path(source), target):
        raise refusal(target, "this would overwrite the input. Choose another name.")
    model = load_model(source)
    for note in reading_notes(model):
        tell("warning", note)
    write_model(model, target, force)
    tell("written", target)
