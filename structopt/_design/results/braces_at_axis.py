"""In space: whether a beam would stand if its braces held only its axis, which is all that the model shows.

Such a brace leaves the section free to twist. The beam can then twist in one long wave while it snakes between the
braces, at as little as two thirds of the moment that a bay with fork ends would take.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.results.elastic_beams import ElasticBeams
from structopt._limits.code.layout import Layout
from structopt._limits.core.context import CheckContext

# The middles of equal cells of a load segment, at which the energy is summed.
_CELLS = 16
_MIDDLES = (np.arange(_CELLS) + 0.5) / _CELLS
# Sine waves of twist, besides one for each brace.
_WAVES = 6
# Buckling costs no resistance below this share of the elastic buckling load: a slenderness of 0.4.
_PLATEAU = 0.16


class _Cells(NamedTuple):
    """Short lengths of a run. The forces are (cells, cases), and the others (cells,)."""

    distance: Array
    length: Array
    element: Index
    moment: Array
    compression: Array

    def between(self, start: float, end: float) -> "_Cells":
        is_inside = (start < self.distance) & (self.distance < end)
        return _Cells(*(column[is_inside] for column in self))


class BracesAtAxis:
    """`layout` is without the braces, so that each run passes through them."""

    def __init__(self, context: CheckContext, layout: Layout, beams: ElasticBeams, cases: Index, load_factor: float):
        self._context = context
        self._layout = layout
        self._beams = beams
        self._cases = cases
        self._load_factor = load_factor
        self._lengths = layout.runs.lengths(context.lengths)

    def weakening(self, ends: Index) -> float:
        """The most by which a run's utilization rises if the braces at these ends of elements hold only its axis."""
        element = ends[0] // 2
        if self._layout.free_ends[element].any():
            return np.inf
        length = float(self._lengths.member[element])
        braces = np.unique(np.round(self._lengths.extent.ravel()[ends] / length, 9)) * length
        cells = self._cells(self._layout.runs.all_elements_of(ends[:1] // 2))
        marks = np.unique([0, *braces, length])
        at_axis = self._buckling_share(cells, marks)
        with_forks = np.max([self._buckling_share(cells.between(*bay), np.array(bay)) for bay in pairwise(marks)], 0)
        matters = self._load_factor * at_axis > _PLATEAU
        return float(np.max(at_axis[matters] / with_forks[matters], initial=1))

    def _cells(self, elements: Index) -> _Cells:
        segments = self._context.loading.load_segments
        _, segment = segments.of(elements)
        element = segments.element[segment]
        share = (segments.end - segments.start)[segment, None]
        stations = segments.start[segment, None] + share * _MIDDLES
        start, end = self._lengths.extent[element].T[..., None]
        moment = self._beams.moments(segment, stations, self._cases) * self._beams.sagging_signs(element)[:, None, None]
        compression = np.maximum(-self._beams.axial_forces(segment, stations, self._cases), 0)
        return _Cells(
            distance=(start + (end - start) * stations).ravel(),
            length=(np.abs(end - start) * share / _CELLS).repeat(_CELLS),
            element=element.repeat(_CELLS),
            moment=moment.reshape(-1, len(self._cases)),
            compression=compression.reshape(-1, len(self._cases)),
        )

    def _buckling_share(self, cells: _Cells, marks: Array) -> Array:
        """(cases,): the load over the buckling load, with forks at the outer marks and braces at the others.

        It is by Ritz's method. The shares of the moment and of the compression are added, which is on the safe side.
        """
        beams = self._beams
        wave = np.arange(1, len(marks) - 1 + _WAVES) * np.pi / (marks[-1] - marks[0])
        angle = np.outer(cells.distance - marks[0], wave)
        twist, rate, curvature = np.sin(angle), wave * np.cos(angle), wave**2 * np.sin(angle)

        def energy(rigidity: Array, strain: Array) -> Array:
            matrix: Array = (strain.T * (rigidity * cells.length)[..., None, :]) @ strain
            return matrix

        stiffness = energy(beams.torsion[cells.element], rate) + energy(beams.warping[cells.element], curvature)
        inverse_root = np.linalg.inv(np.linalg.cholesky(stiffness))

        def greatest(load: Array) -> Array:
            eigenvalue: Array = np.linalg.eigvalsh(inverse_root @ load @ inverse_root.T)[:, -1]
            return eigenvalue.clip(min=0)

        # Twist turns the moment onto the weak axis. The braces cancel as much of that as is linear between them.
        weight = np.sqrt(cells.length / beams.bending[cells.element])[:, None]
        turned = cells.moment.T[..., None] * weight * twist
        if len(marks) > 2:
            hats = np.array([np.interp(cells.distance, marks, peak) for peak in np.eye(len(marks))[1:-1]]).T
            cancelled, _ = np.linalg.qr(weight * hats)
            turned = turned - cancelled @ (cancelled.T @ turned)
        of_moment = np.sqrt(greatest(turned.swapaxes(1, 2) @ turned))
        of_compression = greatest(energy(cells.compression.T * beams.polar_radius_squared[cells.element], rate))
        share: Array = of_moment + of_compression
        return share
