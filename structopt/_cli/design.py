"""The commands that give a result: `design` and `analyze`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from structopt._cli.flags import json_flag, out_flag, output_folder, reading_flags, search_flag, search_flags
from structopt._cli.messages import EXIT_INFEASIBLE, print_message, print_warnings
from structopt._interrupts import work_is_saved

if TYPE_CHECKING:
    from structopt._io.amendments import Amendments
    from structopt._result import Result

_FOLDER_SUFFIX = "results"


@click.command()
@click.argument("source", metavar="MODEL")
@search_flag("method")
@out_flag(_FOLDER_SUFFIX)
@json_flag
@reading_flags
@search_flags
def design(
    source: str,
    out: Path | None,
    as_json: bool,
    amendments: "Amendments",
    jobs: int | None,
    scheduler: str | None,
    **given_options: Any,
) -> None:
    """Find the lightest design that meets every limit.

    Ctrl-C ends the search, and reports the best design so far. After a second Ctrl-C or SIGTERM, the design is
    saved but not drawn.
    """
    from structopt._api import as_model, observed_design, search_settings_of
    from structopt._cli.progress import progress_observer
    from structopt._options import task_runner

    model = as_model(source, amendments)
    folder = _results_folder(source, out, as_json)
    runner = task_runner(jobs, scheduler, None, search_settings_of(model))
    with progress_observer() as observer:
        result = observed_design(model, given_options, observer, runner)
    _save_and_print(result, folder, as_json)
    _exit_if_infeasible(result, as_json)


@click.command()
@click.argument("source", metavar="MODEL")
@out_flag(_FOLDER_SUFFIX)
@json_flag
@reading_flags
def analyze(source: str, out: Path | None, as_json: bool, amendments: "Amendments") -> None:
    """Analyse a model and check its limits, with no search.

    A variable takes its start value. With none, a size is largest and a parameter is mid-range.
    """
    from structopt import _api

    model = _api.as_model(source, amendments)
    folder = _results_folder(source, out, as_json)
    result = _api.analyze(model)
    _save_and_print(result, folder, as_json)
    _exit_if_infeasible(result, as_json)


def _results_folder(source: str, out: Path | None, as_json: bool) -> Path | None:
    from structopt._report.folder import FILE_NAMES

    return output_folder(source, out, as_json, _FOLDER_SUFFIX, FILE_NAMES)


def _save_and_print(result: "Result", folder: Path | None, as_json: bool) -> None:
    """The result is printed even if its files cannot be written, so that the design is not lost."""
    from structopt._report.folder import draw_results, save_design, written_back_in
    from structopt._result import data_of, model_of

    data, model = data_of(result), model_of(result)
    print_warnings(data["warnings"])
    try:
        if folder:
            print_warnings(save_design(data, model, folder))
            with _saying_how_to_finish(folder):
                work_is_saved()
                print_warnings(draw_results(data, model, folder))
    finally:
        _print_result(result, as_json)
    if folder:
        print_message("results", folder)
        if copy := written_back_in(folder):
            print_message("written back", copy)
    else:
        work_is_saved()


@contextmanager
def _saying_how_to_finish(folder: Path) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, OSError, MemoryError):
        print_message("results", f"the design is saved in {folder}. `structopt report` draws the rest.")
        raise


def _print_result(result: "Result", as_json: bool) -> None:
    if as_json:
        from structopt._io.json.writer import result_json
        from structopt._result import data_of

        click.echo(result_json(data_of(result), ascii_only=True), nl=False)
    else:
        from structopt._cli.summary import print_summary

        print_summary(result)


def _exit_if_infeasible(result: "Result", as_json: bool) -> None:
    """The summary says what fails. With `--json` there is no summary, so that goes to standard error."""
    from structopt._report.findings import findings
    from structopt._result import data_of

    if result.status == "feasible":
        return
    if as_json:
        for finding in findings(data_of(result)):
            print_message("infeasible", finding)
    sys.exit(EXIT_INFEASIBLE)
