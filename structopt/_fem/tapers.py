"""Elements whose section changes along them.

Their modes are no longer orthogonal, so the flexibility F = ∫ pᵀ c p dx of the force patterns p is a full matrix. It is
integrated from the compliances c at Gauss stations. The patterns are in equilibrium whatever the section, so one
element gives exact forces and end displacements in first order.

The weight per length is that of the element's own section, plus a straight line over each of its three pieces. Each
line has the same resultant as the true weight.
"""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander

from structopt._arrays import Array, Index, times_each
from structopt._fem.elements import Elements
from structopt._fem.polynomials import evaluate, gauss_rule
from structopt._fem.segments import LoadSegments
from structopt._fem.structure import COMPLIANCES, WEIGHT, Structure

PIECE_COUNT = 3
# Enough to integrate the product of two patterns exactly.
_POINTS_PER_PIECE = 9
# The weight that a taper adds is given at the start and the end of each piece.
ADDED_WEIGHT_COUNT = 2 * PIECE_COUNT


def taper_stations(cuts: Array) -> tuple[Array, Array]:
    """(tapers, stations) twice: the Gauss stations of the pieces between these cuts, and their weights."""
    points, weights = gauss_rule(_POINTS_PER_PIECE)
    width = np.diff(cuts)[..., None]
    stations = cuts[:, :-1, None] + width * points
    return stations.reshape(len(cuts), -1), (width * weights).reshape(len(cuts), -1)


def added_weights(structure: Structure, section_constants: Array) -> Array:
    """(..., tapers, 6): the weight per length beyond that of the element's own section, at both ends of each piece."""
    assert structure.tapers is not None
    own = section_constants[..., structure.section[structure.tapers.element], WEIGHT]
    added = section_constants[..., structure.tapers.rows, WEIGHT] - own[..., None]
    by_piece = added.reshape(*own.shape, PIECE_COUNT, _POINTS_PER_PIECE)
    at_ends: Array = by_piece @ _best_line()
    return at_ends.reshape(*own.shape, ADDED_WEIGHT_COUNT)


@cache
def _best_line() -> Array:
    """(points, 2): from the values at a piece's stations to the ends of the line that fits them by least squares."""
    points, weights = gauss_rule(_POINTS_PER_PIECE)
    to_ends: Array = weights[:, None] * np.column_stack([4 - 6 * points, 6 * points - 2])
    return to_ends


def added_weight_shapes(structure: Structure, segments: LoadSegments) -> Array:
    """(segments, 6, 2 coefficients): the weight per length a + b ξ, for a unit of each of the `added_weights`."""
    tapers = structure.tapers
    assert tapers is not None
    taper, segment = segments.of(tapers.element)
    piece = _piece_of(tapers.cuts[taper], segments, segment)
    start = tapers.cuts[taper, piece]
    end = tapers.cuts[taper, piece + 1]
    shapes = np.zeros((len(segments.element), PIECE_COUNT, 2, 2))
    shapes[segment, piece, 0] = np.column_stack([end, -np.ones_like(end)]) / (end - start)[:, None]
    shapes[segment, piece, 1] = np.column_stack([-start, np.ones_like(end)]) / (end - start)[:, None]
    return shapes.reshape(-1, ADDED_WEIGHT_COUNT, 2)


def at_stations(structure: Structure, segments: LoadSegments, diagrams: Array) -> Array:
    """(tapers, columns, 6 forces, stations): diagrams (segments, columns, 6, coefficients) at the Gauss stations.

    They are first projected onto polynomials over each piece, so that a kink under a load is integrated truly.
    """
    tapers = structure.tapers
    assert tapers is not None
    taper, segment = segments.of(tapers.element)
    piece = _piece_of(tapers.cuts[taper], segments, segment)
    points, weights = gauss_rule(_POINTS_PER_PIECE)
    width = (segments.end - segments.start)[segment, None]
    stations = segments.start[segment, None] + width * points
    piece_start = tapers.cuts[taper, piece, None]
    piece_width = tapers.cuts[taper, piece + 1, None] - piece_start

    degree = _POINTS_PER_PIECE - 1
    in_segment = legvander(2 * (stations - piece_start) / piece_width - 1, degree)
    from_legendre = (legvander(2 * points - 1, degree) * (2 * np.arange(degree + 1) + 1)).T
    projection = (weights * width / piece_width)[..., None] * in_segment @ from_legendre
    of_segments = evaluate(diagrams[segment], stations[:, None, None]) @ projection[:, None]
    by_piece = np.add.reduceat(of_segments, np.flatnonzero(np.diff(taper * PIECE_COUNT + piece, prepend=-1)))
    by_piece = by_piece.reshape(len(tapers.element), PIECE_COUNT, *of_segments.shape[1:])
    return np.moveaxis(by_piece, 1, -2).reshape(len(tapers.element), *of_segments.shape[1:-1], -1)


def _piece_of(cuts: Array, segments: LoadSegments, segment: Index) -> Index:
    middle = (segments.start + segments.end)[segment] / 2
    piece: Index = (middle[:, None] > cuts[:, 1:-1]).sum(axis=1)
    return piece


class TaperedModes:
    """The modes of the tapered elements, in one geometry. The methods take the whole table of section constants.

    Attributes:
        element: (tapers,).
        place: (elements,) the number of each among the tapers, or -1.
    """

    def __init__(self, structure: Structure, elements: Elements) -> None:
        tapers = structure.tapers
        assert tapers is not None
        self.element = tapers.element
        self.place: Index = np.full(len(structure.ends), -1)
        self.place[self.element] = np.arange(len(self.element))
        self._rows = tapers.rows
        self._length = elements.length[self.element]

        # With inner modes, no pattern that strains depends on the length.
        stations, weights = taper_stations(tapers.cuts)
        patterns = evaluate(elements.straining_patterns[self.element].real, stations[:, None, None])
        self._strains = np.asarray(patterns.any(axis=(2, 3)))
        self._patterns = patterns.reshape(*self._strains.shape, -1)
        self._weighted_patterns = (patterns * weights[:, None, None]).reshape(self._patterns.shape)
        # The stiffness of a slip, or of a mode that the element lacks, does not depend on the section.
        self._without_strain = elements.mode_stiffness(self.element, np.ones((len(self.element), 6))).real
        self._last: tuple[Array, Array] | None = None
        # Like elements share one inverse.
        kinds = np.column_stack(
            [tapers.rows, structure.hinge_layout[self.element], structure.on_its_side[self.element]]
        )
        _, self._first_alike, self._kind = np.unique(kinds, axis=0, return_index=True, return_inverse=True)

    def _compliances(self, section_constants: Array, tapers: Index | slice) -> Array:
        """(..., tapers, 6 forces × stations)"""
        at_stations = section_constants[..., self._rows[tapers], COMPLIANCES].swapaxes(-1, -2)
        return at_stations.reshape(*at_stations.shape[:-2], -1)

    def stiffness(self, section_constants: Array) -> Array:
        """(..., tapers, modes, modes): F⁻¹. An iteration asks for that of one design again and again, so it is kept."""
        last = self._last
        if last is None or last[0] is not section_constants:
            last = section_constants, self._inverse_flexibility(section_constants)
            self._last = last
        return last[1]

    def _inverse_flexibility(self, section_constants: Array) -> Array:
        first = self._first_alike
        strains = self._weighted_patterns[first] * self._compliances(section_constants, first)[..., None, :]
        flexibility = strains @ self._patterns[first].swapaxes(1, 2)
        identity = np.eye(self._strains.shape[1])
        flexibility += identity * ~self._strains[first, None]
        stiffness: Array = np.linalg.inv(flexibility)[..., self._kind.ravel(), :, :] / self._length[:, None, None]
        return np.where(self._strains[:, None], stiffness, identity * self._without_strain[:, None])

    def span_deformations(self, section_constants: Array, span_forces: Array) -> Array:
        """(..., cases, tapers, modes), from the forces (..., cases, tapers, 6, stations) of the simple spans."""
        compliances = self._compliances(section_constants, slice(None))[..., None, :, :]
        strains = span_forces.reshape(*span_forces.shape[:-2], compliances.shape[-1]) * compliances
        deformations: Array = times_each(self._weighted_patterns, strains) * self._length[:, None]
        return deformations
