"""Runs cut at every node, load and restraint, so that each internal force is one polynomial between two cuts."""

import numpy as np

from structopt._arrays import Array, Index, ranges
from structopt._limits.code.runs import Runs
from structopt._limits.code.segments import is_station
from structopt._limits.core.context import CheckContext
from structopt._limits.core.members import MemberLengths

# Cuts closer than this fraction of the run's length are one.
_SAME_PLACE = 1e-9
# Which interval a point on a cut belongs to: that towards the run's start, or towards its end.
BEFORE = -1
AFTER = 1


class Intervals:
    """The intervals between the cuts in one shape of the structure, in order along each run.

    To sort and search them all at once, the runs are laid along one axis. Each takes a length of 1 on it, with a
    gap before the next. A "position" is a place on that axis, and a "distance" is a length from a run's start.

    Attributes:
        element: (intervals,) the element that each lies in.
        load_segment: (intervals,) the piece of that element between its loads, as the analysis numbers them.
        start: (intervals,) a fraction of the element.
        end: (intervals,) a greater fraction of the element.
        is_station: (segments,) whether the unbraced segment's part is only a station of a taper.
    """

    def __init__(
        self, context: CheckContext, runs: Runs, segment_element: Index, stretches: Array, lengths: MemberLengths
    ) -> None:
        """`segment_element` is an element of each unbraced segment. `stretches` is as in `SegmentGeometry`."""
        self.is_station = is_station(stretches, lengths.member[segment_element])
        lengths = runs.lengths(lengths)
        self._segment_element = segment_element
        self._stretches = stretches
        self._lengths = lengths
        self._run_origin = 2.0 * runs.first_element

        load_segments = context.loading.load_segments
        _, load_segment = load_segments.of(runs.all_elements_of(segment_element))
        element = load_segments.element[load_segment, None]
        fractions = np.column_stack([load_segments.start[load_segment], load_segments.end[load_segment]])
        load_cuts = np.sort(self._position(element, self._distance(element, fractions)), axis=1)
        stretch_cuts = self._position(segment_element[:, None, None], stretches)
        cuts = np.unique(np.append(load_cuts, stretch_cuts))
        cuts = cuts[np.append(True, np.diff(cuts) > _SAME_PLACE)]

        # Find the load segment that holds the middle of each interval. A gap between runs lies in none.
        middle = (cuts[:-1] + cuts[1:]) / 2
        load_start, load_end = load_cuts.T
        in_order = np.argsort(load_start)
        holder = in_order[np.searchsorted(load_start[in_order], middle) - 1]
        is_in_run = middle < load_end[holder]
        middle = middle[is_in_run]
        self.load_segment: Index = load_segment[holder[is_in_run]]
        self.element: Index = load_segments.element[self.load_segment]

        positions = np.column_stack([cuts[:-1], cuts[1:]])[is_in_run]
        self._start_position = positions[:, 0]
        element = self.element[:, None]
        distances = (positions - self._run_origin[element]) * lengths.member[element]
        fractions = np.sort(self._fraction_of_element(element, distances), axis=1).clip(0, 1)
        self.start: Array = fractions[:, 0]
        self.end: Array = fractions[:, 1]

        # (segments, stretches): the intervals of each stretch. One with no length in this shape borrows an interval.
        self._first = np.minimum(np.searchsorted(middle, stretch_cuts[..., 0]), len(middle) - 1)
        self._count = np.maximum(np.searchsorted(middle, stretch_cuts[..., 1]) - self._first, 1)

    def _position(self, element: Index, distance: Array) -> Array:
        position: Array = self._run_origin[element] + distance / self._lengths.member[element]
        return position

    def _distance(self, element: Index, fraction: Array) -> Array:
        start = self._lengths.extent[element, 0]
        end = self._lengths.extent[element, 1]
        distance: Array = start + (end - start) * fraction
        return distance

    def _fraction_of_element(self, element: Index, distance: Array) -> Array:
        start = self._lengths.extent[element, 0]
        end = self._lengths.extent[element, 1]
        fraction: Array = (distance - start) / (end - start)
        return fraction

    def in_stretch(self, stretch: int) -> tuple[Index, Index]:
        """Every pair of a segment and an interval in this stretch of it, as the segments and the intervals."""
        return ranges(self._first[:, stretch], self._count[:, stretch])

    def greatest_pair(self, stretch: int, values: Array) -> Index:
        """(cases, segments): which of each segment's pairs from `in_stretch` has the greatest value.

        `values` is (cases, pairs). The first of equal values is taken, and NaN counts as the greatest.
        """
        count = self._count[:, stretch]
        first_pair = np.cumsum(count) - count
        pair_count = values.shape[1]
        if pair_count == len(count):
            return np.broadcast_to(first_pair, values.shape)
        values = np.where(np.isnan(values), np.inf, values)
        greatest = np.maximum.reduceat(values, first_pair, axis=1)
        is_greatest = values == greatest.repeat(count, axis=1)
        candidates = np.where(is_greatest, np.arange(pair_count), pair_count)
        return np.minimum.reduceat(candidates, first_pair, axis=1)

    def locate(self, stretch: int, fractions: Array, side: int) -> tuple[Index, Array]:
        """The interval at each of these fractions of a stretch, and the fraction of its element there.

        Both are (segments, fractions). `side` is BEFORE or AFTER.
        """
        start = self._stretches[:, stretch, :1]
        end = self._stretches[:, stretch, 1:]
        distance = start + (end - start) * fractions
        position = self._position(self._segment_element[:, None], distance) + _SAME_PLACE * side
        first = self._first[:, stretch, None]
        last = first + self._count[:, stretch, None] - 1
        interval = np.clip(np.searchsorted(self._start_position, position) - 1, first, last)
        return interval, self._fraction_of_element(self.element[interval], distance)

    def fraction_of_stretch(self, segment: Index, stretch: Index, interval: Index, at: Array) -> Array:
        """The reverse of `locate`: how far along a segment's stretch the fraction `at` of an interval's element is."""
        start = self._stretches[segment, stretch, 0]
        end = self._stretches[segment, stretch, 1]
        length = np.maximum(end - start, 1e-300)  # a stretch may have no length in this shape
        fraction: Array = (self._distance(self.element[interval], at) - start) / length
        return fraction
