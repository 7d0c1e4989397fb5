"""The `tradeoff` command."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from structopt._cli.flags import json_flag, out_flag, output_folder, reading_flags, search_flag, search_flags
from structopt._cli.messages import EXIT_INFEASIBLE, print_message, print_warnings
from structopt._errors import quoted, refusal
from structopt._formatting import format_number
from structopt._interrupts import work_is_saved

if TYPE_CHECKING:
    from structopt._io.amendments import Amendments
    from structopt._optimize.evaluator import Evaluator
    from structopt._parallel.runner import TaskRunner
    from structopt._tradeoff.curve import Curve

_FOLDER_SUFFIX = "tradeoff"
_NUMBER_OR_RANGE = re.compile(r"\s*([1-9][0-9]{0,2})\s*(?:[-–]\s*([1-9][0-9]{0,2})\s*)?")


def _read_sizes(context: click.Context, parameter: click.Parameter, text: str) -> list[int]:
    counts: set[int] = set()
    for part in text.split(","):
        match = _NUMBER_OR_RANGE.fullmatch(part)
        if match is None or int(match[1]) > int(match[2] or match[1]):
            raise click.BadParameter(f"expected numbers from 1 to 999, such as 2-10 or 3,5,8, not {quoted(text)}.")
        counts.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(counts)


@click.command()
@click.argument("source", metavar="MODEL")
@click.option(
    "--sizes", default="2-10", metavar="A-B", callback=_read_sizes, help="The numbers of sizes.  [default: 2-10]"
)
@click.option("--each", is_flag=True, help="Let the search group the members, as if every section had each.")
@search_flag("method")
@out_flag(_FOLDER_SUFFIX)
@json_flag
@reading_flags
@search_flags
def tradeoff(
    source: str,
    sizes: list[int],
    each: bool,
    out: Path | None,
    as_json: bool,
    amendments: "Amendments",
    jobs: int | None,
    scheduler: str | None,
    **given_options: Any,
) -> None:
    """Show how much steel each further size saves.

    The model is designed with at most each number of different sizes, and every design is saved.
    """
    from structopt._api import as_model
    from structopt._model.model import Model
    from structopt._options import search_options, task_runner
    from structopt._tradeoff.curve import Curve, with_each
    from structopt._tradeoff.files import draw_tradeoff, file_names, save_tradeoff, tradeoff_json

    model = as_model(source, amendments)
    if not isinstance(model, Model):
        raise refusal(source, "an analytic model has no sections, and so no sizes to count.")
    curve = Curve(with_each(model) if each else model, search_options(given_options, model.search), sizes)
    folder = output_folder(source, out, as_json, _FOLDER_SUFFIX, file_names(sizes))
    with task_runner(jobs, scheduler, None, model.search) as runner:
        _run_with_progress(curve, runner)
    if not curve.points:
        raise KeyboardInterrupt  # no point was finished, which says nothing of whether the model is feasible

    summary = curve.summary()
    print_warnings(summary["warnings"])
    try:
        if folder:
            print_warnings(save_tradeoff(curve, summary, folder))
    finally:
        if as_json:
            click.echo(tradeoff_json(summary), nl=False)
        else:
            _print_points(summary)
    work_is_saved()
    has_feasible_point = any(point["status"] == "feasible" for point in summary["points"])
    if folder and has_feasible_point:
        draw_tradeoff(summary, folder)
    if folder:
        print_message("results", f"{folder}. `structopt report` draws a design, from its folder in there.")
    if not has_feasible_point:
        sys.exit(EXIT_INFEASIBLE)


def _run_with_progress(curve: "Curve", runner: "TaskRunner") -> None:
    from structopt._cli.progress import StatusLine, search_progress

    def progress_text(evaluator: "Evaluator | None") -> str:
        text = f"point {len(curve.points) + 1} of {len(curve.size_counts)}"
        return f"{text}, {search_progress(evaluator)}" if evaluator else text

    with StatusLine() as status_line:
        curve.run(runner, lambda evaluator: status_line.update(lambda: progress_text(evaluator)))


def _print_points(summary: dict[str, Any]) -> None:
    from structopt._cli.terminal import new_table, plain_console

    minimized = summary["minimizes"]
    keys = list(dict.fromkeys(["mass", "mass" if minimized == "mass" else "objective"]))
    headers = [f"Mass [{summary['units']['mass']}]", minimized.capitalize()][: len(keys)]
    table = new_table([], ["Sizes", "Used", *headers, "Saves"], ["Verdict"])
    before = None
    for point in summary["points"]:
        objective = point["objective"]
        saving = f"{1 - objective / before:.1%}" if before and objective is not None else ""
        verdict = (
            "INFEASIBLE" if objective is None else "feasible, on conditions" if point["conditions"] else "feasible"
        )
        values = [format_number(point[key], 6) for key in keys]
        table.add_row(str(point["sizes"]), format_number(point["sizes_used"]), *values, saving, verdict)
        before = objective
    console = plain_console()
    console.print(table)
    console.print("Each saving is against the row above.")
