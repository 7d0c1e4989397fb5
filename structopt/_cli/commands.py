"""The commands."""

import io
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from structopt._cli.common import (
    INFEASIBLE,
    INTERRUPTED,
    INVALID,
    METHOD_NAMES,
    json_option,
    load_engine,
    model_argument,
    out_option,
    search_options,
    tell,
)
from structopt._cli.files import convert, template
from structopt._cli.profiles import profiles
from structopt._cli.study import study
from structopt._errors import ModelError, refusal
from structopt._version import __version__
from structopt._wording import printable

if TYPE_CHECKING:
    from structopt._api import AnyModel
    from structopt._result import Result

_MOST_ERRORS_SHOWN = 200


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except ModelError as error:
            for problem in error.problems[:_MOST_ERRORS_SHOWN]:
                tell("error", problem)
            if len(error.problems) > _MOST_ERRORS_SHOWN:
                tell("error", f"and {len(error.problems) - _MOST_ERRORS_SHOWN} more.")
            ctx.exit(INVALID)
        except OSError as error:
            if error.filename is None:
                raise
            tell("error", f"{error.filename}: could not be written: {error.strerror}.")
            ctx.exit(INVALID)
        except KeyboardInterrupt:
            tell("error", "interrupted.")
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="structopt")
def main() -> None:
    """Find the lightest truss or frame that meets every limit.

    MODEL is a .json or .xlsx file, or the name of a built-in model. The exit status is 0 if every limit is met,
    1 if one is not, and 2 for invalid input.
    """


@main.command()
@model_argument
@click.option("--method", metavar="M", help=f"{METHOD_NAMES}.  [default: hybrid]")
@out_option("results")
@json_option
@search_options
def design(
    source: str, out: Path | None, as_json: bool, jobs: int | None, scheduler: str | None, **options: Any
) -> None:
    """Find the lightest design that meets every limit.

    Ctrl-C ends the search, and reports the best design so far.
    """
    load_engine()
    from structopt._api import observed_design, runner_of
    from structopt._cli.progress import progress

    def search(model: "AnyModel") -> "Result":
        with progress() as observer:
            return observed_design(model, options, observer, runner_of(model, jobs, scheduler))

    _run(search, source, out, as_json)


for _command in (convert, profiles, study, template):
    main.add_command(_command)


@main.command()
@model_argument
@out_option("results")
@json_option
def analyze(source: str, out: Path | None, as_json: bool) -> None:
    """Analyse a model and check its limits, with no search.

    A variable takes its start value. With none, a size is largest and a parameter is mid-range.
    """
    load_engine()
    from structopt import _api

    _run(_api.analyze, source, out, as_json)


def _run(job: Callable[["AnyModel"], "Result"], source: str, out: Path | None, as_json: bool) -> None:
    from structopt._api import as_model
    from structopt._io.json_writer import result_json
    from structopt._io.writing import check_folder
    from structopt._report.folder import FILE_NAMES
    from structopt._result import data_of, save

    model = as_model(source)
    folder = out or (None if as_json else Path(f"{Path(source).stem}_results"))
    if folder:
        check_folder(folder, Path(source), FILE_NAMES)
    result = job(model)
    data = data_of(result)
    for warning in data["warnings"]:
        tell("warning", warning)
    try:
        for warning in save(result, folder) if folder else ():
            tell("warning", warning)
    finally:
        # Whatever became of the files, the design is not lost.
        if as_json:
            click.echo(result_json(data, ascii_only=True), nl=False)
        else:
            from structopt._cli.summary import print_summary

            print_summary(result)
    if folder:
        tell("results", folder)
    if result.status != "feasible":
        if as_json:
            from structopt._wording import findings

            for finding in findings(data):
                tell("infeasible", finding)
        sys.exit(INFEASIBLE)


@main.command()
@model_argument
def check(source: str) -> None:
    """List every input error, and look for mechanisms."""
    from structopt._api import as_model
    from structopt._design.run import warnings_of
    from structopt._design.setup import set_up
    from structopt._model.model import Model

    model = as_model(source)
    if not isinstance(model, Model):
        click.echo(f"{source} is a valid analytic model: {len(model.bounds)} variables.")
        return
    setup = set_up(model)
    for warning in warnings_of(setup):
        tell("warning", warning)
    counts = {
        "node": len(model.nodes),
        "element": len(model.elements),
        "variable": len(setup.groups.lower)
        + len(setup.shape.names)
        - sum(len(one.variables) - 1 for one in setup.groups.choices),
        "case": len(setup.context.row_numbers["cases"]),
        "limit": len(model.limits),
    }
    contents = ", ".join(f"{count} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    kind = "space" if setup.context.structure.is_space else "plane"
    click.echo(f"{printable(source)} is a valid {kind} model: {contents}.")


@main.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def report(folder: Path) -> None:
    """Redraw the report, the pictures and the workbook from a folder of results."""
    from structopt._report.folder import redraw
    from structopt._report.stored import read_results

    data, model = read_results(folder)
    warnings = redraw(data, model, folder)
    for warning in warnings:
        tell("warning", warning)
    if not (folder / "report.html").is_file():
        raise refusal(folder, "the report could not be written.")
    tell("report", folder / "report.html")
    if data["status"] != "feasible":
        sys.exit(INFEASIBLE)


@main.command()
def models() -> None:
    """List the built-in models."""
    from structopt._analytic.problems import ANALYTIC_MODELS
    from structopt._io.builtin import builtin_models

    for name, path in builtin_models().items():
        click.echo(f"{name:<28}{json.loads(path.read_bytes())['name']}")
    for name, model in ANALYTIC_MODELS.items():
        click.echo(f"{name:<28}{model.name} (analytic)")


@main.command()
def schema() -> None:
    """Print the JSON Schema of a model."""
    from structopt._model.model import Model

    document = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Model.model_json_schema()}
    document["properties"]["$schema"] = {"type": "string", "description": "For editors; structopt passes over it."}
    click.echo(json.dumps(document, indent=2))
