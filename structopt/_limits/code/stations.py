"""Which forces are read for each unbraced segment, and their values in a design or in a perturbation of it.

A station is one internal force at one place. The place is an interval, which is a short length of one element over
which the diagrams are single polynomials, and `at`, a fraction of that element's length. A stretch is a length of the
member that a peak is sought in: the segment (between restraints of one flange), its bay (between full restraints), its
part (of one section), or the whole member.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._codes.moment_samples import CELLS, POINTS
from structopt._fem.polynomials import evaluate
from structopt._fem.response import Response
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.code.force_diagrams import (
    CrossSectionRatio,
    InternalForceDiagrams,
    PeakSign,
    Station,
)
from structopt._limits.code.segments import (
    BAY_IN_PART,
    DIAGRAM,
    MEMBER,
    PART,
    SEGMENT_IN_PART,
    WHOLE_BAY,
    WHOLE_SEGMENT,
)
from structopt._limits.core.members import MemberLengths

# A peak within this fraction of either end of its stretch is at that end.
_AT_END = 1e-8

_QUARTER_POINTS = slice(None, None, CELLS // 4)

# By name: the internal force, the stretch that its peak is sought in, and the sign of the peak.
_PEAKS = {
    # Compression is sought beyond the segment's own part. A stepped member buckles no sooner than its weakest
    # section would over the whole length, under the greatest force.
    "bay_least_axial": (AXIAL, WHOLE_BAY, PeakSign.NEGATIVE),
    "member_least_axial": (AXIAL, MEMBER, PeakSign.NEGATIVE),
    "member_greatest_axial": (AXIAL, MEMBER, PeakSign.POSITIVE),
    "bay_greatest_axial": (AXIAL, BAY_IN_PART, PeakSign.POSITIVE),
    "flange_major": (MOMENT_Z, SEGMENT_IN_PART, PeakSign.COMPRESSING_FLANGE),
    "segment_major": (MOMENT_Z, DIAGRAM, PeakSign.EITHER),
    "whole_segment_major": (MOMENT_Z, WHOLE_SEGMENT, PeakSign.EITHER),
    "part_major": (MOMENT_Z, PART, PeakSign.EITHER),
    "bay_minor": (MOMENT_Y, BAY_IN_PART, PeakSign.EITHER),
    "part_minor": (MOMENT_Y, PART, PeakSign.EITHER),
    "shear_major": (SHEAR_Y, SEGMENT_IN_PART, PeakSign.EITHER),
    "shear_minor": (SHEAR_Z, SEGMENT_IN_PART, PeakSign.EITHER),
    "torsion": (TORQUE, SEGMENT_IN_PART, PeakSign.EITHER),
    "member_torsion": (TORQUE, MEMBER, PeakSign.EITHER),
}
# Those that are read besides for a section whose resistance depends on the sense of a moment.
_SIGNED_PEAKS = {
    "counter_major": (MOMENT_Z, WHOLE_SEGMENT, PeakSign.COMPRESSING_OTHER_FLANGE),
    "greatest_minor": (MOMENT_Y, BAY_IN_PART, PeakSign.POSITIVE),
    "least_minor": (MOMENT_Y, BAY_IN_PART, PeakSign.NEGATIVE),
}

# The forces that act together at the critical section, by their names in `Actions`.
CONCURRENT_FORCES = {
    "axial_here": AXIAL,
    "major_here": MOMENT_Z,
    "minor_here": MOMENT_Y,
    "shear_major_here": SHEAR_Y,
    "shear_minor_here": SHEAR_Z,
}


@cache
def sample_names(peak: str) -> list[str]:
    """The names of the evenly spaced stations along the moment diagram that has this peak."""
    return [f"{peak} at {point}/{CELLS}" for point in range(len(POINTS))]


def quarter_point_names(peak: str) -> list[str]:
    """The five of those that are at the ends and the quarter points."""
    return sample_names(peak)[_QUARTER_POINTS]


class MovedStretches(NamedTuple):
    """The geometry under a perturbation of the shape: (items, kinds of stretch, start and end), and the lengths."""

    stretches: Array
    lengths: MemberLengths


class ForceStations:
    """The stations of every segment in every case, by name. They are located once, on the unperturbed design.

    An item is one segment in one case. Items are numbered through the segments, case by case.
    """

    def __init__(self, diagrams: InternalForceDiagrams, with_quarter_points: Iterable[str]) -> None:
        """`with_quarter_points` names the peaks whose diagrams are also read at their quarter points."""
        self._diagrams = diagrams
        self._stations: dict[str, Station] = {name: diagrams.peak(*peak) for name, peak in _PEAKS.items()}
        for name in with_quarter_points:
            self._add_points(name, _QUARTER_POINTS)

    def add_signed_peaks(self) -> None:
        self._stations.update({name: self._diagrams.peak(*peak) for name, peak in _SIGNED_PEAKS.items()})

    def add_samples(self, peak: str) -> None:
        """Add all the stations of `sample_names`, unless that moment is zero everywhere."""
        if peak == "segment_major" or self._stations[peak].value.any():
            self._add_points(peak, slice(None))

    def _add_points(self, name: str, chosen: slice) -> None:
        peak = self._stations[name]
        points = self._diagrams.at_fractions(peak.force, peak.stretch, POINTS[chosen])
        self._stations.update(zip(sample_names(name)[chosen], points, strict=True))

    def add_critical_section(self, ratio_of: CrossSectionRatio) -> None:
        """Add the stations of `CONCURRENT_FORCES`, at the cross-section where this ratio is greatest."""
        by_force = self._diagrams.critical_section(ratio_of)
        for name, force in CONCURRENT_FORCES.items():
            self._stations[name] = by_force[force]

    def force_read_at(self, name: str) -> int:
        """Which of the six internal forces a station reads."""
        return self._stations[name].force

    def values(self, items: Index) -> dict[str, Array]:
        """The signed force at each station of these items."""
        return {name: station.value.ravel()[items] for name, station in self._stations.items()}

    def concurrent_values(self) -> dict[str, Array]:
        """Those of the critical section alone, for all the items."""
        return {name: self._stations[name].value.ravel() for name in CONCURRENT_FORCES}

    def perturbed_values(self, items: Index, response: Response, moved: MovedStretches | None) -> dict[str, Array]:
        """Like `values`, with the complex steps of a perturbed response. `moved` is None unless the shape changes.

        By the envelope theorem, the place of a peak inside its stretch needs no derivative.
        """
        diagrams = self._diagrams
        intervals = diagrams.intervals
        stations = self._stations.values()
        case_count = len(diagrams.cases)
        segment_count = len(diagrams.flange)
        case, segment = np.divmod(items, segment_count)
        # (stations, items)
        interval = np.stack([station.interval[case, segment] for station in stations])
        at = np.stack([station.at[case, segment] for station in stations])
        force = np.array([[station.force] for station in stations])
        if moved is not None:
            at = at + 1j * self._step_of_position(segment, interval, at, moved)

        # Many stations share a load segment and a case, so the forces of each such pair are worked out once.
        pairs, pair_of_station = np.unique(intervals.load_segment[interval] * case_count + case, return_inverse=True)
        pair_load_segment, pair_case = np.divmod(pairs, case_count)
        polynomials = response.internal_forces(pair_load_segment, diagrams.cases[pair_case])
        polynomials = polynomials[..., pair_of_station.reshape(interval.shape), force, :]
        perturbed = evaluate(polynomials, at[..., None])[..., 0]
        perturbed = perturbed * diagrams.force_signs[intervals.element[interval], force]

        # The real part is kept to the last bit, so that the rules choose the same formulas as for the design itself.
        return {
            name: value + 1j * perturbed[..., number, :].imag
            for number, (name, value) in enumerate(self.values(items).items())
        }

    def _step_of_position(self, segment: Index, interval: Index, at: Array, moved: MovedStretches) -> Array:
        """(stations, items): the complex step of `at`. Quarter points, and peaks at an end, move with their stretch."""
        intervals = self._diagrams.intervals
        stations = self._stations.values()
        stretch = np.array([[station.stretch] for station in stations])
        fraction = intervals.fraction_of_stretch(segment, stretch, interval, at)
        is_at_end = np.minimum(fraction, 1 - fraction) < _AT_END
        moves = np.array([[station.moves_with_stretch] for station in stations]) | is_at_end

        each_item = np.arange(len(segment))
        stretch_start = moved.stretches[each_item, stretch, 0]
        stretch_end = moved.stretches[each_item, stretch, 1]
        distance = stretch_start + (stretch_end - stretch_start) * fraction
        element = intervals.element[interval]
        element_start = moved.lengths.extent[element, 0]
        element_end = moved.lengths.extent[element, 1]
        moved_at = (distance - element_start) / (element_end - element_start)
        return np.where(moves, moved_at.imag, 0)
