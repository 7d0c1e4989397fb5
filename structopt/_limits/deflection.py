"""The `deflection` limit: the greatest movement of a span from its chord, or of a cantilever from its root."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index, distinct
from structopt._fem.polynomials import evaluate, magnitude, padded, vector_stations
from structopt._limits.core.check import UNLIMITED, Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.restraints import LONGER
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.span_ratio import RATIO_OR_MAX, SpanRatioColumns, allowance_columns, allowed_movement
from structopt._limits.core.spans import SpanFinder
from structopt._limits.core.state import DesignState
from structopt._limits.core.stretches import FIRST, LAST, NO_ROOT, ROOT, Stretches
from structopt._sections.properties import I_MAJOR, I_MINOR
from structopt._sections.table import PRINCIPAL_ANGLE

# The result gives a span that runs past columns only if it uses more than this fraction of its allowance.
_NOTABLE_UTILIZATION = 0.5


class Deflection(Check):
    """An item is one segment of an element in one case. It has a constraint for the peak in each of its quarters.

    Where the design decides the spans, a second item, which `is_longer`, is for a span past doubtful supports. In
    space the two directions may have different spans, and each counts as a fraction of what its own span allows.
    """

    constraints_per_item = 4
    is_local = True

    def __init__(self, context: CheckContext, stretches: Stretches, items: list[Items]) -> None:
        super().__init__(context, items)
        self._stretches = stretches
        self._cases = distinct(self.items.case)
        self._finder = SpanFinder(context, stretches, distinct(self.items.element), self._cases)
        if not np.array_equal(stretches.group, context.members.first_element):
            self.element_groups = stretches.group

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        spans = self._spans(state, items)
        allowed = allowed_movement(items, self._lengths(state, spans).T).T
        curves = self._deflection_curves(state, items, spans) / allowed[..., None]
        stations = self.cached(state, items, lambda: self._peak_stations(state.response.nominal(curves), items))
        # A plane has one direction, and the second is left at zero.
        fractions = padded(evaluate(curves, stations[:, None]).swapaxes(-1, -2), 2)
        utilization = magnitude(fractions[..., 0], fractions[..., 1])
        if self.context.structure.is_inclined is not None and not self.context.structure.is_space:
            utilization = utilization * self._with_movement_out_of_plane(state, items, spans)[..., None]

        direction = self._main_direction(state, items, curves)
        limit = allowed[np.arange(len(allowed)), direction, None]
        exists = (spans[..., FIRST] != spans[..., LAST]).any(axis=1, keepdims=True)
        return utilization * limit * exists, np.where(exists, limit, UNLIMITED)

    def _with_movement_out_of_plane(self, state: DesignState, items: Items, spans: Index) -> Array:
        """(..., items): the whole movement of an angle over that in the plane, however its member is divided.

        It has no moment about the axis in the plane, so its two curvatures are in a fixed ratio. A restraint holds it
        in the plane, and so does a joint within its span.
        """
        context = self.context
        loading = state.response.loading
        element = items.element
        member_length = context.members.lengths(loading.structure.coordinates, loading.elements.length).member[element]
        is_one_member = self._lengths(state, spans)[:, 0].real < LONGER * member_length.real
        spacing = np.fmin(*(context.members.columns[name][element] for name in ("unbraced", "unbraced_top")))
        is_restrained = LONGER * spacing < member_length.real

        properties = state.properties[..., items.section, :]
        minor, major, angle = (properties[..., column] for column in (I_MINOR, I_MAJOR, PRINCIPAL_ANGLE))
        share = np.where(context.structure.on_its_side[element], np.cos(angle), np.sin(angle)) ** 2
        sideways = (major - minor) * np.sin(angle) * np.cos(angle) / (minor + share * (major - minor))
        is_free = context.structure.is_frame[element] & (angle.real != 0) & is_one_member & ~is_restrained
        return np.where(is_free, np.sqrt(1 + sideways**2), 1)

    def _spans(self, state: DesignState, items: Items) -> Index:
        """(items, directions, 3): rows of a table of spans. A longer span that does not exist has no length."""
        key = (self, "spans")
        if key not in state.cache:
            state.cache[key] = self._find_spans(state)
        spans: Index = state.cache[key][items.number]
        return spans

    def _find_spans(self, state: DesignState) -> Index:
        items = self.items
        place = items.element, np.searchsorted(self._cases, items.case)
        spans = np.empty((len(self), *self._stretches.of_element.shape[1:]), dtype=np.intp)
        is_per_length = items.allowance_per_length > 0
        for per_length in np.unique(is_per_length).tolist():
            own, longer = (table[place] for table in self._finder.find(state.response, per_length))
            has_longer = longer[..., FIRST, None] >= 0
            longer = np.where(has_longer, longer, own * has_longer.any(axis=1, keepdims=True))
            is_chosen = is_per_length == per_length
            spans[is_chosen] = np.where(items.is_longer[:, None, None], longer, own)[is_chosen]
        return spans

    def _lengths(self, state: DesignState, spans: Index) -> Array:
        """(items, directions). A span that does not exist gets 1, so that nothing divides by zero."""
        distance = self._stretches.runs.distances(state.response.loading.elements.length)
        first, last = spans[..., FIRST], spans[..., LAST]
        return np.where(first == last, 1, distance[last] - distance[first])

    def _deflection_curves(self, state: DesignState, items: Items, spans: Index) -> Array:
        """(..., items, directions, coefficients): the deflection, as polynomials along each item's element."""
        runs = self._stretches.runs
        distance = runs.distances(state.response.loading.elements.length)
        from_first = distance[runs.points[items.element, None]] - distance[spans[..., FIRST, None]]
        # Each end of the element is measured from this point of the span's chord. A cantilever is measured from
        # its root all along, so a span that is wrongly called one hides nothing.
        root = spans[..., ROOT, None]
        reference = np.where(root == NO_ROOT, from_first / self._lengths(state, spans)[..., None], root)

        span_ends = self._transverse_movement(state, items, runs.node[spans[..., :ROOT]])
        element_ends = self._transverse_movement(state, items, self.context.structure.ends[items.element, None])
        offset = element_ends - span_ends[..., :1] * (1 - reference) - span_ends[..., 1:] * reference
        # The element bends from its own chord, which is a straight line between those two offsets.
        in_local_axes = state.response.deflections(items.segment, items.case)
        curves: Array = self._stretches.to_run_axes[items.element] @ in_local_axes
        curves[..., 0] += offset[..., 0]
        curves[..., 1] += offset[..., 1] - offset[..., 0]
        return curves

    def _transverse_movement(self, state: DesignState, items: Items, nodes: Index) -> Array:
        """(..., items, directions, 2): the movement of pairs of nodes (items, directions, 2) along each direction."""
        response = state.response
        axes = np.arange(self.context.structure.axis_count)
        translation = response.translation(nodes[..., None], axes, items.case[:, None, None, None])
        local_axes = response.loading.elements.axes[items.element, 1:, : len(axes)]
        across = self._stretches.to_run_axes[items.element] @ local_axes
        movement: Array = (across[:, :, None] * translation).sum(axis=-1)
        return movement

    def _peak_stations(self, curves: Array, items: Items) -> Array:
        """(items, 4): where the resultant of the curves is greatest in each quarter of each segment."""
        segments = self.context.loading.load_segments
        terms = np.zeros((len(curves), 3, curves.shape[-1]))
        terms[:, 1 : 1 + curves.shape[1]] = curves
        return vector_stations(terms, segments.start[items.segment], segments.end[items.segment])

    def _main_direction(self, state: DesignState, items: Items, curves: Array) -> Index:
        """(items,): the direction that takes more of its allowance. Its span is the one that the result gives."""
        key = (self, "direction")
        if key not in state.cache:
            stations = state.cache[self][items.number]
            state.cache[key] = np.abs(evaluate(curves, stations[:, None])).max(axis=-1).argmax(axis=-1)
        direction: Index = state.cache[key][items.number]
        return direction

    def _main_spans(self, state: DesignState, items: Items) -> Index:
        """(items, 3): the span of each in its main direction."""
        direction = state.cache[self, "direction"][items.number]
        spans: Index = self._spans(state, items)[np.arange(len(direction)), direction]
        return spans

    def member_lengths(self, state: DesignState, items: Items) -> dict[str, Array]:
        """Spans may differ from case to case, so each member gives the one that it uses most of the allowance in."""
        utilization = self.utilization(state, items).max(axis=1)
        spans = self._main_spans(state, items)
        # Columns shorten unequally, which is no reason to call a row of bays one span until it comes to matter.
        is_aside = items.is_longer & self._stretches.passes_column(spans) & (utilization < _NOTABLE_UTILIZATION)
        utilization[is_aside] = 0
        member = self.context.members.first_element[items.element]
        worst_first = np.lexsort((items.is_longer, -utilization))
        _, position = np.unique(member[worst_first], return_index=True)
        governing = worst_first[position]
        span = np.full(len(member), np.nan)
        span[governing] = self._lengths(state, spans[governing])
        return {"span": span}

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        members = self.context.members
        element = item.element[0]
        ends = self._stretches.runs.node[self._main_spans(state, item)[0, :ROOT]].tolist()
        if set(ends) == set(members.ends[element].tolist()):
            return members.name(element)
        start, end = (self.context.model.nodes[node].id for node in ends)
        return f"span from node {start} to {end}"


def _refuse_overhangs(scope: LimitScope, elements: Index) -> None:
    members = scope.context.members
    overhanging = elements[members.has_overhang[elements]]
    if len(overhanging):
        scope.refuse(
            f"{members.name(overhanging[0])} has an overhang, so it is neither one span nor one cantilever. "
            "Give the overhang a member label of its own."
        )


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    members = context.members
    segments = context.loading.load_segments
    can_deflect = context.structure.is_frame | (members.cantilever_root >= 0) | (members.element_count > 1)
    stretches = Stretches(context)
    tables = []
    for scope in scopes:
        elements = members.all_elements_of(scope.elements)
        elements = elements[can_deflect[elements]]
        scope.require(elements, "a single bar stays straight. Join bars with a member label, or limit displacement")
        _refuse_overhangs(scope, elements)
        scope.warn_of_bends()
        is_open = np.logical_or.reduce(stretches.is_open, axis=1)
        may_be_longer = is_open[elements] | is_open[stretches.element_behind[elements]].any(axis=1)
        for is_longer, chosen in ((False, elements), (True, elements[may_be_longer])):
            _, segment = segments.of(chosen)
            items = Items.grid(
                limit=scope.index,
                element=segments.element[segment],
                segment=segment,
                is_longer=is_longer,
                case=scope.cases,
                **allowance_columns(scope.limit),
            )
            tables.append(items)
    yield Deflection(context, stretches, tables)


LIMIT = LimitType(
    build_checks=build_checks,
    required=RATIO_OR_MAX,
    columns=SpanRatioColumns,
    quantity="length",
    analyses=Analyses.STATIC,
    section_values=(),
)
