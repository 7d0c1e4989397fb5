"""Views that are alike but for their place, so that one drawing can stand for them all."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._formatting import join_words
from structopt._report.views import View, tolerance_of

_MAX_PLACES_NAMED = 8


@dataclass(frozen=True, eq=False)
class Typical:
    """One view or more. The first is drawn.

    Attributes:
        twins: (views, elements) in each view, the elements that are shown. Those of a column are alike.
    """

    views: list[View]
    twins: Index

    @classmethod
    def alone(cls, view: View) -> "Typical":
        return cls([view], view.elements[None])

    @property
    def view(self) -> View:
        return self.views[0]

    @property
    def title(self) -> str:
        if len(self.views) == 1:
            return self.view.title
        places = [view.place for view in self.views]
        if len(places) > _MAX_PLACES_NAMED:
            places[_MAX_PLACES_NAMED - 2 : -1] = [f"{len(places) - _MAX_PLACES_NAMED + 1} more"]
        return f"{self.view.heading} {join_words(places)} (typical)"


def typical_views(curves: Curves, shown: list[tuple[View, Index]]) -> list[Typical]:
    """`shown` has each view with those of its elements that must be alike: in place, section, axes and hinges."""
    tolerance = tolerance_of(curves)
    alike: dict[tuple[str, bytes], list[tuple[View, Index]]] = {}
    for view, elements in shown:
        features = _features(curves, view, elements, tolerance)
        order = np.lexsort(features.T)
        key = (view.title if view.kind == "general" else view.heading, features[order].tobytes())
        alike.setdefault(key, []).append((view, elements[order]))
    return [Typical([view for view, _ in one], np.array([twins for _, twins in one])) for one in alike.values()]


def _features(curves: Curves, view: View, elements: Index, tolerance: float) -> Array:
    """(elements, features), as whole numbers."""
    structure = curves.structure
    ends = view.project(structure.end_points[elements])
    # The height counts in an elevation, and the place in a plan. Frames at different bearings have no common origin.
    if view.kind != "plan":
        ends[..., 0] -= ends[..., 0].min()
    places = np.rint(ends / tolerance)
    is_frame = structure.is_frame[elements]
    run, rise = (places[:, 1] - places[:, 0]).T
    is_reversed_bar = ~is_frame & ((run < 0) | ((run == 0) & (rise < 0)))
    places[is_reversed_bar] = places[is_reversed_bar, ::-1]

    view_axes = np.vstack([view.projection, np.cross(*view.projection)])
    axes = np.rint(100 * curves.diagram_axes[elements, 1] @ view_axes.T) * is_frame[:, None]
    hinges = structure.is_pinned[elements] & is_frame[:, None]
    held = np.column_stack([structure.fixed, structure.springs > 0]) @ (1 << np.arange(12))
    supports = np.sort(held[structure.ends[elements]])
    columns = [places.reshape(-1, 4), structure.end_sections[elements], is_frame, axes, hinges, supports]
    return np.column_stack(columns).astype(np.int64)
