"""What limits on stress and on the members' buckling miss: the lateral-torsional buckling of a beam.

The ends of each member are taken as forks, and the loads at the shear centre, so a real beam may do worse still.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from structopt._arrays import Array, Index, distinct
from structopt._codes.moment_samples import POINTS
from structopt._design.results.elastic_beams import ElasticBeams
from structopt._design.results.missed_buckling import LEAST_FACTOR
from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._limits.core.context import CheckContext
from structopt._limits.core.coverage import covered_by
from structopt._limits.core.restraints import LENGTH_TOLERANCE
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.state import DesignState
from structopt._sections.properties import I_MAJOR, I_MINOR

# A section whose inertias are nearer each other than this ratio does not tip over.
_LEAST_INERTIA_RATIO = 1.01
# Restraints that are closer than this fraction of the member hold it all along.
_LEAST_SPACING = 1 / 100
# A cantilever is no weaker than a span that is this many times as long.
_CANTILEVER_FACTOR = 2.5


def missed_lateral_buckling(verification: VerificationAnalysis, scopes: list[LimitScope]) -> Iterator[Fault]:
    """One warning, for the beam with the lowest elastic critical moment below its moment."""
    context = scopes[0].context
    if not context.structure.is_frame.any():
        return
    beams = _Beams(context, verification.trial.state)
    # By member: its lowest factor, with the case, the limit, and the length between restraints.
    lowest: dict[int, tuple[float, int, int, float]] = {}
    for scope in scopes:
        cases = scope.cases.ravel()
        for member in beams.suspects(scope.elements, cases).tolist():
            for factors, length in beams.factors(member, cases):
                found = (float(factors.min()), int(cases[factors.argmin()]), scope.index, length)
                if found[0] < LEAST_FACTOR:
                    lowest[member] = min(found, lowest.get(member, found))
    if not lowest:
        return
    member = min(lowest, key=lowest.__getitem__)
    factor, case, limit, length = lowest[member]
    others = f", and {len(lowest) - 1} more below their load" if len(lowest) > 1 else ""
    yield Fault(
        ("limits", limit),
        f"this limit is met, but {context.members.name(member)} buckles sideways at {factor:.2g} times the load of "
        f"case {quoted(context.cases[case])}, over {length:.4g} {context.scales.label('length')}{others}. "
        'If something holds it, give its unbraced length. Otherwise add a limit of the type "code".',
    )


class _Beams:
    """The frame elements that can buckle sideways, and that no code limit covers."""

    def __init__(self, context: CheckContext, state: DesignState) -> None:
        self._context = context
        structure = context.structure
        sections = context.sections
        weak, strong = np.sort(state.properties[: len(sections), [I_MINOR, I_MAJOR]]).T
        # A section with no shape has no known warping constant.
        has_shape = np.array([all(family.steel for family in families) for families in sections.families])
        can_tip = has_shape & (strong > _LEAST_INERTIA_RATIO * weak)
        is_under_code = covered_by(context, lambda limit: limit.type == "code")
        self._is_beam = structure.is_frame & can_tip[structure.section] & ~is_under_code

        self._elastic = ElasticBeams(context, state, self._is_beam)
        self._restrained_nodes = [context.row_numbers["nodes"][row.node] for row in context.model.restraints]

    def _uniform_critical_moment(self, elements: Index, length: Array | float, beta: Array) -> Array:
        """Mcr of a span of each element's section. `beta` is its `monosymmetry` times the sign of the moment."""
        wave = (np.pi / length) ** 2
        beams = self._elastic
        twisting = beams.torsion[elements] + beams.warping[elements] * wave
        euler_load = beams.bending[elements] * wave
        moment: Array = np.sqrt(euler_load * twisting + (euler_load * beta / 2) ** 2) - euler_load * beta / 2
        return moment

    def suspects(self, elements: Index, cases: Index) -> Index:
        """The members that would buckle if their greatest moment acted all along, with no restraint."""
        context = self._context
        segments = context.loading.load_segments
        _, segment = segments.of(elements[self._is_beam[elements]])
        if not len(segment):
            return segment
        element = segments.element[segment]
        stations = segments.start[segment, None] + (segments.end - segments.start)[segment, None] * POINTS
        peak = np.abs(self._elastic.moments(segment, stations, cases)).max(axis=(1, 2))
        is_cantilever = context.members.cantilever_root[element] >= 0
        length = context.lengths.member[element] * np.where(is_cantilever, _CANTILEVER_FACTOR, 1)
        critical = self._uniform_critical_moment(element, length, np.abs(self._elastic.monosymmetry[element]))
        return distinct(context.members.first_element[element[peak > critical]])

    def factors(self, member: int, cases: Index) -> Iterator[tuple[Array, float]]:
        """For each length of a member between restraints: its buckling factor in each case, and that length."""
        from structopt._codes.eurocode.twist_modes import cantilever_c1, span_c1

        context = self._context
        elements = context.members.all_elements_of(np.array([member]))
        member_length = float(context.lengths.member[member])
        root = context.members.cantilever_root[member]
        for start, end, flange in self._unbraced_lengths(elements):
            length = end - start
            # From the root, if it is a cantilever, and just inside the ends so as to be on the right side of a step.
            fractions = np.clip(POINTS[::-1] if root == 1 else POINTS, LENGTH_TOLERANCE, 1 - LENGTH_TOLERANCE)
            element, moments = self._diagram(elements, start + length * fractions, cases)
            if flange:
                moments = np.maximum(flange * moments, 0)
            beta_if_sagging = self._elastic.monosymmetry[element] * self._elastic.sagging_signs(element)
            beta = beta_if_sagging[:, None] * (flange or np.sign(moments))
            critical = self._uniform_critical_moment(element[:, None], length, beta)
            ratios = np.where(self._is_beam[element, None], moments / critical, 0)
            peak = np.abs(ratios).max(axis=0) + np.finfo(float).eps
            if (root == 0 and end == member_length) or (root == 1 and start == 0):
                warping_ratio = self._elastic.warping[element[0]] / self._elastic.torsion[element[0]]
                warping = np.full(len(cases), warping_ratio / length**2)
                has_upper_flange = np.zeros(len(cases), dtype=bool)
                c1 = cantilever_c1(ratios / peak, has_upper_flange, warping, 0 * warping, bool(warping.any()))
            else:
                c1 = span_c1(ratios / peak)
            yield c1 / peak, length

    def _unbraced_lengths(self, elements: Index) -> Iterator[tuple[float, float, int]]:
        """The start and the end of each, and the sign of the moments that count in it, or 0 for both."""
        context = self._context
        length = float(context.lengths.member[elements[0]])
        full, upper = (context.members.columns[name][elements[0]] for name in ("unbraced", "unbraced_top"))
        at_nodes = context.lengths.extent[elements][np.isin(context.structure.ends[elements], self._restrained_nodes)]
        layouts = [(0, [full])] if np.isnan(upper) else [(1, [full, upper]), (-1, [full])]
        for flange, spacings in layouts:
            if any(spacing < _LEAST_SPACING * length for spacing in spacings):
                continue
            spaced = [np.arange(0, length, spacing) for spacing in spacings if spacing < length]
            cuts = np.unique(np.concatenate([[0, length], at_nodes, *spaced])).tolist()
            yield from (
                (start, end, flange) for start, end in pairwise(cuts) if end - start > LENGTH_TOLERANCE * length
            )

    def _diagram(self, elements: Index, distances: Array, cases: Index) -> tuple[Index, Array]:
        """At distances along a member: the element, and the moment (distances, cases), positive if it sags."""
        context = self._context
        extent = context.lengths.extent[elements]
        in_order = np.argsort(extent.sum(axis=1))
        position = in_order[np.searchsorted(extent.min(axis=1)[in_order], distances) - 1]
        element = elements[position]
        station = (distances - extent[position, 0]) / (extent[position, 1] - extent[position, 0])
        segment = context.loading.load_segments.starting_at(element, np.maximum(station, LENGTH_TOLERANCE)) - 1
        sign = self._elastic.sagging_signs(element)
        return element, self._elastic.moments(segment, station[:, None], cases)[:, 0] * sign[:, None]
