"""The elements whose upper flanges are held by panels."""

from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import Array, Mask
from structopt._fem.structure import Structure
from structopt._panels.carriers import find_carriers
from structopt._panels.layout import panel_layouts
from structopt._panels.outline import PanelError
from structopt._panels.pieces import Cuts, Pieces, joined

if TYPE_CHECKING:
    from structopt._model.model import Model

# A panel is stiff only in its plane, so it holds a flange only if the web is within 30° of its normal.
_MIN_WEB_COSINE = np.cos(np.radians(30))
# A web that leans over 60° from the vertical has no upper flange for a panel to lie on.
_MIN_WEB_RISE = 0.5
_WHOLE = 1 - 1e-6


def held_by_panels(model: "Model", structure: Structure, web_axes: Array) -> Mask:
    """(elements,): the beams that carry panels with `restrains` along all their length. `web_axes` are local y."""
    has_upper_flange = structure.is_frame & (np.abs(web_axes[:, structure.up.axis]) > _MIN_WEB_RISE)
    groups = []
    for panel in panel_layouts(model, structure).values():
        if panel.row.restrains:
            try:
                outline = panel.outline(structure.coordinates)
                carriers = find_carriers(panel, outline, structure)
            except PanelError:
                continue  # it has no load, and the first shape collapses it
            faces_panel = np.abs(web_axes[carriers.element] @ outline.axes[2]) >= _MIN_WEB_COSINE
            element, extent, _ = carriers.select(faces_panel & has_upper_flange[carriers.element])
            groups.append(Pieces(element, extent, np.ones((len(element), 2, 1))))
    if not groups:
        return np.zeros(len(web_axes), dtype=bool)
    lengths = joined(groups)
    # Several panels may each cover a part of an element, or the same part.
    covering = lengths.projected_on(Cuts.at(lengths.element, lengths.extent))
    covered = np.diff(covering.extent)[:, 0] * covering.lumps.any(axis=(1, 2))
    is_held: Mask = np.bincount(covering.element, covered, minlength=len(web_axes)) >= _WHOLE
    return is_held
