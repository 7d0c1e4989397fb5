"""The `check` command."""

import sys
from typing import TYPE_CHECKING

import click

from structopt._cli.messages import EXIT_INFEASIBLE, print_warnings
from structopt._formatting import printable

if TYPE_CHECKING:
    from structopt._design.setup import Setup


@click.command()
@click.argument("source", metavar="MODEL")
def check(source: str) -> None:
    """List every input error, and look for mechanisms and for a part that cannot stand."""
    from structopt._api import as_model
    from structopt._design.hopeless import part_that_cannot_stand
    from structopt._design.setup import set_up, warnings_of
    from structopt._model.model import Model

    # Reading and setting up raise a ModelError that lists whatever is wrong.
    model = as_model(source)
    if not isinstance(model, Model):
        click.echo(f"{source} is a valid analytic model: {len(model.bounds)} variables.")
        return
    setup = set_up(model)
    print_warnings(warnings_of(setup))

    contents = [
        _counted(len(model.nodes), "node"),
        _counted(len(model.elements), "element"),
        _counted(_variable_count(setup), "variable"),
        _counted(len(setup.context.row_numbers["cases"]), "case"),
        _counted(len(model.limits), "limit"),
    ]
    kind = "space" if setup.context.structure.is_space else "plane"
    click.echo(f"{printable(source)} is a valid {kind} model: {', '.join(contents)}.")

    part = part_that_cannot_stand(setup)
    if part:
        click.echo(printable(part["text"]))
        sys.exit(EXIT_INFEASIBLE)


def _variable_count(setup: "Setup") -> int:
    """The variables as a user counts them: a choice of profile is one, though it sets several dimensions."""
    choices = setup.sizes.choices
    sizes_set_by_choices = sum(len(choice.variables) for choice in choices)
    continuous_sizes = len(setup.sizes.lower) - sizes_set_by_choices
    return continuous_sizes + len(choices) + len(setup.shape.names)


def _counted(count: int, noun: str) -> str:
    """Such as "1 node" or "2 nodes"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
