"""Views that are alike but for their place, so that one drawing can stand for them all."""

import math
from dataclasses import dataclass, replace

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._formatting import join_words
from structopt._report.views import View, tolerance_of

_MAX_PLACES_NAMED = 8
# A view is cut into parts if it is this many times as long as it is wide, and longer than so many usual elements.
_MIN_SLENDERNESS = 4
_ELEMENTS_IN_A_PART = 8
_MAX_PARTS = 4


@dataclass(frozen=True, eq=False)
class Typical:
    """One view or more. The first is drawn.

    Attributes:
        twins: (views, elements) in each view, the elements that are shown. Those of a column are alike.
        part: Such as ", part 1 of 2", if that is all that is shown.
    """

    views: list[View]
    twins: Index
    part: str = ""

    @classmethod
    def alone(cls, view: View) -> "Typical":
        return cls([view], view.elements[None])

    @property
    def view(self) -> View:
        return self.views[0]

    @property
    def title(self) -> str:
        if len(self.views) == 1:
            return self.view.title + self.part
        places = [view.place for view in self.views]
        if len(places) > _MAX_PLACES_NAMED:
            places[_MAX_PLACES_NAMED - 2 : -1] = [f"{len(places) - _MAX_PLACES_NAMED + 1} more"]
        return f"{self.view.heading} {join_words(places)} (typical){self.part}"

    def parts(self, curves: Curves) -> list["Typical"]:
        """A mast or a long truss in lengths that have room for their labels, from the left or from the foot."""
        view = self.view
        ends = view.project(curves.structure.end_points)
        points = ends[view.elements].reshape(-1, 2)
        extent = np.ptp(points, axis=0)
        usual_length = np.median(curves.elements.length[view.elements])
        count = min(math.ceil(extent.max() / usual_length / _ELEMENTS_IN_A_PART), _MAX_PARTS)
        # A beam is best seen whole, however many elements it has.
        is_lattice = len(view.elements) > 1.5 * len(np.unique(curves.structure.ends[view.elements]))
        if count < 2 or extent.max() < _MIN_SLENDERNESS * extent.min() or not is_lattice:
            return [self]
        along = ends[..., extent.argmax()]
        places = np.unique(along[view.elements])
        even = np.linspace(places[0], places[-1], count + 1)[1:-1]
        cuts = places[np.abs(places - even[:, None]).argmin(axis=1)] + tolerance_of(curves)
        part_of = np.searchsorted(cuts, along.mean(axis=1))
        numbers = np.unique(part_of[self.twins[0]]).tolist()
        return [
            Typical(
                [replace(view, elements=view.elements[part_of[view.elements] == number]), *self.views[1:]],
                self.twins[:, part_of[self.twins[0]] == number],
                f", part {index} of {len(numbers)}" * (len(numbers) > 1),
            )
            for index, number in enumerate(numbers, start=1)
        ]


def typical_views(curves: Curves, shown: list[tuple[View, Index]]) -> list[Typical]:
    """`shown` has each view with those of its elements that must be alike: in place, section, axes and hinges."""
    tolerance = tolerance_of(curves)
    alike: dict[tuple[str, bytes], list[tuple[View, Index]]] = {}
    for view, elements in shown:
        features = _features(curves, view, elements, tolerance)
        order = np.lexsort(features.T)
        key = (view.title if view.kind == "overall" else view.heading, features[order].tobytes())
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
