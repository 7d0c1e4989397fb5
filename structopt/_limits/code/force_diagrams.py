"""The force and moment diagrams of members, and the stations on them: peaks, quarter points and critical sections."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.polynomials import evaluate, extremes
from structopt._fem.response import Response
from structopt._fem.structure import MOMENT_Y, MOMENT_Z
from structopt._limits.code.intervals import AFTER, BEFORE, Intervals
from structopt._limits.code.segments import SEGMENT_IN_PART
from structopt._limits.core.restraints import LOWER_FLANGE

# Along the last axis of what `extremes` gives: the greatest value, and the greatest of its negative.
_POSITIVE_PEAK = 0
_NEGATIVE_PEAK = 1

# The search for a critical section tries the peaks of the moments and these fractions of each interval.
_FIRST_TRIALS = np.linspace(0, 1, 9)
# It then tries these multiples of each finer spacing around the best so far. That comes first, so that it wins a tie.
_NEARBY_TRIALS = np.array([0, -3, -2, -1, 1, 2, 3])
_FINER_SPACINGS = (1 / 32, 1 / 128)

# From the numbers of some items, and the forces (6, trials, items) at cross-sections, to their ratios (trials, items).
CrossSectionRatio = Callable[[Index, Array], Array]


class PeakSign(Enum):
    """Which peak of a diagram is wanted."""

    POSITIVE = auto()
    NEGATIVE = auto()
    EITHER = auto()  # the greater in magnitude
    COMPRESSING_FLANGE = auto()  # of the sign that compresses the segment's flange
    COMPRESSING_OTHER_FLANGE = auto()


@dataclass(frozen=True)
class Station:
    """Where one internal force is read for each unbraced segment in each case. The arrays are (cases, segments).

    Attributes:
        force: Which internal force.
        stretch: Which of the segment's stretches it lies in.
        interval: The interval that it lies in.
        at: The fraction of that interval's element.
        value: The force there, with its sign.
        moves_with_stretch: Whether it stays at its fraction of the stretch when the nodes move.
    """

    force: int
    stretch: int
    interval: Index
    at: Array
    value: Array
    moves_with_stretch: bool = False


class InternalForceDiagrams:
    """The six internal forces along the members of an unperturbed design, as a polynomial in each interval.

    Attributes:
        cases: The cases of the response that the diagrams are for.
        intervals: What the members are cut into.
        force_signs: As in `PrismaticParts`.
        flange: (segments,) the flange of each unbraced segment.
    """

    def __init__(
        self, response: Response, cases: Index, intervals: Intervals, force_signs: Array, flange: Array
    ) -> None:
        self.cases = cases
        self.intervals = intervals
        self.force_signs = force_signs
        self.flange = flange
        self._each_case = np.arange(len(cases))[:, None]
        # (cases, intervals, forces, coefficients)
        forces = response.internal_forces(intervals.load_segment, cases[:, None])
        self._polynomials = forces * force_signs[intervals.element, :, None]
        # (cases, intervals, forces, 2 signs) each
        self._peak_size, self._peak_at = extremes(self._polynomials, intervals.start[:, None], intervals.end[:, None])

    def peak(self, force: int, stretch: int, sign: PeakSign) -> Station:
        """Where a force is greatest in a stretch of each segment."""
        sizes = self._peak_size[:, :, force]
        segment, interval = self.intervals.in_stretch(stretch)
        if sign is PeakSign.EITHER:
            pair = self.intervals.greatest_pair(stretch, sizes.max(axis=-1)[:, interval])
            which_peak = sizes[self._each_case, interval[pair]].argmax(axis=-1)
        else:
            which_peak = self._peak_with_sign(sign)
            pair = self.intervals.greatest_pair(stretch, sizes[:, interval, which_peak[segment]])
        peak_interval = interval[pair]
        size = sizes[self._each_case, peak_interval, which_peak]
        at = self._peak_at[self._each_case, peak_interval, force, which_peak]
        return Station(force, stretch, peak_interval, at, np.where(which_peak == _NEGATIVE_PEAK, -size, size))

    def _peak_with_sign(self, sign: PeakSign) -> Index:
        """(segments,): _POSITIVE_PEAK or _NEGATIVE_PEAK."""
        if sign is PeakSign.COMPRESSING_FLANGE:
            return np.where(self.flange == LOWER_FLANGE, _NEGATIVE_PEAK, _POSITIVE_PEAK)
        if sign is PeakSign.COMPRESSING_OTHER_FLANGE:
            return np.where(self.flange == LOWER_FLANGE, _POSITIVE_PEAK, _NEGATIVE_PEAK)
        return np.full(len(self.flange), _NEGATIVE_PEAK if sign is PeakSign.NEGATIVE else _POSITIVE_PEAK)

    def at_fractions(self, force: int, stretch: int, fractions: Array) -> list[Station]:
        """At these fractions of a stretch of each segment.

        A diagram jumps under a concentrated moment. At a jump, the side with the greater magnitude is taken.
        """
        interval_before, at_before = self.intervals.locate(stretch, fractions, BEFORE)
        interval_after, at_after = self.intervals.locate(stretch, fractions, AFTER)
        # (coefficients, intervals, cases), so that all the cases of an interval are read at once.
        by_power = np.ascontiguousarray(self._polynomials[:, :, force].T)

        def values_at(interval: Index, at: Array) -> Array:
            return evaluate(np.moveaxis(by_power[:, interval], 0, -1), at[..., None, None])[..., 0]

        # (fractions, segments, cases) each
        value = values_at(interval_after.T, at_after.T)
        interval = np.repeat(interval_after.T[..., None], len(self.cases), axis=-1)
        at = np.repeat(at_after.T[..., None], len(self.cases), axis=-1)

        may_jump = (interval_before != interval_after).T
        interval_before = interval_before.T[may_jump]
        at_before = at_before.T[may_jump]
        value_before = values_at(interval_before, at_before)
        is_greater_before = np.abs(value_before) > np.abs(value[may_jump])
        for values, before in ((interval, interval_before[:, None]), (at, at_before[:, None]), (value, value_before)):
            values[may_jump] = np.where(is_greater_before, before, values[may_jump])
        return [
            Station(force, stretch, interval[point].T, at[point].T, value[point].T.copy(), moves_with_stretch=True)
            for point in range(len(fractions))
        ]

    def critical_section(self, ratio_of: CrossSectionRatio) -> list[Station]:
        """The cross-section of each segment with the greatest ratio, as a station for each of the six forces."""
        segment, interval = self.intervals.in_stretch(SEGMENT_IN_PART)
        at = np.tile(self.intervals.start[interval], (len(self.cases), 1))
        ratio = np.zeros_like(at)
        # A station of a taper is one cross-section already, unless a load or a restraint divides it.
        is_searched = ~self.intervals.is_station[segment] | (np.bincount(segment)[segment] > 1)
        if is_searched.any():
            found = self._worst_in_intervals(segment[is_searched], interval[is_searched], ratio_of)
            at[:, is_searched], ratio[:, is_searched] = found

        pair = self.intervals.greatest_pair(SEGMENT_IN_PART, ratio)
        critical_interval = interval[pair]
        at = at[self._each_case, pair]
        forces = evaluate(self._polynomials[self._each_case, critical_interval], at[..., None, None])[..., 0]
        return [Station(force, SEGMENT_IN_PART, critical_interval, at, forces[..., force]) for force in range(6)]

    def _worst_in_intervals(self, segment: Index, interval: Index, ratio_of: CrossSectionRatio) -> tuple[Array, Array]:
        """(cases, pairs) twice: the place of the greatest ratio, and that ratio.

        It is found by a grid search in each interval, refined twice where a diagram is curved.
        """
        polynomials = self._polynomials[:, interval]
        start = self.intervals.start[interval, None]
        end = self.intervals.end[interval, None]
        items = (self._each_case * len(self.flange) + segment).ravel()

        def best_of(trials: Array) -> tuple[Array, Array]:
            """From trials (cases, pairs, trials), the one with the greatest ratio, and that ratio."""
            forces = evaluate(polynomials, trials[..., None, :])
            by_item = forces.reshape(len(items), *forces.shape[2:])
            ratios = ratio_of(items, np.moveaxis(by_item, 0, -1)).T.reshape(trials.shape)
            # Where the moment compresses the other flange, the cross-section belongs to that flange's segment.
            compresses_flange = forces[:, :, MOMENT_Z] * self.flange[segment, None] >= 0
            ratios = np.where(compresses_flange, ratios, -1)
            return np.take_along_axis(trials, ratios.argmax(axis=-1)[..., None], axis=-1), ratios.max(axis=-1)

        cases_by_pairs = polynomials.shape[:2]
        moment_peaks = self._peak_at[:, interval, MOMENT_Y : MOMENT_Z + 1].reshape(*cases_by_pairs, -1)
        grid = np.broadcast_to(start + (end - start) * _FIRST_TRIALS, (*cases_by_pairs, len(_FIRST_TRIALS)))
        best, ratio = best_of(np.concatenate([moment_peaks, grid], axis=-1))
        is_curved = polynomials[..., 2:].any()
        if is_curved:
            for spacing in _FINER_SPACINGS:
                best, ratio = best_of(np.clip(best + (end - start) * spacing * _NEARBY_TRIALS, start, end))
        return best[..., 0], ratio
