"""The `report` command."""

import sys
from pathlib import Path

import click

from structopt._cli.messages import EXIT_INFEASIBLE, print_message, print_warnings
from structopt._errors import refusal


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def report(folder: Path) -> None:
    """Redraw the report, the pictures and the workbook from a folder of results.

    The design is checked again. If that gives other numbers than the stored ones, both verdicts are shown.
    """
    from structopt._cli.summary import print_stored_verdict
    from structopt._report.folder import redraw
    from structopt._report.stored import read_results

    data, model, new_warnings = read_results(folder)
    print_warnings(new_warnings)
    print_stored_verdict(data)
    print_warnings(redraw(data, model, folder))
    # `redraw` removes the old page first, and only warns if it cannot make the new one.
    page = folder / "report.html"
    if not page.is_file():
        raise refusal(folder, "the report could not be written.")
    print_message("report", page)
    if data["status"] != "feasible":
        sys.exit(EXIT_INFEASIBLE)
