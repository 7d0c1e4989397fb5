"""The study command."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from structopt._cli.common import INFEASIBLE, METHOD_NAMES, json_option, out_option, search_options, tell
from structopt._wording import figure

if TYPE_CHECKING:
    from structopt._optimize.evaluator import Evaluator


@click.command()
@click.argument("source", metavar="MODEL", required=False)
@click.option("--runs", type=click.IntRange(min=1), default=30, metavar="N", help="Runs of each.  [default: 30]")
@click.option("--method", "methods", multiple=True, metavar="M", help=f"{METHOD_NAMES}. Repeat it to compare.")
@click.option("--vary", multiple=True, metavar="NAME=A,B", help="Compare values of a parameter. May be repeated.")
@click.option("--paper", is_flag=True, help="The paper's seven scenarios and its figures, by default on welded_beam.")
@click.option("--target", type=float, metavar="X", help="The objective to reach.  [default: the best of any run]")
@click.option("--tolerance", type=float, default=1e-4, metavar="X", help="Relative, on the target.  [default: 1e-4]")
@out_option("study")
@json_option
@search_options
def study(
    source: str | None,
    runs: int,
    methods: tuple[str, ...],
    vary: tuple[str, ...],
    paper: bool,
    target: float | None,
    tolerance: float,
    out: Path | None,
    as_json: bool,
    jobs: int | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Repeat a search on consecutive seeds, to compare methods or parameters."""
    from structopt._api import as_model, runner_of
    from structopt._cli.progress import state, status_line
    from structopt._io.writing import check_folder
    from structopt._study.files import FILE_NAMES, save_study, study_json
    from structopt._study.runs import Study
    from structopt._study.scenarios import paper_scenarios, scenarios

    if source is None and not paper:
        raise click.UsageError("Missing argument 'MODEL'.")
    if paper and (vary or len(methods) > 1):
        raise click.UsageError("--paper has its own scenarios. It takes one --method at most, and no --vary.")
    if not (0 <= tolerance < 1 and abs(target or 0) < 1e300):
        raise click.UsageError("--tolerance must lie from 0 to 1, and --target must be finite.")
    source = source or "welded_beam"
    model = as_model(source)
    chosen = paper_scenarios(model, methods, options) if paper else scenarios(model, methods, vary, options)
    folder = out or (None if as_json else Path(f"{Path(source).stem}_study"))
    if folder:
        check_folder(folder, Path(source), FILE_NAMES)

    work = Study(model, chosen, runs)

    def text(evaluator: "Evaluator | None") -> str:
        return f"run {work.done + 1} of {runs * len(chosen)}" + (f", {state(evaluator)}" if evaluator else "")

    with runner_of(model, jobs, scheduler) as runner, status_line() as show:
        work.run(runner, lambda evaluator: show(lambda: text(evaluator)))
    data = work.summary(target, tolerance)
    for warning in data["warnings"]:
        tell("warning", warning)
    if as_json:
        click.echo(study_json(data), nl=False)
    else:
        _print(data)
    if folder:
        save_study(data, folder, paper)
        tell("results", folder)
    if all(row["best"] is None for row in data["scenarios"]):
        sys.exit(INFEASIBLE)


def _print(data: dict[str, Any]) -> None:
    from structopt._cli.summary import new_table, plain_console

    table = new_table(["Scenario"], ["Feasible", "Success", "Best", "Median", "Worst", "To target", "Analyses"], [])
    for row in data["scenarios"]:
        counts = (f"{row[key]}/{len(row['runs'])}" for key in ("feasible", "successes"))
        values = (figure(row[key], 7) for key in ("best", "median", "worst", "analyses_to_target", "analyses"))
        table.add_row(row["label"], *counts, *values)
    console = plain_console()
    console.print(table)
    console.print(f"A success is feasible and within {data['tolerance']:g} of {figure(data['target'], 10)}, relative.")
    console.print("Counts of analyses are medians. A dash means that too few runs got there.")
