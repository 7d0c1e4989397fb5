"""The `study` command."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from structopt._cli.flags import json_flag, out_flag, output_folder, search_flags
from structopt._cli.messages import EXIT_INFEASIBLE, print_message, print_warnings
from structopt._formatting import format_number
from structopt._interrupts import work_is_saved
from structopt._optimize.options import OPTIONS

if TYPE_CHECKING:
    from structopt._optimize.evaluator import Evaluator
    from structopt._parallel.runner import TaskRunner
    from structopt._study.runs import Study

_FOLDER_SUFFIX = "study"
# The problem on which the paper compares its scenarios.
_PAPER_MODEL = "welded_beam"
# Below this size, the target plus its tolerance cannot overflow.
_MAX_TARGET = 1e300
# The keys of a scenario's statistics that are printed after its counts of runs.
_PRINTED_STATISTICS = ("best", "median", "worst", "analyses_to_target", "analyses")


@click.command()
@click.argument("source", metavar="MODEL", required=False)
@click.option("--runs", type=click.IntRange(min=1), default=30, metavar="N", help="Runs of each.  [default: 30]")
@click.option("--method", "methods", multiple=True, metavar="M", help=f"{OPTIONS['method'].help} Repeat it to compare.")
@click.option("--vary", multiple=True, metavar="NAME=A,B", help="Compare values of a parameter. May be repeated.")
@click.option("--paper", is_flag=True, help="The paper's seven scenarios and its figures, by default on welded_beam.")
@click.option("--target", type=float, metavar="X", help="The objective to reach.  [default: the best of any run]")
@click.option("--tolerance", type=float, default=1e-4, metavar="X", help="Relative, on the target.  [default: 1e-4]")
@out_flag(_FOLDER_SUFFIX)
@json_flag
@search_flags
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
    **given_options: Any,
) -> None:
    """Repeat a search on consecutive seeds, to compare methods or parameters."""
    from structopt._api import as_model, search_settings_of
    from structopt._options import task_runner
    from structopt._study.files import FILE_NAMES, draw_study, save_study, study_json
    from structopt._study.runs import Study
    from structopt._study.scenarios import paper_scenarios, varied_scenarios

    if source is None and not paper:
        raise click.UsageError("Missing argument 'MODEL'.")
    if paper and (vary or len(methods) > 1):
        raise click.UsageError("--paper has its own scenarios. It takes one --method at most, and no --vary.")
    is_finite_target = target is None or abs(target) < _MAX_TARGET
    if not (0 <= tolerance < 1 and is_finite_target):
        raise click.UsageError("--tolerance must lie from 0 to 1, and --target must be finite.")

    source = source or _PAPER_MODEL
    model = as_model(source)
    settings = search_settings_of(model)
    if paper:
        scenarios = paper_scenarios(methods, given_options, settings)
    else:
        scenarios = varied_scenarios(methods, vary, given_options, settings)
    folder = output_folder(source, out, as_json, _FOLDER_SUFFIX, FILE_NAMES)

    comparison = Study(model, scenarios, runs)
    with task_runner(jobs, scheduler, None, settings) as runner:
        _run_with_progress(comparison, runner)
    summary = comparison.summary(target, tolerance)

    print_warnings(summary["warnings"])
    try:
        if folder:
            save_study(summary, folder)
    finally:
        if as_json:
            click.echo(study_json(summary), nl=False)
        else:
            _print_statistics(summary)
    work_is_saved()
    if not summary["scenarios"]:
        raise KeyboardInterrupt  # no run was finished, which says nothing of whether the model is feasible
    if folder:
        draw_study(summary, folder, with_paper_figures=paper)
        print_message("results", folder)
    if not any(scenario["feasible"] for scenario in summary["scenarios"]):
        sys.exit(EXIT_INFEASIBLE)


def _run_with_progress(comparison: "Study", runner: "TaskRunner") -> None:
    from structopt._cli.progress import StatusLine, search_progress

    def progress_text(evaluator: "Evaluator | None") -> str:
        text = f"run {comparison.done + 1} of {comparison.total}"
        return f"{text}, {search_progress(evaluator)}" if evaluator else text

    with StatusLine() as status_line:

        def show_progress(evaluator: "Evaluator | None") -> None:
            status_line.update(lambda: progress_text(evaluator))

        comparison.run(runner, show_progress)


def _print_statistics(summary: dict[str, Any]) -> None:
    """Print a table with a row for each scenario."""
    from structopt._cli.terminal import new_table, plain_console

    table = new_table(["Scenario"], ["Feasible", "Success", "Best", "Median", "Worst", "To target", "Analyses"])
    for scenario in summary["scenarios"]:
        run_count = len(scenario["runs"])
        feasible = f"{scenario['feasible']}/{run_count}"
        successes = f"{scenario['successes']}/{run_count}"
        statistics = [format_number(scenario[key], 7) for key in _PRINTED_STATISTICS]
        table.add_row(scenario["label"], feasible, successes, *statistics)
    target = format_number(summary["target"], 10)
    console = plain_console()
    console.print(table)
    console.print(f"A success is feasible and within {summary['tolerance']:g} of {target}, relative.")
    console.print("Counts of analyses are medians. A dash means that too few runs got there.")
