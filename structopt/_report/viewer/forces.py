"""The diagrams and the reactions of a case, and their envelope over many."""

from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.curves import Curves
from structopt._fem.polynomials import evaluate, peak_stations
from structopt._report.plots.forces import diagrams_of, ordinate_directions

# A force below this share of the greatest in its case is rounding, which a diagram of nothing else would magnify.
_ROUNDING = 1e-9
# Whatever is only drawn, and never printed, is stored in one byte.
_LEVELS = 255
_FEW_SEGMENTS = 60
# The two bounds are the greatest value, and the greatest of the negated values.
_SIGNS = np.array([1.0, -1.0])


def station_stride(curves: Curves) -> int:
    """The view draws every so many of the curves' stations."""
    segment_count, station_count = curves.stations.shape
    return 2 if segment_count > _FEW_SEGMENTS and station_count > 20 else 1


class Bounds(NamedTuple):
    """The forces in one case or in several. The first axis of each array has the two `_SIGNS`.

    Attributes:
        peaks: (2, diagrams, segments).
        places: (2, diagrams, segments) of the peaks, as shares of the segments.
        cases: (2, diagrams, segments) the number of the case that gives each peak.
        curves: (2, diagrams, segments, stations).
        reactions: (2, supports, directions).
        reaction_cases: (2, supports, directions).
    """

    peaks: Array
    places: Array
    cases: Index
    curves: Array
    reactions: Array
    reaction_cases: Index

    def joined(self, other: "Bounds") -> "Bounds":
        """The envelope of both."""
        is_greater = other.peaks > self.peaks
        return Bounds(
            np.maximum(self.peaks, other.peaks),
            np.where(is_greater, other.places, self.places),
            np.where(is_greater, other.cases, self.cases),
            np.maximum(self.curves, other.curves),
            np.maximum(self.reactions, other.reactions),
            np.where(other.reactions > self.reactions, other.reaction_cases, self.reaction_cases),
        )


class Forces:
    """Works out the `Bounds` of a design's cases, and gives them the form that the scripts read."""

    def __init__(self, curves: Curves, supported_nodes: list[int]) -> None:
        self._curves = curves
        self._diagrams = diagrams_of(curves)
        self._stations = curves.stations[:, :: station_stride(curves)]
        reactions = curves.verification.state.response.reactions()
        by_node = reactions.reshape(len(reactions), len(curves.model.nodes), len(curves.elements.directions))
        self._reactions = by_node[:, supported_nodes]

    def kinds(self) -> list[dict[str, Any]]:
        """The diagrams. A truss draws its forces as the widths of its lines, and needs no `directions`."""
        curves = self._curves
        return [
            {
                "name": name,
                "title": diagram.title,
                "quantity": diagram.quantity,
                "isBending": diagram.is_bending,
                "directions": ordinate_directions(curves, diagram).astype(np.float16) if curves.has_frames else None,
            }
            for name, diagram in self._diagrams.items()
        ]

    def of_cases(self, cases: list[int]) -> list[Bounds]:
        """For each of these stable cases."""
        segment_count = len(self._stations)
        segments = np.tile(np.arange(segment_count), len(cases))
        forces = self._curves.internal_forces(segments, np.repeat(cases, segment_count))
        forces = forces.reshape(len(cases), segment_count, *forces.shape[1:])
        by_diagram = np.stack([forces[:, :, one.forces].sum(axis=2) for one in self._diagrams.values()], axis=1)
        # (cases, 2, diagrams, segments, coefficients)
        polynomials = by_diagram[:, None] * _SIGNS[:, None, None, None]
        start, end = self._stations[:, 0], self._stations[:, -1]
        candidates = peak_stations(polynomials, start, end) if self._curves.has_frames else start[:, None]
        values = evaluate(polynomials, candidates)
        stations = np.take_along_axis(np.broadcast_to(candidates, values.shape), values.argmax(-1)[..., None], -1)
        places = (stations[..., 0] - start) / np.where(end > start, end - start, 1)
        peaks = _without_rounding(values.max(axis=-1))
        curves = evaluate(polynomials, self._stations)
        reactions = _without_rounding(self._reactions[cases, None] * _SIGNS[:, None, None])
        return [
            Bounds(peak, place, np.full(peak.shape, case), curve, reaction, np.full(reaction.shape, case))
            for case, peak, place, curve, reaction in zip(cases, peaks, places, curves, reactions, strict=True)
        ]

    def data(self, bounds: Bounds, is_envelope: bool) -> dict[str, Any]:
        """`upper` and `lower` are the two bounds. Where they are the same, `lower` lacks its part."""
        greatest, least = bounds.peaks[0], -bounds.peaks[1]
        upper: dict[str, Any] = {"peaks": greatest, "reactions": bounds.reactions[0]}
        lower: dict[str, Any] = {"peaks": least} if (least != greatest).any() else {}
        if is_envelope:
            lower["reactions"] = -bounds.reactions[1]
            for number, bound in enumerate((upper, lower)):
                bound |= {"cases": bounds.cases[number], "reactionCases": bounds.reaction_cases[number]}
        if self._curves.has_frames:
            # A curve is stored as shares of the way from its segment's least value to its greatest.
            width = np.where(greatest > least, greatest - least, np.inf)[..., None]
            for number, bound in enumerate((upper, lower)):
                bound["places"] = _in_one_byte(bounds.places[number])
                if is_envelope or bound is upper:
                    shares = (_SIGNS[number] * bounds.curves[number] - least[..., None]) / width
                    bound["curves"] = _in_one_byte(shares)
        return {"upper": upper, "lower": lower}


def _without_rounding(values: Array) -> Array:
    """The first axis is that of the cases."""
    greatest = np.abs(values).max(axis=tuple(range(1, values.ndim)), keepdims=True, initial=0)
    return np.where(np.abs(values) > _ROUNDING * greatest + 1e-13, values, 0.0)


def _in_one_byte(shares: Array) -> Any:
    return np.rint(_LEVELS * np.clip(shares, 0, 1)).astype(np.uint8)
