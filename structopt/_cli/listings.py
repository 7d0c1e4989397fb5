"""The commands that describe the package itself: `models` and `schema`."""

import json

import click

# Wide enough for the longest name of a built-in model.
_NAME_WIDTH = 28


@click.command()
def models() -> None:
    """List the built-in models."""
    from structopt._analytic.problems import ANALYTIC_MODELS
    from structopt._io.builtin import builtin_models

    for name, path in builtin_models().items():
        # Only the title is needed, and loading every model would be slow.
        title = json.loads(path.read_bytes())["name"]
        click.echo(f"{name:<{_NAME_WIDTH}}{title}")
    for name, model in ANALYTIC_MODELS.items():
        click.echo(f"{name:<{_NAME_WIDTH}}{model.name} (analytic)")


@click.command()
def schema() -> None:
    """Print the JSON Schema of a model."""
    from structopt._model.model import Model

    document = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Model.model_json_schema()}
    # A model file may point to this schema with a key "$schema" of its own, which an editor must then accept.
    document["properties"]["$schema"] = {"type": "string", "description": "For editors; structopt passes over it."}
    click.echo(json.dumps(document, indent=2))
