"""The spans of one design in each case: which joints support a beam, by the forces that they put on it.

A stretch is divided step by step. A joint that pushes the way the beam moves, as a joist does, only loads it. One that
pushes back divides it. If that joint is firm, the two parts are the spans. If it gives way, or takes only a part of
the load, the undivided length must meet the limit too. So a prop that is sized at nothing gains nothing.
"""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask, among, ranges
from structopt._fem.polynomials import evaluate
from structopt._fem.response import Response
from structopt._limits.core.context import CheckContext
from structopt._limits.core.lifted_supports import LiftedSupports
from structopt._limits.core.stretches import FIRST, LAST, NO_ROOT, ROOT, Stretches

# The deflected shape is sampled at this many equal steps along each element.
_STEPS = 4
# A joint pushes if its force exceeds this fraction of the greatest shear in the span.
_LEAST_PUSH = 0.05
# A joint stays still if it leaves the chord by less than this fraction of the greatest deflection.
_STILL = 0.25
# A joint carries the beam if it takes this many times what it leaves to the span's ends: 3/4 of its share.
_CARRIES = 3
# A propped end is a cantilever's tip only if the moment at the root is this many times its own.
_ROOT_MOMENT = 2
# A cantilever that bends from a firm root leaves its chord by more than this fraction of the drop of its tip.
_CANTILEVER_SAG = 0.1


class FoundSpans(NamedTuple):
    """Each is (elements, cases, directions, 3), of rows of a table of spans.

    Attributes:
        own: The span between the nearest supports.
        longer: The worst of those that the element is in if doubtful supports are left out. FIRST is -1 if none.
    """

    own: Index
    longer: Index


class _Trials(NamedTuple):
    """Lengths of the runs that may be spans, each in one case and one direction."""

    first: Index
    last: Index
    case: Index
    direction: Index

    def select(self, chosen: Mask | Index) -> "_Trials":
        return _Trials(*(column[chosen] for column in self))

    def parts(self, trial: Index, point: Index) -> "_Trials":
        """The trials between some points of these, which are in order and include the ends."""
        is_part = trial[:-1] == trial[1:]
        trial = trial[:-1][is_part]
        return _Trials(point[:-1][is_part], point[1:][is_part], self.case[trial], self.direction[trial])

    def between_bearing(self, supports: LiftedSupports) -> "_Trials":
        """These, divided at the supports that could lift but have not."""
        trial, point = ranges(self.first, self.last - self.first + 1)
        is_end = (point == self.first[trial]) | (point == self.last[trial])
        is_cut = is_end | supports.ends_span(point, self.case[trial], self.direction[trial])
        return self.parts(trial[is_cut], point[is_cut])


class SpanFinder:
    """Finds the spans of some elements in some cases, for any design."""

    def __init__(self, context: CheckContext, stretches: Stretches, elements: Index, cases: Index) -> None:
        self._stretches = stretches
        self._cases = cases
        runs = stretches.runs
        elements = np.union1d(elements, stretches.element_behind[elements])
        element, direction = np.nonzero(stretches.is_open[elements])
        rows = np.column_stack([stretches.of_element[elements[element], direction, :ROOT], direction])
        first, last, direction = np.unique(rows, axis=0).repeat(len(cases), axis=0).T
        self._open = _Trials(first, last, np.resize(np.arange(len(cases)), len(first)), direction)

        structure = context.structure
        _, points = ranges(first, last - first)
        self._elements = np.unique(runs.element_after[points])
        joints = runs.node[points[runs.is_joint[points]]]
        meets_joint = among(structure.ends, joints, len(structure.coordinates)).any(axis=1)
        self._loaded = np.union1d(self._elements, np.flatnonzero(meets_joint & structure.is_frame))

    def find(self, response: Response, per_length: bool) -> FoundSpans:
        """`response` is not perturbed. With `per_length`, the worst span is that of the greatest deflection/length."""
        own = self._stretches.of_element[:, None].repeat(len(self._cases), axis=1)
        found = FoundSpans(own, np.full_like(own, -1))
        supports = LiftedSupports(self._stretches, response, self._cases)
        if len(self._open.first):
            self._divide(found, response, supports, per_length)
        for spans in found:
            supports.free_the_tips(spans)
        return found

    def _divide(self, found: FoundSpans, response: Response, supports: LiftedSupports, per_length: bool) -> None:
        """Record the spans of the open stretches."""
        beams = _Beams(self._stretches, response, self._elements, self._loaded, self._cases)
        worst = np.zeros(found.own.shape[:-1])
        trials = self._open.between_bearing(supports)
        while len(trials.first):
            shape = _DeflectedShape(beams, trials, supports.root(*trials))
            divides, is_doubtful = shape.supports()
            is_divided = shape.any(divides)
            self._record(found.own, trials.select(~is_divided), NO_ROOT)

            measure = 1 / shape.length if per_length else 1.0
            self._record_if_worse(found.longer, worst, trials, NO_ROOT, is_doubtful * shape.peak * measure)
            for root in (0, 1):
                self._record_if_worse(found.longer, worst, trials, root, shape.drop_as_cantilever(root) * measure)
            trials = shape.parts(divides, is_divided)

    def _places(self, trials: _Trials) -> tuple[Index, tuple[Index, Index, Index]]:
        """For each element of each trial: the trial, and the index into a table by element, case and direction."""
        trial, point = ranges(trials.first, trials.last - trials.first)
        return trial, (self._stretches.runs.element_after[point], trials.case[trial], trials.direction[trial])

    def _record(self, spans: Index, trials: _Trials, root: int) -> None:
        trial, place = self._places(trials)
        spans[*place, FIRST] = trials.first[trial]
        spans[*place, LAST] = trials.last[trial]
        spans[*place, ROOT] = root

    def _record_if_worse(self, spans: Index, worst: Array, trials: _Trials, root: int, severity: Array) -> None:
        """Trials are nested, so all the elements of one have the same worst so far."""
        if not severity.any():
            return
        element = self._stretches.runs.element_after[trials.first]
        is_worse = severity > worst[element, trials.case, trials.direction]
        worse = trials.select(is_worse)
        self._record(spans, worse, root)
        trial, place = self._places(worse)
        worst[place] = severity[is_worse][trial]


class _Beams:
    """The runs in one design. A sample is a place along them: a point's is `_STEPS` times its number.

    Attributes:
        distance: (samples,) along the runs.
        movement: (samples, cases, directions).
        force: (points, cases, directions) of the node on the run.
        force_from_beams: Likewise, the part that the shear of other elements brings.
        shear: Likewise, the greater magnitude on either side.
        moment: Likewise, positive where it bows the run along the direction.
    """

    def __init__(self, stretches: Stretches, response: Response, elements: Index, loaded: Index, cases: Index) -> None:
        """The shape is that of `elements`. `loaded` are these and the frame elements at their joints."""
        self.stretches = stretches
        runs = stretches.runs
        at_points = runs.distances(response.loading.elements.length)
        self.distance = np.interp(np.arange(len(at_points) * _STEPS) / _STEPS, np.arange(len(at_points)), at_points)
        self._sample_movement(response, elements, cases)
        self._sum_forces(response, loaded, cases)

    def _sample_movement(self, response: Response, elements: Index, cases: Index) -> None:
        stretches = self.stretches
        loading = response.loading
        fractions = np.arange(_STEPS + 1) / _STEPS
        element = elements[:, None]
        # The segment that starts at or before each fraction.
        after = loading.load_segments.starting_at(element, fractions + 1e-9)
        segment, case = np.broadcast_arrays((after - 1)[..., None], cases)
        curves = response.deflections(segment.ravel(), case.ravel()).reshape(*segment.shape, 2, -1)
        sag = evaluate(curves, fractions[:, None, None, None])[..., 0]

        axes = np.arange(loading.structure.axis_count)
        at_ends = response.translation(loading.structure.ends[elements, :, None, None], axes, cases[:, None])
        across = at_ends @ loading.elements.axes[elements, None, 1:, : len(axes)].swapaxes(-1, -2)
        chord = across[:, :1] + (across[:, 1:] - across[:, :1]) * fractions[:, None, None]
        start, end = stretches.runs.points[elements].T
        sample = start[:, None] * _STEPS + (end - start)[:, None] * np.arange(_STEPS + 1)
        self.movement = np.zeros((len(self.distance), len(cases), stretches.to_run_axes.shape[1]))
        self.movement[sample] = (chord + sag) @ stretches.to_run_axes[element].swapaxes(-1, -2)

    def _sum_forces(self, response: Response, elements: Index, cases: Index) -> None:
        runs = self.stretches.runs
        loading = response.loading
        end_forces = response.end_forces(elements.repeat(len(cases)), np.tile(cases, len(elements)))
        end_forces = end_forces.reshape(len(elements), len(cases), 2, 6).swapaxes(1, 2)
        transverse_axes = loading.elements.axes[elements, None, 1:]
        shear_vector = end_forces[..., 1:3] @ transverse_axes
        moment_vector = end_forces[..., 4:] @ transverse_axes

        run = runs.number[elements]
        points = runs.points[elements]
        shear = shear_vector @ runs.across[run, None].swapaxes(-1, -2)
        turning_axes = np.cross(runs.axis[run, None], runs.across[run])
        moment = moment_vector @ turning_axes[:, None].swapaxes(-1, -2)
        moment[points > points[:, ::-1]] *= -1  # at an element's later end

        self.force, self.shear, self.moment = np.zeros((3, len(runs.node), *shear.shape[2:]))
        np.add.at(self.force, points, shear)
        np.maximum.at(self.shear, points, np.abs(shear))
        # A beam's moment jumps where a column joins it, so this is the mean of both sides.
        sides = np.bincount(runs.points.ravel())[points]
        np.add.at(self.moment, points, moment / sides[..., None, None])
        at_nodes = np.zeros((len(loading.structure.coordinates), len(cases), 3))
        np.add.at(at_nodes, loading.structure.ends[elements], shear_vector)
        self.force_from_beams = self.force - at_nodes[runs.node] @ runs.across[runs.run].swapaxes(-1, -2)


class _DeflectedShape:
    """Some trials, each measured from its own chord. The arrays that are not by trial have an entry for each point.

    Attributes:
        length: (trials,).
        peak: (trials,) the greatest deflection.
    """

    def __init__(self, beams: _Beams, trials: _Trials, root: Index) -> None:
        """A trial that has a `root`, since its other end has lifted, is measured from that instead."""
        self._beams = beams
        self._trials = trials
        first, last = trials.first * _STEPS, trials.last * _STEPS
        trial, sample = ranges(first, last - first + 1)
        starts = np.flatnonzero(sample == first[trial])
        self.length = beams.distance[last] - beams.distance[first]
        self._at_ends = beams.movement[[first, last], trials.case, trials.direction]
        fraction = (beams.distance[sample] - beams.distance[first][trial]) / self.length[trial]
        movement = beams.movement[sample, trials.case[trial], trials.direction[trial]]
        reference = np.where(root[trial] == NO_ROOT, fraction, root[trial])
        deflection = movement - self._at_ends[0, trial] * (1 - reference) - self._at_ends[1, trial] * reference
        self.peak = np.maximum.reduceat(np.abs(deflection), starts)
        # The loads drive the beam the way that it moves on the whole, and its supports resist that.
        sense = np.sign(np.add.reduceat(movement, starts))

        is_point = sample % _STEPS == 0
        self._trial = trial[is_point]
        self._point = sample[is_point] // _STEPS
        self._starts = np.flatnonzero(self._point == trials.first[self._trial])
        self._fraction = fraction[is_point]
        self._sense = sense[self._trial]
        if (root != NO_ROOT).any():
            # A lifted end may rise on a lever. What it turns on resists the sag of the beam behind it.
            so_far = deflection.cumsum()
            before = so_far - (so_far - deflection)[starts][trial]
            behind = np.where(root[trial] == 0, before, np.add.reduceat(deflection, starts)[trial] - before)[is_point]
            force = beams.force[self._point, trials.case[self._trial], trials.direction[self._trial]]
            is_fulcrum = (root[self._trial] != NO_ROOT) & (behind * force < 0)
            self._sense = np.where(is_fulcrum, np.sign(behind), self._sense)
        self._sag = self._sense * deflection[is_point]

    def any(self, is_so: Mask) -> Mask:
        """(trials,): whether it is so at any point."""
        return np.logical_or.reduceat(is_so, self._starts)

    def supports(self) -> tuple[Mask, Mask]:
        """The points that divide their trials, and for each trial whether the one that does so is doubtful."""
        beams = self._beams
        trial, point = self._trial, self._point
        direction = self._trials.direction[trial]
        place = point, self._trials.case[trial], direction
        is_inner = (point > self._trials.first[trial]) & (point < self._trials.last[trial])
        is_joint = is_inner & beams.stretches.runs.is_joint[point]

        push = -self._sense * beams.force[place]
        pushes = is_joint & (push > _LEAST_PUSH * np.maximum.reduceat(beams.shear[place], self._starts)[trial])
        # A sagging moment M at the joint sends M/a + M/b of its share of the load to the ends.
        lever = self.length[trial] * self._fraction * (1 - self._fraction)
        carries = pushes & (push * lever >= _CARRIES * self._sense * beams.moment[place])
        is_still = np.abs(self._sag) <= _STILL * self.peak[trial]
        # A girder may sag, since that is checked over its own span. Nothing checks how far a prop gives way.
        is_on_girder = -self._sense * beams.force_from_beams[place] > push / 2
        is_firm = carries & (is_still | is_on_girder)

        may_support = pushes | (is_joint & is_still & beams.stretches.is_propped[point, direction])
        is_doubtful = self.any(may_support) & ~self.any(is_firm)
        sag = np.where(may_support, self._sag, np.inf)
        is_stillest = sag == np.minimum.reduceat(sag, self._starts)[trial]
        return is_firm | (is_doubtful[trial] & is_stillest), is_doubtful

    def drop_as_cantilever(self, root: int) -> Array:
        """(trials,): how far a propped end sinks below this one, if that exceeds the sag and this one holds it up."""
        first, last, case, direction = self._trials
        root_point, tip_point = (last, first) if root else (first, last)
        drop = self._at_ends[1 - root] - self._at_ends[root]
        root_moment = -np.sign(drop) * self._beams.moment[root_point, case, direction]
        tip_moment = np.abs(self._beams.moment[tip_point, case, direction])
        # A root that is only a pin has a moment of rounding error, which must not pass for hogging.
        least_moment = _LEAST_PUSH * self._beams.shear[root_point, case, direction] * self.length
        is_held_up = root_moment > np.maximum(_ROOT_MOMENT * tip_moment, least_moment)
        # The end panel of a truss also slopes, but only because it is carried along.
        sinks = drop * self._at_ends[1 - root] > 0
        is_own_drop = (np.abs(drop) > np.abs(self._at_ends[root])) | (self.peak > _CANTILEVER_SAG * np.abs(drop))
        may_be_tip = self._beams.stretches.may_be_tip[tip_point, direction]
        is_cantilever = may_be_tip & is_held_up & sinks & is_own_drop & (np.abs(drop) > self.peak)
        return np.where(is_cantilever, np.abs(drop), 0)

    def parts(self, divides: Mask, is_divided: Mask) -> _Trials:
        """The trials between the points that divide these."""
        trials = self._trials
        is_end = (self._point == trials.first[self._trial]) | (self._point == trials.last[self._trial])
        is_cut = divides | (is_end & is_divided[self._trial])
        return trials.parts(self._trial[is_cut], self._point[is_cut])
