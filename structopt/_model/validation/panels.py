"""Each panel is a flat, simple outline in a space model. Whether anything carries it shows when it is set up."""

from collections.abc import Iterator

import numpy as np

from structopt._errors import IS_PLANE, Fault, quoted
from structopt._model.partial import PartialModel
from structopt._panels.outline import MAX_TOLERANCE, Outline, PanelError
from structopt._schema.panels import Panel
from structopt._schema.settings import METERS, Units

# Checking an outline takes time as the square of this.
MAX_CORNERS = 500


def check_panels(model: PartialModel) -> Iterator[Fault]:
    for index, panel in model.panels.items():
        if not model.is_space:
            message = f"{IS_PLANE}, and a panel needs a space model. Give its load along the elements."
            yield Fault(("panels", index), message)
            continue
        try:
            _check_corners(panel)
            if all(node in model.coordinates for node in panel.nodes):
                _check_outline(panel, model)
        except PanelError as error:
            yield error.fault(index)


def _check_corners(panel: Panel) -> None:
    if len(panel.nodes) < 3:
        raise PanelError("nodes", "needs at least three corners.")
    if len(panel.nodes) > MAX_CORNERS:
        raise PanelError("nodes", f"has {len(panel.nodes):,} corners. The limit is {MAX_CORNERS}.")
    repeated = [node for place, node in enumerate(panel.nodes) if node in panel.nodes[:place]]
    if repeated:
        raise PanelError("nodes", f"has node {quoted(repeated[0])} twice. List each corner once: the outline closes.")
    if panel.sections == ():
        raise PanelError("sections", "has no sections to carry it. Name some, or leave the column out.")


def _check_outline(panel: Panel, model: PartialModel) -> None:
    units = model.settings.get("units")
    # Units that have not been read yet give no limit, and the panel is checked again when it is set up.
    max_tolerance = MAX_TOLERANCE / METERS[units.length] if isinstance(units, Units) else np.inf
    shapes = [model.coordinates, model.other_coordinates()] if model.parameters else [model.coordinates]
    corners = np.array([[coordinates[node] for node in panel.nodes] for coordinates in shapes])
    try:
        for points in corners:
            outline = Outline(points, max_tolerance)
            outline.check(panel.nodes)
            if panel.span != "both":
                outline.span_direction("xyz".index(panel.span))
    except PanelError as error:
        if (corners == corners[0]).all():
            raise
        raise error.in_some_shapes() from None
