"""The variables that end on a bound, and which of them keep a failing limit from being met."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.problem import SizingProblem
from structopt._design.results.utilizations import Utilizations
from structopt._feasibility import MAX_UTILIZATION
from structopt._optimize.problem import Point

# A variable is on a bound within this fraction of its scale.
ON_BOUND = 1e-6
# Gradients are found for this many of a failing limit's worst constraints.
_MAX_CONSTRAINTS_TRACED = 50
# A variable helps a constraint if a relative change in it gives at least this relative change in the utilization.
_MIN_BENEFIT = 1e-3


class ActiveBounds:
    """Of one design."""

    def __init__(self, problem: SizingProblem, point: Point) -> None:
        self._problem = problem
        self._point = point
        self._sizes = problem.setup.sizes
        self._model = problem.setup.context.model

    def _sides(self) -> dict[int, str]:
        """By variable, "min" or "max" for each that is on a bound."""
        problem = self._problem
        x = self._point.x
        tolerance = ON_BOUND * problem.scale(x)
        for choice in problem.choices:
            tolerance[choice.variables[1:]] = -1  # a profile is on a bound by its first variable, the area, alone
        sides = {}
        for side, bound in (("min", problem.lower), ("max", problem.upper)):
            for variable in np.flatnonzero(abs(x - bound) <= tolerance):
                sides[int(variable)] = side
        return sides

    def _name(self, variable: int) -> tuple[str | None, str]:
        """The id of a variable's section and the name of its dimension; or None and the id of its parameter."""
        size_count = self._problem.size_count
        if variable >= size_count:
            return None, self._problem.setup.shape.names[variable - size_count]
        section = int(self._sizes.section[variable])
        section_id = self._model.sections[section].id
        if section in self._sizes.profiles:
            return section_id, "profile"
        return section_id, self._sizes.names[section][int(self._sizes.column[variable])]

    def of_sizes(self) -> Iterator[tuple[str, str, str]]:
        """The section's id, the dimension and the side, for each size that is on a bound."""
        for variable, side in self._sides().items():
            section_id, dimension = self._name(variable)
            if section_id is not None:
                yield section_id, dimension, side

    def holding_back(self, limit: int, utilizations: Utilizations) -> list[dict[str, Any]]:
        """The `held_by` of a failing limit: the bounds that stand in its way, strongest first, then fixed sections."""
        problem = self._problem
        x = self._point.x
        searched = utilizations.searched
        failing = np.flatnonzero((utilizations.limit_of == limit) & (searched > MAX_UTILIZATION))
        failing = failing[np.argsort(-searched[failing])[:_MAX_CONSTRAINTS_TRACED]]
        # (constraints, variables): the relative fall in each utilization for a relative rise in each variable.
        benefit = problem.gradients(self._point, failing).constraints * problem.scale(x) / searched[failing, None]
        sides = self._sides()
        values: dict[int, Any] = dict(enumerate(x.tolist()))

        profiles = self._sizes.chosen_profiles(x)
        for number, choice in enumerate(problem.choices):
            first = int(choice.variables[0])
            if first >= problem.size_count or self._sizes.section[first] not in profiles:
                continue
            values[first] = profiles[self._sizes.section[first]].name
            # The strongest profile need not be the heaviest, so every option is looked at.
            if not self._has_better_profile(number, failing, benefit):
                sides[first] = "max"
            benefit[:, first] = benefit[:, choice.variables].sum(axis=1)

        discrete = {int(choice.variables[0]) for choice in problem.choices}
        entries: list[dict[str, Any]] = []
        for variable in sorted(sides, key=lambda variable: -np.abs(benefit[:, variable]).max(initial=0)):
            side = sides[variable]
            beyond_bound = benefit[:, variable] if side == "max" else -benefit[:, variable]
            if (beyond_bound > _MIN_BENEFIT).any():
                section_id, dimension = self._name(variable)
                entries.append(
                    {"section": section_id, "dimension": dimension, "bound": side, "value": values[variable]}
                )
                if variable in discrete:
                    entries[-1]["discrete"] = True

        for section in np.setdiff1d(utilizations.section_of[failing], self._sizes.section):
            if section >= 0:
                section_id = self._model.sections[section].id
                entries.append({"section": section_id, "dimension": None, "bound": "fixed", "value": None})
        return entries

    def _has_better_profile(self, choice_number: int, failing: Index, benefit: Array) -> bool:
        """Whether another option of a choice of profiles would help the failing constraints.

        Code checks have no gradient by a profile. Where they fail, the options are looked up instead, and the choice
        is given a `benefit` of 1.
        """
        problem = self._problem
        choice = problem.choices[choice_number]
        if choice_number in problem.tabulated_choices:
            options = np.arange(len(choice.table))
            tabulated, values = problem.tabulated_constraints(self._point, choice_number, options)
            if np.isin(failing, tabulated).any():
                benefit[:, choice.variables] = 1
                return bool((values.min(axis=1) >= 0).any())
        relative_changes = np.log(choice.table / self._point.x[choice.variables])
        for_worst_constraint = benefit[:1, choice.variables] @ relative_changes.T
        return not (for_worst_constraint <= _MIN_BENEFIT).all()
