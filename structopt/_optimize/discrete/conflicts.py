"""Finds the rules between choices that cannot be met together."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from structopt._arrays import Index
from structopt._optimize.discrete.assignment import AssignmentProgram, Candidates
from structopt._optimize.discrete.rules import ChoiceRules


def conflicts_among(rules: ChoiceRules, allowed: Sequence[Index] | None = None) -> list[list[int]]:
    """Sets of names, none of which is in conflict without any one of its rules.

    Without the last rule of each set, the rest can be met. `allowed` has the sizes that each set of choices may take,
    if not all.
    """
    if allowed is None:
        allowed = [np.arange(one.size_count) for one in rules.sets]

    def can_be_met(names: list[int]) -> bool:
        return _can_be_met(rules.only(names), allowed)

    conflicts = []
    names = rules.names
    while not can_be_met(names):
        conflicts.append(_irreducible(names, can_be_met))
        names = [name for name in names if name != conflicts[-1][-1]]
    return conflicts


def _irreducible(names: list[int], can_be_met: Callable[[list[int]], bool]) -> list[int]:
    """The deletion filter: a rule stays out if the others conflict without it."""
    for name in reversed(names):
        others = [other for other in names if other != name]
        if not can_be_met(others):
            names = others
    return names


def _can_be_met(rules: ChoiceRules, allowed: Sequence[Index]) -> bool:
    if not rules.names or rules.violation_of([int(sizes[-1]) for sizes in allowed]) == 0:
        return True
    candidates = Candidates.of(allowed)
    program = AssignmentProgram(rules, candidates, np.zeros(len(candidates.size)), np.zeros((0, 2)), thresholds=0)
    return program.solve(math.inf) is not None
