"""The commands."""

import io
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from structopt import __version__
from structopt._errors import ModelError, refusal
from structopt._wording import printable

if TYPE_CHECKING:
    from structopt._model.model import Model
    from structopt._result import Result

INFEASIBLE, INVALID, INTERRUPTED = 1, 2, 130
_MOST_ERRORS_SHOWN = 200


def tell(kind: str, message: object) -> None:
    click.echo(f"{kind}: {printable(str(message))}", err=True)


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
        except KeyboardInterrupt:
            tell("error", "interrupted.")
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="structopt")
def main() -> None:
    """Find the lightest truss or frame that meets every limit.

    MODEL is a .json file, or the name of a built-in model. The exit status is 0 if every limit is met, 1 if one is
    not, and 2 for invalid input.
    """


_model = click.argument("source", metavar="MODEL")
_out = click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR", help="Folder for the results.  [default: <model>_results]"
)
_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON. Writes files only with --out.")


@main.command()
@_model
@click.option("--method", metavar="M", help="The search method.  [default: hybrid]")
@click.option("--seed", type=int, metavar="N", help="Fixes the result.  [default: 0]")
@click.option("--max-analyses", type=int, metavar="N", help="Stop after this many analyses.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop the search after this long.")
@click.option("--jobs", type=int, hidden=True)
@click.option("--scheduler", hidden=True)
@_out
@_json
def design(source: str, out: Path | None, as_json: bool, scheduler: str | None, **options: Any) -> None:
    """Find the lightest design that meets every limit.

    Ctrl-C ends the search, and reports the best design so far.
    """
    from structopt._api import observed_design
    from structopt._cli.progress import progress
    from structopt._model.checks.unsupported import not_supported

    if scheduler is not None:
        raise refusal("option scheduler", not_supported("parallel searches"))

    def search(model: "Model") -> "Result":
        with progress() as observer:
            return observed_design(model, options, observer)

    _run(search, source, out, as_json)


@main.command()
@_model
@_out
@_json
def analyze(source: str, out: Path | None, as_json: bool) -> None:
    """Analyse a model and check its limits, with no search.

    A variable takes its start value, or else its largest.
    """
    from structopt import _api

    _run(_api.analyze, source, out, as_json)


def _run(job: Callable[["Model"], "Result"], source: str, out: Path | None, as_json: bool) -> None:
    from structopt._files.json_writer import result_json
    from structopt._files.reading import find_model, load_model
    from structopt._files.results import check_folder
    from structopt._result import data_of

    model = load_model(source)
    folder = out or (None if as_json else Path(f"{Path(source).stem}_results"))
    if folder:
        check_folder(folder, find_model(source))
    result = job(model)
    data = data_of(result)
    for warning in data["warnings"]:
        tell("warning", warning)
    try:
        if folder:
            result.save(folder)
    except OSError as error:
        raise refusal(error.filename, f"could not be written: {error.strerror}.") from None
    finally:
        # Whatever became of the files, the design is not lost.
        if as_json:
            click.echo(result_json(data, ascii_only=True), nl=False)
        else:
            from structopt._cli.summary import print_summary

            print_summary(data, result.model)
    if folder:
        tell("results", folder)
    if result.status != "feasible":
        if as_json:
            from structopt._wording import findings

            for finding in findings(data):
                tell("infeasible", finding)
        sys.exit(INFEASIBLE)


@main.command()
@_model
def check(source: str) -> None:
    """List every input error, and look for mechanisms."""
    from structopt._files.reading import load_model
    from structopt._sizing.run import warnings_of
    from structopt._sizing.setup import set_up

    model = load_model(source)
    setup = set_up(model)
    for warning in warnings_of(setup):
        tell("warning", warning)
    counts = {
        "node": len(model.nodes),
        "element": len(model.elements),
        "variable": len(setup.groups.lower),
        "case": len(setup.layout.numbers["cases"]),
        "limit": len(model.limits),
    }
    contents = ", ".join(f"{count} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    kind = "space" if setup.layout.structure.space else "plane"
    click.echo(f"{printable(source)} is a valid {kind} model: {contents}.")


@main.command()
def models() -> None:
    """List the built-in models."""
    from structopt._files.builtin import builtin_models

    for name, path in builtin_models().items():
        click.echo(f"{name:<28}{json.loads(path.read_bytes())['name']}")


@main.command()
def schema() -> None:
    """Print the JSON Schema of a model."""
    from structopt._model.model import Model

    document = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Model.model_json_schema()}
    document["properties"]["$schema"] = {"type": "string", "description": "For editors; structopt passes over it."}
    click.echo(json.dumps(document, indent=2))
