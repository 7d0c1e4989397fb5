"""The `check` command."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from structopt._cli.flags import reading_flags
from structopt._cli.messages import EXIT_INFEASIBLE, print_warnings
from structopt._formatting import printable

if TYPE_CHECKING:
    from structopt._design.setup import Setup
    from structopt._io.amendments import Amendments
    from structopt._model.combinations.table import CaseTable


@click.command()
@click.argument("source", metavar="MODEL")
@reading_flags
def check(source: str, amendments: "Amendments") -> None:
    """List every input error, and look for mechanisms and for a part that cannot stand."""
    from structopt._api import as_model
    from structopt._design.hopeless import part_that_cannot_stand
    from structopt._design.setup import set_up, warnings_of
    from structopt._model.model import Model, case_table_of

    # Reading and setting up raise a ModelError that lists whatever is wrong.
    model = as_model(source, amendments)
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
    for line in _made_cases(case_table_of(model)):
        click.echo(printable(line))

    for condition in model.import_conditions:
        click.echo(printable(f"Condition: {condition.text}"))

    part = part_that_cannot_stand(setup)
    if part:
        click.echo(printable(part["text"]))
        sys.exit(EXIT_INFEASIBLE)


def _made_cases(cases: "CaseTable") -> Iterator[str]:
    """The lines that list the standard's combinations by set, and the patterns."""
    for set_name, ids in cases.generated.items():
        yield f"{cases.standard}, set {set_name}: {_counted(len(ids), 'combination')}"
        yield from (f"  {name}" for name in ids)
    if cases.patterns:
        sources = dict.fromkeys(case.source for case in cases.patterns.values())
        names = dict.fromkeys(f"[{case.pattern.name}]" for case in cases.patterns.values())
        copies = sum(len(cases.patterned.get(name, ())) for name in cases.combinations)
        yield f"{_counted(len(names), 'pattern')} of {', '.join(sources)}, in {_counted(copies, 'more combination')}"
        yield from (f"  {name}" for name in names)


def _variable_count(setup: "Setup") -> int:
    """The variables as a user counts them: a choice of profile is one, though it sets several dimensions."""
    choices = setup.sizes.choices
    sizes_set_by_choices = sum(len(choice.variables) for choice in choices)
    continuous_sizes = len(setup.sizes.lower) - sizes_set_by_choices
    return continuous_sizes + len(choices) + len(setup.shape.names)


def _counted(count: int, noun: str) -> str:
    """Such as "1 node" or "2 nodes"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
