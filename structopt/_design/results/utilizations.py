"""How a design stands against its limits: the worst place of each, and how hard each section and element works."""

import math
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.constraints import ConstraintSet
from structopt._design.problem import SizingProblem
from structopt._design.trial import Trial
from structopt._feasibility import fails
from structopt._limits.core.check import UNLIMITED
from structopt._limits.registry import LIMIT_TYPES, cases_of
from structopt._optimize.problem import Point

# The label of a constraint that has no section, or no case.
_NONE = -1


def is_unstable(limit: dict[str, Any]) -> bool:
    """Whether an entry of the result's `limits` has no utilization because its case is unstable."""
    return str(limit.get("reason")).startswith("unstable")


class Utilizations:
    """The utilizations of the constraints that come from the model's limits.

    Attributes:
        searched: (constraints,) as the search saw them.
        reported: The same, except where a check reports others. Infinite means unchecked.
        limit_of: The row of the limit that each constraint comes from.
        section_of: The section that each counts towards, or -1.
    """

    def __init__(self, problem: SizingProblem, point: Point) -> None:
        self._problem = problem
        self._context = problem.setup.context
        self._trial: Trial = point.detail
        checks = problem.setup.checks
        # These are the first of the problem's constraints, so they have the same numbers there.
        self._constraints = ConstraintSet(checks)
        self.searched: Array = 1 - point.constraint_values[: len(self._constraints)]
        self.reported = self.searched.copy()
        for number, check in enumerate(checks):
            reported = check.reported_utilization(self._trial.state, self._trial.items[number])
            if reported is not None:
                self.reported[self._constraints.of_check(number)] = reported.ravel()
        self.limit_of = self._constraints.spread(check.items.limit for check in checks)
        self.section_of = self._constraints.spread(
            check.items.get("section", _NONE) if check.counts_for_section else _NONE for check in checks
        )

    def limits(self, unstable: dict[str, str]) -> list[dict[str, Any]]:
        """The `limits` of a result."""
        return [self.limit(index, unstable) for index in range(len(self._context.model.limits))]

    def limit(self, index: int, unstable: dict[str, str]) -> dict[str, Any]:
        """One of them. It has no value if one of its cases is `unstable`."""
        model = self._context.model
        limit = model.limits[index]
        entry = self._governing_entry(index)
        unstable_cases = [name for name in cases_of(limit, model) if name in unstable]
        shows_the_cause = LIMIT_TYPES[limit.type].is_first_order and fails(entry["utilization"])
        if unstable_cases and not shows_the_cause:
            case = unstable_cases[0]
            entry |= {
                "utilization": None,
                "value": None,
                "where": "the whole structure",
                "case": case,
                "reason": f"unstable: {unstable[case]}",
            }
        elif is_unstable(entry):
            # Every member is then without a ratio, and the first of them is no more to blame than another.
            entry["where"] = "the whole structure"
        return entry

    def _governing_entry(self, index: int) -> dict[str, Any]:
        """One limit's entry, from its constraint with the greatest utilization."""
        own_constraints = np.flatnonzero(self.limit_of == index)
        governing = own_constraints[self.reported[own_constraints].argmax()]
        number, position, within_item = self._constraints.locate(governing)
        check = self._constraints.checks[number]
        state = self._trial.state
        item = self._trial.items[number].select(np.array([position]))
        values, allowed_values = check.value_and_limit(state, item)
        shape = (1, check.constraints_per_item)
        value = np.broadcast_to(values, shape)[0, within_item]
        allowed = abs(np.broadcast_to(allowed_values, shape)[0, within_item])

        type_name = self._context.model.limits[index].type
        quantity = check.quantity or LIMIT_TYPES[type_name].quantity
        scale = self._context.scales.stress if quantity == "stress" else 1.0
        return {
            "type": type_name,
            "utilization": max(float(self.reported[governing]), 0.0),
            "value": None if np.isnan(value) else float(value / scale) + 0.0,
            # Rounded, so that a limit in other units than the analysis reads as it was given.
            "limit": float(f"{allowed / scale:.15g}") if allowed < UNLIMITED / 10 else None,
            "unit": self._context.scales.label(quantity),
            "where": check.describe_place(state, item, within_item),
            "case": self._context.cases[item.case[0]] if "case" in item else None,
            **check.result_fields(state, item),
        }

    def sections(self, unstable: dict[str, str]) -> dict[str, dict[str, Any]]:
        """The `sections` of a result. None has a utilization if a case that is checked is `unstable`."""
        model = self._context.model
        is_stable = unstable.keys().isdisjoint(self._context.cases)
        lengths = self._problem.section_lengths(self._trial)
        masses = self._problem.masses(self._trial)
        governing = self._governing_constraints()
        entries = {}
        for index, section in enumerate(model.sections):
            constraint = governing[index]
            utilization = 0.0 if constraint == _NONE else max(float(self.reported[constraint]), 0.0)
            entries[section.id] = {
                **self._size_entry(index),
                "length": float(lengths[index]),
                "mass": float(masses[index]),
                "utilization": utilization if is_stable and utilization < np.inf else None,
                "governs": model.limits[self.limit_of[constraint]].type if utilization and is_stable else None,
                "at_bounds": {},
            }
        return entries

    def _governing_constraints(self) -> Index:
        """For each section, its constraint with the greatest utilization, or -1."""
        rising = np.argsort(self.reported, kind="stable")
        # One spare entry at the end takes the constraints that have no section.
        governing = np.full(len(self._context.sections) + 1, _NONE)
        governing[self.section_of[rising]] = rising  # the last to be written is the greatest
        return governing[:-1]

    def _size_entry(self, section: int) -> dict[str, Any]:
        """A section's profile, or else its dimensions."""
        sections = self._context.sections
        if section in sections.profiles:
            # A result is verified on the fixed model, where one profile is left.
            return {"profile": sections.profiles[section][-1].name}
        values = self._trial.state.dimensions[section].tolist()
        names = sections.dimension_names[section]
        return {name: value for name, value in zip(names, values, strict=False) if not math.isnan(value)}

    def by_element(self) -> Array:
        """The greatest utilization of each element: NaN where no limit applies, and infinite where one is unchecked."""
        element_count = len(self._context.structure.ends)
        greatest = np.full(element_count, np.nan)
        for number, check in enumerate(self._constraints.checks):
            if not check.counts_for_section or "element" not in check.items:
                continue
            element = np.repeat(check.items.element, check.constraints_per_item)
            in_check = np.full(element_count, np.nan)
            np.fmax.at(in_check, element, np.maximum(self.reported[self._constraints.of_check(number)], 0))
            if check.representative_element is not None:
                in_check = in_check[check.representative_element]
            greatest = np.fmax(greatest, in_check)
        return greatest

    def governing_by_element(self) -> tuple[list[int], list[str | None]]:
        """For each element, the row of the limit that gives `by_element`, or -1; and the case, if it has one."""
        element_count = len(self._context.structure.ends)
        # One spare entry at the end stands for no constraint.
        utilization = np.append(self.reported, -np.inf)
        governing = np.full(element_count, _NONE)
        for number, check in enumerate(self._constraints.checks):
            if not check.counts_for_section or "element" not in check.items:
                continue
            constraints = np.arange(len(self.reported))[self._constraints.of_check(number)]
            rising = np.argsort(np.nan_to_num(utilization[constraints], nan=-np.inf), kind="stable")
            in_check = np.full(element_count, _NONE)
            in_check[np.repeat(check.items.element, check.constraints_per_item)[rising]] = constraints[rising]
            if check.representative_element is not None:
                in_check = in_check[check.representative_element]
            governing = np.where(utilization[in_check] > utilization[governing], in_check, governing)
        case_of = self._constraints.spread(check.items.get("case", _NONE) for check in self._constraints.checks)
        names = [*self._context.cases, None]
        cases = [names[case] for case in np.append(case_of, _NONE).astype(int)[governing].tolist()]
        return np.append(self.limit_of, _NONE).astype(int)[governing].tolist(), cases

    def by_case(self) -> dict[str, float]:
        """By id, the greatest utilization in each case that some limit applies to."""
        cases = self._context.cases
        case_of = self._constraints.spread(check.items.get("case", _NONE) for check in self._constraints.checks)
        # One spare entry at the end takes the constraints that have no case.
        greatest = np.full(len(cases) + 1, np.nan)
        np.fmax.at(greatest, case_of, np.maximum(self.reported, 0))
        return {case: value for case, value in zip(cases, greatest[:-1].tolist(), strict=True) if not math.isnan(value)}
