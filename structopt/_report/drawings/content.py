"""Which drawings the page has. This gathers what templates/drawings.html lays out."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._arrays import Index, Mask
from structopt._design.curves import Curves
from structopt._fem.structure import AXIAL
from structopt._formatting import counted, join_some
from structopt._model.model import case_table_of
from structopt._report.code_checks import code_checks_of
from structopt._report.drawings.diagrams import Forces, axial_drawing, bending_drawing, force_numbers
from structopt._report.drawings.envelope import EnvelopeCases, envelope_cases, envelope_of
from structopt._report.drawings.scene import Drawing
from structopt._report.drawings.sizes import MAX_LINES, Catalog, sizes_drawing
from structopt._report.drawings.typical import Typical, typical_views
from structopt._report.members import MemberRow
from structopt._report.views import View, views_of

# With more views, those that are alike are drawn once.
MAX_SEPARATE_VIEWS = 16
# These keep the page quick to write and small enough to send. The views with the most used members are kept.
MAX_SIZE_DRAWINGS = 24
MAX_ENVELOPE_DRAWINGS = 30
MAX_BYTES = 2_400_000
# The rest of the page is large too, for a model with this many elements.
MAX_BYTES_OF_HUGE = 900_000
HUGE_ELEMENTS = 10_000
_SHARE_OF_SIZES = 0.62
# With more frame elements in a view, their diagrams could not be told apart.
MAX_DIAGRAMS = 1200
# The least that an element adds to a drawing.
_LINE_BYTES = 12
# A force below this share of the greatest in its view is rounding.
_NOISE = 1e-7
# Bending about the axis that no view shows gets a drawing if it reaches these shares: of the member's other moment,
# and of the greatest in the view.
_MIN_SHARE_OF_MEMBER = 0.1
_MIN_SHARE_OF_VIEW = 0.02
_MAX_NAMED = 8


def drawings_content(result: dict[str, Any], curves: Curves, members: list[MemberRow]) -> dict[str, Any]:
    catalog = Catalog(result, curves, members)
    views = views_of(curves)
    if len(views) <= MAX_SEPARATE_VIEWS:
        typicals = [Typical.alone(view) for view in views]
    else:
        typicals = typical_views(curves, [(view, view.elements) for view in views])
    max_bytes = MAX_BYTES_OF_HUGE if len(curves.area) >= HUGE_ELEMENTS else MAX_BYTES
    sizes = _Selection(curves, typicals, MAX_SIZE_DRAWINGS, _SHARE_OF_SIZES * max_bytes)
    for typical in sizes.while_there_is_room(catalog):
        sizes.add(typical, [sizes_drawing(curves, catalog, typical)])

    cases = envelope_cases(curves)
    shown = _shown_with_forces(curves, views) if cases.stable else []
    is_covered = _axes_shown(curves, shown)
    alike = typical_views(curves, shown)
    envelopes = _Selection(curves, alike, MAX_ENVELOPE_DRAWINGS, max_bytes - sizes.size)
    for typical in envelopes.while_there_is_room(catalog):
        forces = Forces(curves, catalog, typical, cases.stable, envelope_of(curves, cases.stable, typical.twins))
        envelopes.add(typical, list(_envelope_drawings(forces, is_covered)))

    is_frame = curves.structure.is_frame
    too_many = [view.title for view, elements in shown if is_frame[elements].sum() > MAX_DIAGRAMS]
    size_drawings = sizes.drawings()
    overall = [view for view in views if view.kind == "overall"]
    return {
        "sizes": size_drawings,
        "key": _key_of([drawing for drawing in size_drawings if not drawing.has_room_for_key]),
        "sizes_left_out": sizes.left_out(),
        "all_overall": len(overall) == len(views),
        "some_overall": bool(overall),
        "envelopes": envelopes.drawings(),
        "envelopes_left_out": envelopes.left_out(),
        "too_many_diagrams": join_some(too_many, _MAX_NAMED),
        "some_typical": any(len(typical.views) > 1 for typical in alike),
        "cases": _cases_in_words(curves, cases),
        "unstable": join_some(cases.unstable, _MAX_NAMED),
        "order": "second" if curves.structure.second_order else "first",
        "code_differs": bool(code_checks_of(result)),
        "has_frames": curves.has_frames,
        "is_space": curves.structure.is_space,
    }


class _Selection:
    """The drawings of as many views as there is room for."""

    def __init__(self, curves: Curves, typicals: list[Typical], max_count: int, max_bytes: float) -> None:
        self._typicals = [part for typical in typicals for part in typical.parts(curves)]
        self._max_count = max_count
        self._max_bytes = max_bytes
        self._drawn: dict[Typical, list[Drawing]] = {}
        self.size = 0

    def while_there_is_room(self, catalog: Catalog) -> Iterator[Typical]:
        """Those with the most used members first. The caller adds the drawings of each."""
        for typical in sorted(self._typicals, key=lambda typical: -catalog.rank(typical.twins).max()):
            count = sum(map(len, self._drawn.values()))
            least_size = _LINE_BYTES * min(len(typical.view.elements), MAX_LINES)
            if count >= self._max_count or self.size + least_size > self._max_bytes:
                return
            yield typical

    def add(self, typical: Typical, drawings: list[Drawing]) -> None:
        size = sum(drawing.sheet.size for drawing in drawings)
        if self._drawn and self.size + size > self._max_bytes:
            self._max_count = 0
            return
        self._drawn[typical] = drawings
        self.size += size

    def drawings(self) -> list[Drawing]:
        return [drawing for typical in self._typicals for drawing in self._drawn.get(typical, ())]

    def left_out(self) -> str:
        return join_some([typical.title for typical in self._typicals if typical not in self._drawn], _MAX_NAMED)


def _key_of(drawings: list[Drawing]) -> list[tuple[str, str]]:
    """The marks of them all, in order."""
    return sorted({entry for drawing in drawings for entry in drawing.key}, key=lambda entry: (len(entry[0]), entry))


def _shown_with_forces(curves: Curves, views: list[View]) -> list[tuple[View, Index]]:
    """Each view with the elements that get an envelope on it. A plan leaves out those that an elevation has."""
    if all(view.kind == "overall" for view in views):
        clearest = max(views, key=lambda view: _count_apart(curves, view))
        return [(clearest, clearest.elements)]
    in_elevations = np.zeros(len(curves.utilization), dtype=bool)
    for view in views:
        in_elevations[view.elements] |= view.kind in ("elevation", "face")
    shown = [
        (view, view.elements[~in_elevations[view.elements]] if view.kind in ("plan", "roof") else view.elements)
        for view in views
    ]
    return [(view, elements) for view, elements in shown if len(elements)]


def _count_apart(curves: Curves, view: View) -> int:
    """The number of elements that are neither seen end on nor hidden behind another."""
    ends = view.project(curves.structure.end_points[view.elements])
    places = np.rint(1000 * ends / np.ptp(ends.reshape(-1, 2), axis=0).max(initial=1e-300)) @ [1, 1j]
    places = np.sort(places[places[:, 0] != places[:, 1]])
    return len(np.unique(places, axis=0))


def _is_minor(curves: Curves, view: View, elements: Index) -> Mask:
    """Whether it is about its minor axis that each bends in an elevation's plane, or up and down in a plan."""
    if view.kind == "overall":
        return np.zeros(len(elements), dtype=bool)
    major, minor = np.abs(curves.diagram_axes[elements, 1:] @ np.cross(*view.projection)).T
    is_minor: Mask = minor > major + 1e-6 if view.kind in ("plan", "roof") else major > minor + 1e-6
    return is_minor


def _axes_shown(curves: Curves, shown: list[tuple[View, Index]]) -> Mask:
    """(elements, 2): whether a view has its major moment, and its minor. A plane model has no other."""
    is_covered = np.full((len(curves.utilization), 2), not curves.structure.is_space)
    for view, elements in shown:
        is_covered[elements, _is_minor(curves, view, elements).astype(np.intp)] = True
    return is_covered


def _envelope_drawings(forces: Forces, is_covered: Mask) -> Iterator[Drawing]:
    """Of each quantity that is not zero."""
    curves, envelope, elements = forces.curves, forces.envelope, forces.elements
    view = forces.typical.view
    is_frame = curves.structure.is_frame[elements]
    axial = envelope.magnitudes(AXIAL)
    noise = _NOISE * axial.max()
    if 0 < is_frame.sum() <= MAX_DIAGRAMS:
        is_minor = _is_minor(curves, view, elements)
        length = curves.elements.length[elements].max()
        moment = is_frame * envelope.magnitudes(force_numbers("moment", is_minor))
        other = is_frame * envelope.magnitudes(force_numbers("moment", ~is_minor))
        shear = is_frame * envelope.magnitudes(force_numbers("shear", is_minor))
        noise = max(noise, _NOISE * max(moment.max(), other.max()) / length)
        if moment.max() > noise * length:
            yield bending_drawing(forces, "moment", "bending moment", is_minor, is_frame)
        if shear.max() > noise:
            yield bending_drawing(forces, "shear", "shear", is_minor, is_frame)
        is_unshown = is_frame & ~is_covered[forces.typical.twins, (~is_minor).astype(np.intp)].all(axis=0)
        least = max(_MIN_SHARE_OF_VIEW * moment.max(), noise * length)
        matters = other > np.maximum(_MIN_SHARE_OF_MEMBER * moment, least)
        if (is_unshown & matters).any():
            yield bending_drawing(forces, "moment", "moment about the other axis", ~is_minor, is_unshown)
    if axial.max() > noise:
        yield axial_drawing(forces)


def _cases_in_words(curves: Curves, cases: EnvelopeCases) -> str:
    names = cases.stable + cases.unstable
    combinations = case_table_of(curves.model).combinations
    noun = "combination" if all(name in combinations for name in names) else "case"
    words = f"the {counted(len(names), noun)}" if len(names) > 1 else f"the {noun}"
    words += " checked for strength" * cases.are_checked
    return f"{words} ({'; '.join(names)})" if len(names) <= _MAX_NAMED else words
