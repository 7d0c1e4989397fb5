"""The member checks of one `code` limit: its rules, applied to each unbraced segment in each case."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._codes.inputs import Actions, MomentDiagram, Rating, SteelSection
from structopt._fem.response import Response
from structopt._formatting import format_number
from structopt._limits.code.basis import DesignBasis
from structopt._limits.code.design_forces import DesignForces, select_actions
from structopt._limits.code.governing import GoverningRatios, find_governing_ratios, range_violations
from structopt._limits.code.segments import is_station
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._sections.family import Family

# A segment that covers more than this fraction of its member is described as the member.
_WHOLE_MEMBER = 1 - 1e-6


class CodeCheck(Check):
    """An item is one unbraced segment in one case. Its one constraint is the greatest of the code's ratios.

    That suits sections that are fixed or chosen from a list.

    Attributes:
        basis: The code, the members and the analysis that it is made with.
    """

    is_local = True

    def __init__(self, context: CheckContext, basis: DesignBasis, segments: Items) -> None:
        self.basis = basis
        self.representative_element = basis.parts.first_element
        if basis.layout.runs.chains:
            self.element_groups = basis.layout.runs.first_element
        self._forces = DesignForces(context, basis, segments)
        super().__init__(context, [self._forces.items])

    def response(self, state: DesignState) -> Response:
        return self._forces.response(state)

    def response_cases(self, items: Items) -> Index:
        return items.analyzed

    def actions(self, state: DesignState, items: Items) -> Actions:
        """The design forces and effective lengths of these items, in the code's units."""
        if state.is_perturbed:
            return self._read_actions(state, items)
        return self.unperturbed_actions(state, slice(None) if items is self.items else items.number)

    def _read_actions(self, state: DesignState, items: Items) -> Actions:
        return self._forces.actions(state, items)

    def unperturbed_actions(self, state: DesignState, item_numbers: Index | slice) -> Actions:
        """They are read once for all the items of a design, and then kept."""
        key = (self, "actions")
        if key not in state.cache:
            state.cache[key] = self._read_actions(state, self.items)
            if self.basis.is_one_of_several:
                self._forces.forget(state)
        return select_actions(state.cache[key], item_numbers)

    def utilization(self, state: DesignState, items: Items) -> Array:
        def rate() -> Array:
            section_rows = self.basis.table.rows(state)[..., items.row, :]
            perturbations = state.properties.shape[:-2]
            return self._utilization(section_rows, items.section, self.actions(state, items), perturbations)

        return rate() if state.is_perturbed else self.cached(state, items, rate)

    def utilization_with_profiles(self, state: DesignState, item_numbers: Index) -> list[Array]:
        """For each item, (profiles, constraints per item): with each profile of its section, under the same forces."""
        sections = self.items.section[item_numbers]
        options = [self.basis.table.options_at(state, row) for row in self.items.row[item_numbers].tolist()]
        counts = [len(rows) for rows in options]
        actions = self.unperturbed_actions(state, item_numbers.repeat(counts))
        utilization = self._utilization(np.concatenate(options), sections.repeat(counts), actions)
        return np.split(utilization, np.cumsum(counts)[:-1])

    def _utilization(
        self, section_rows: Array, sections: Index, actions: Actions, perturbations: tuple[int, ...] = ()
    ) -> Array:
        """(*perturbations, items, constraints per item). The other arguments are as for `_ratings`."""
        shape = (*perturbations, len(sections), self.constraints_per_item)
        utilization = np.zeros(shape, dtype=complex if perturbations else float)
        with _ignoring_unused_branches():
            for items, rating in self._ratings(section_rows, sections, actions):
                for constraint, value in enumerate(self._constraints_of(rating)):
                    utilization[..., items, constraint] = value
        return utilization

    def _ratings(
        self, section_rows: Array, sections: Index, actions: Actions
    ) -> Iterator[tuple[Index | slice, Rating]]:
        """Apply the rules to one family of sections at a time. Yields the family's items and their rating.

        Each argument has an entry for each item: its row of the table of sections, its section, and its actions.
        """
        for items, section, grade_range in self.basis.table.by_family(section_rows, sections):
            rating = self.basis.rules.rate(section, select_actions(actions, items))
            yield items, replace(rating, ranges=[grade_range, *rating.ranges])

    def _constraints_of(self, rating: Rating) -> list[Array]:
        """The utilizations that the search is given. An item outside the range of the rules has one over 1."""
        ratios = [ratio.value for ratio in rating.ratios]
        return [np.max(np.broadcast_arrays(*ratios, *range_violations(rating)), axis=0)]

    def governing_ratios(self, state: DesignState, items: Items) -> GoverningRatios:
        """The code's own verdict on these items, which is what the result reports."""
        key = (self, "governing ratios")
        if key not in state.cache:
            state.cache[key] = self.governing_ratios_with_sizes(state, state)
        governing: GoverningRatios = state.cache[key]
        return governing.select(items.number)

    def governing_ratios_with_sizes(self, state: DesignState, resized: DesignState) -> GoverningRatios:
        """Of all the items, with the forces of one design and the sections of another."""
        items = self.items
        section_rows = self.basis.table.rows(resized)[items.row]
        actions = self.actions(state, items)
        with _ignoring_unused_branches():
            ratings = self._ratings(section_rows, items.section, actions)
            governing = find_governing_ratios(len(items.section), ratings)
        if self.basis.analysis_number is not None:
            for case, cause in state.code_unstable[self.basis.analysis_number].items():
                governing.reasons[items.analyzed == case] = f"unstable: in the analysis that the code demands, {cause}"
        return governing

    def connection_findings(self, state: DesignState) -> tuple[Array, Mask]:
        """For each item, the `connectors` of its `Rating`, which are NaN if it has none, and its `relies_on_chords`."""
        items = self.items
        connectors = np.full(len(self), np.nan)
        relies_on_chords = np.zeros(len(self), dtype=bool)
        section_rows = self.basis.table.rows(state)[items.row]
        with _ignoring_unused_branches():
            for chosen, rating in self._ratings(section_rows, items.section, self.actions(state, items)):
                connectors[chosen] = np.nan if rating.connectors is None else rating.connectors
                relies_on_chords[chosen] = rating.relies_on_chords
        return connectors, relies_on_chords

    def reported_utilization(self, state: DesignState, items: Items) -> Array:
        """The governing ratio stands in the place of each item's first constraint."""
        utilization = np.zeros((len(items.section), self.constraints_per_item))
        utilization[:, 0] = self.governing_ratios(state, items).utilization
        return utilization

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        return self.reported_utilization(state, items), np.ones(1)

    def member_lengths(self, state: DesignState, items: Items) -> dict[str, Array]:
        actions = self.actions(state, items)
        scale = self.basis.units.per_model_unit("length")
        bends = self.context.structure.is_frame[items.element]
        return {
            "buckling_major": np.asarray(actions.buckling_major) / scale,
            "buckling_minor": np.asarray(actions.buckling_minor) / scale,
            "unbraced": np.where(bends, np.asarray(actions.unbraced) / scale, np.nan),
        }

    def result_fields(self, state: DesignState, item: Items) -> dict[str, Any]:
        governing = self.governing_ratios(state, item)
        if governing.reasons[0]:
            return {"utilization": None, "value": None, "reason": governing.reasons[0]}
        return {"check": governing.titles[0], "clause": governing.clauses[0]}

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        member = self.context.members.name(item.element[0])
        segment = item.unbraced_segment[0]
        geometry = self._forces.geometry(state)
        start, end = geometry.in_member[segment].tolist()
        if end - start > _WHOLE_MEMBER * geometry.member_length[segment]:
            return member
        unit = self.context.scales.label("length")
        if is_station(geometry.stretches, geometry.member_length)[segment]:
            station = round((start + end) / 2, 4 - int(np.log10(geometry.member_length[segment]) // 1))
            return f"{member}, at {format_number(station, 4)} {unit}"
        return f"{member}, from {format_number(start, 4)} to {format_number(end, 4)} {unit}"


class SmoothCodeCheck(CodeCheck):
    """For a continuous search: a constraint for each rule and each range, none of which jumps at a class boundary."""

    def __init__(self, context: CheckContext, basis: DesignBasis, segments: Items) -> None:
        super().__init__(context, basis, segments)
        sections = np.unique(self.items.section).tolist()
        families = {family.name: family for section in sections for family in context.sections.families[section]}
        self.constraints_per_item = max(self._count_constraints(family) for family in families.values())

    def _constraints_of(self, rating: Rating) -> list[Array]:
        return [*rating.guides(), *(valid.value for valid in rating.ranges)]

    def _count_constraints(self, family: Family) -> int:
        """The count depends on the family alone, so it is found by rating a section whose every value is 1."""
        with _ignoring_unused_branches():
            rating = self.basis.rules.rate(SteelSection(family, **_ones(SteelSection)), Actions(**_ones(Actions)))
            return len(self._constraints_of(rating)) + 1  # `_ratings` adds the range of the grade


def _ones(record_type: type[SteelSection] | type[Actions]) -> dict[str, Any]:
    """The value 1, for one item, for each quantity and each moment diagram of a record."""
    one = np.ones(1)
    values: dict[str, Any] = {}
    for field in fields(record_type):
        if isinstance(field.default, MomentDiagram):
            values[field.name] = MomentDiagram(*[one] * len(MomentDiagram._fields))
        elif field.metadata:
            values[field.name] = one
    return values


def _ignoring_unused_branches() -> np.errstate:
    """The rules work out every branch for every item, and a branch that does not apply may divide by zero."""
    return np.errstate(all="ignore")
