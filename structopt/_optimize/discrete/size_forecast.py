"""What each size of each set of choices is predicted to do, for a step that may have to go far to obey the rules.

A constraint is a set's own if no other set moves it much. That rules out most of the set's sizes. Any other effect is
kept as a gradient times the effective change in a variable, which is far sparser than a term for each size.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._optimize.continuous.active_set import select_active_set
from structopt._optimize.discrete import tuning
from structopt._optimize.discrete.linearized_moves import direct_changes_of
from structopt._optimize.discrete.prediction import Prediction
from structopt._optimize.discrete.problem import DiscreteProblem
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Point

_NO_OWNER = -1


class SetForecast(NamedTuple):
    """For each size of one set.

    Attributes:
        variables: Its variables in the original problem.
        ratio: The factor by which the first of them changes, either way.
        objective_changes: (sizes,)
        effective_changes: (sizes, variables), over the scale of each.
        own: The places of its own constraints in the active set.
        own_values: (sizes, own) their values, if no other set changes.
    """

    variables: Index
    ratio: Array
    objective_changes: Array
    effective_changes: Array
    own: Index
    own_values: Array

    @property
    def violations(self) -> Array:
        """(sizes,) the worst of its own."""
        worst: Array = -self.own_values.min(axis=1, initial=0)
        return worst


class SizeForecast:
    """At one point.

    Attributes:
        values: (active,) of the constraints that are predicted.
        owner: (active,) the set whose own each is, or −1.
        cross_effects: (active, variables) their gradients times the scale of each variable, but for the owner's.
        objective_gradient: (variables,) likewise scaled.
        scale: (variables,) of the original problem.
        sets: The forecast of each.
    """

    def __init__(self, evaluator: Evaluator, problem: DiscreteProblem, point: Point, required: Sequence[int]) -> None:
        original = problem.original
        assert original.rules is not None
        self._original = original
        self._rules = original.rules
        self._point = point
        self._active = _active_set(problem, point, required)
        self._prediction = Prediction(evaluator, problem, point, self._active)
        self.values: Array = point.constraint_values[self._active]
        self._x = problem.original_vector(point.x)
        self.scale: Array = original.scale(self._x)
        self.objective_gradient: Array = self._prediction.gradients.objective * self.scale
        self.cross_effects: Array = self._prediction.gradients.constraints * self.scale

        none = np.zeros(0, dtype=np.intp)
        self._variables = [
            np.concatenate([none, *(original.choices[choice].variables for choice in one.choices)])
            for one in self._rules.sets
        ]
        self._tables = {
            number: original.tabulated_constraints(point, one.choices[0], np.arange(one.size_count), self._active)
            for number, one in enumerate(self._rules.sets)
            if one.choices and one.choices[0] in original.tabulated_choices
        }
        self.owner = self._owners()
        self.sets = []
        for number, variables in enumerate(self._variables):
            evaluator.check_time()
            self.sets.append(self._of_set(number))
            self.cross_effects[np.ix_(self.sets[-1].own, variables)] = 0

    def _owners(self) -> Index:
        effects = np.abs(self.cross_effects)
        by_set = np.column_stack([effects[:, variables].sum(axis=1) for variables in self._variables])
        is_own = by_set.max(axis=1) > tuning.OWN_CONSTRAINT_SHARE * effects.sum(axis=1)
        owner = np.where(is_own, by_set.argmax(axis=1), _NO_OWNER)
        for number, (constraints, _) in self._tables.items():
            owner[np.isin(self._active, constraints)] = number
        for known in self._rules.known_factors:
            owner[self._active == known.constraint] = known.of_set
        return owner

    def _of_set(self, number: int) -> SetForecast:
        choice_set = self._rules.sets[number]
        variables = self._variables[number]
        own = np.flatnonzero(self.owner == number)
        if not choice_set.choices:
            return SetForecast(variables, np.ones(1), np.zeros(1), np.zeros((1, 0)), own, self.values[None, own])
        options = choice_set.options_of(np.arange(choice_set.size_count)).T
        tables = (self._original.choices[choice].table for choice in choice_set.choices)
        values = np.hstack([table[option] for table, option in zip(tables, options, strict=True)])
        is_size = self._original.is_size[variables[0]]
        growth = values[:, 0] / self._x[variables[0]] if is_size else np.ones(len(values))
        return SetForecast(
            variables=variables,
            ratio=np.maximum(growth, 1 / growth),
            objective_changes=self._prediction.objective_changes(variables, values),
            effective_changes=self._prediction.effective_changes(variables, values) / self.scale[variables],
            own=own,
            own_values=self._own_values(number, variables, values, own),
        )

    def _own_values(self, number: int, variables: Index, values: Array, own: Index) -> Array:
        present = self.values[own]
        changes = self._prediction.constraint_changes(variables, values, own)
        is_monomial = self._original.is_monomial
        if is_monomial is not None and self._original.is_size[variables].all():
            places = np.flatnonzero(is_monomial[self._active[own]] & (present < 1))
            changes[:, places] = self._prediction.monomial_changes(variables, values, own[places], 1 - present[places])
        if number in self._tables:
            constraints, of_options = self._tables[number]
            changes = _within_reason(changes, np.isin(self._active[own], constraints), of_options.min(axis=1))
            changes += direct_changes_of(self._point, self._active[own], constraints, of_options).T
        for known in self._rules.known_factors:
            if known.of_set == number:
                [place] = np.flatnonzero(self._active[own] == known.constraint)
                factor = known.factor / known.factor[self._rules.sets[number].size_in(self._point.x)]
                changes[:, place] = (1 - present[place]) * (1 - factor)
        predicted: Array = np.maximum(present + changes, -tuning.MAX_OPTION_VIOLATION)
        return predicted


def _within_reason(changes: Array, is_tabulated: Mask, worst_values: Array) -> Array:
    """The change of a rated constraint comes from a shift of the forces, so it scales with the option's own ratio."""
    reach = tuning.MAX_FORCE_SHIFT * np.minimum(1 - worst_values, 1)[:, None]
    return np.where(is_tabulated, np.clip(changes, -reach, reach), changes)


def _active_set(problem: DiscreteProblem, point: Point, required: Sequence[int]) -> Index:
    """A size may shrink far, so the worst few of every group of constraints count, however much they have to spare."""
    values = point.constraint_values
    rules = problem.original.rules
    assert rules is not None
    parts = [np.array([*required, *(known.constraint for known in rules.known_factors)], dtype=np.intp)]
    groups = problem.constraint_groups
    if groups is not None:
        in_order = np.lexsort((values, groups))
        sorted_groups = groups[in_order]
        parts.append(in_order[np.arange(len(values)) == sorted_groups.searchsorted(sorted_groups)])
    parts.append(select_active_set(problem, values, tuning.RULE_ACTIVE_SET))
    return np.unique(np.concatenate(parts))
