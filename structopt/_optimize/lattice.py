"""A problem with discrete choices, as the methods see it, and two continuous views of it."""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array, Index
from structopt._optimize.evaluator import Evaluator
from structopt._optimize.problem import Gradients, Point, Problem

_MANY_CHOICES = 30


class DiscreteProblem(Problem):
    """First comes the number of each choice's option, then the continuous variables. Every point is a real design."""

    def __init__(self, problem: Problem) -> None:
        self.inner, self.tables = problem, [choice.table for choice in problem.choices]
        self.count = len(self.tables)
        chosen = np.concatenate([choice.variables for choice in problem.choices])
        self.continuous: Index = np.setdiff1d(np.arange(len(problem.lower)), chosen)
        self.lower = np.append(np.zeros(self.count), problem.lower[self.continuous])
        self.upper = np.append([len(table) - 1.0 for table in self.tables], problem.upper[self.continuous])
        self.is_size = np.append(np.zeros(self.count, dtype=bool), problem.is_size[self.continuous])
        self.is_whole = np.arange(len(self.lower)) < self.count
        self.start = None if problem.start is None else self.nearest(problem.start)
        self.has_gradients, self.is_relative = problem.has_gradients, problem.is_relative
        self.max_consecutive_failures = problem.max_consecutive_failures

    @property
    def constraint_groups(self) -> Index | None:
        return self.inner.constraint_groups

    @property
    def is_large(self) -> bool:
        return self.inner.is_relaxable and self.count > _MANY_CHOICES

    def expanded(self, x: Array) -> Array:
        """The inner problem's vector."""
        full = np.empty(len(self.inner.lower))
        full[self.continuous] = x[self.count :]
        for choice, option in zip(self.inner.choices, x.tolist(), strict=False):
            full[choice.variables] = choice.table[round(option)]
        return full

    def nearest(self, full: Array) -> Array:
        options = []
        for choice in self.inner.choices:
            wanted = full[choice.variables]
            is_size = self.inner.is_size[choice.variables].all()
            options.append(
                np.abs(np.log(choice.table / wanted) if is_size else choice.table - wanted).sum(axis=1).argmin()
            )
        return np.append(options, full[self.continuous])

    def evaluate(self, x: Array) -> Point:
        point = self.inner.evaluate(self.expanded(x))
        self.equalities = self.inner.equalities
        return point.seen_at(x)

    def gradients(self, point: Point, rows: Index) -> Gradients:
        """By the inner problem's variables."""
        return self.inner.gradients(point.seen_at(self.expanded(point.x)), rows)


class Held(Problem):
    """The continuous variables, with the choices held."""

    def __init__(self, evaluator: Evaluator, lattice: DiscreteProblem, options: Array) -> None:
        self._ledger, self._lattice, self._options = evaluator, lattice, options
        self.lower, self.upper, self.is_size = (
            part[lattice.count :] for part in (lattice.lower, lattice.upper, lattice.is_size)
        )
        self.has_gradients, self.is_relative, self.equalities = (
            lattice.has_gradients,
            lattice.is_relative,
            lattice.equalities,
        )

    @property
    def constraint_groups(self) -> Index | None:
        return self._lattice.constraint_groups

    def evaluate(self, x: Array) -> Point:
        return self._ledger.evaluate(np.append(self._options, x)).seen_at(x)

    def gradients(self, point: Point, rows: Index) -> Gradients:
        slopes = self._ledger.gradients(point.seen_at(np.append(self._options, point.x)), rows)
        return Gradients(slopes.objective[self._lattice.continuous], slopes.constraints[:, self._lattice.continuous])


class Relaxed(Problem):
    """Each choice as one continuous variable, its first. Its others follow the best that any option offers for that."""

    def __init__(self, evaluator: Evaluator, lattice: DiscreteProblem) -> None:
        self._ledger, self._inner = evaluator, (inner := lattice.inner)
        self._kept = np.append([choice.variables[0] for choice in inner.choices], lattice.continuous)
        self.lower, self.upper, self.is_size = (
            inner.lower[self._kept],
            inner.upper[self._kept],
            inner.is_size[self._kept],
        )
        self.start = None if inner.start is None else inner.start[self._kept]
        self.has_gradients, self.is_relative, self.max_consecutive_failures = (
            True,
            inner.is_relative,
            inner.max_consecutive_failures,
        )
        self._followers = [
            (leader, variable, _upper_hull(np.log(choice.table[:, [0, column]])))
            for leader, choice in enumerate(inner.choices)
            for column, variable in enumerate(choice.variables.tolist())
            if column
        ]

    @property
    def constraint_groups(self) -> Index | None:
        return self._inner.constraint_groups

    def expanded(self, x: Array) -> tuple[Array, list[float]]:
        """The inner problem's vector, and the derivative of each follower by its leader."""
        full, slopes = np.empty(len(self._inner.lower)), []
        full[self._kept] = x
        for leader, variable, hull in self._followers:
            at = np.log(x[leader])
            full[variable] = np.exp(np.interp(at, *hull.T))
            edge = int(np.clip(np.searchsorted(hull[:, 0], at), 1, len(hull) - 1))
            run, rise = hull[edge] - hull[edge - 1]
            slopes.append(rise / (run or 1) * full[variable] / x[leader])
        return full, slopes

    def evaluate(self, x: Array) -> Point:
        self._ledger.count(1)  # an analysis, but never a design to report
        return self._inner.evaluate(self.expanded(x)[0]).seen_at(x)

    def gradients(self, point: Point, rows: Index) -> Gradients:
        self._ledger.gradient_count += 1
        full, rates = self.expanded(point.x)
        slopes = self._inner.gradients(point.seen_at(full), rows)
        both = np.vstack([slopes.objective, slopes.constraints])
        kept = both[:, self._kept]
        for (leader, variable, _), rate in zip(self._followers, rates, strict=True):
            kept[:, leader] += rate * both[:, variable]
        return replace(slopes, objective=kept[0], constraints=kept[1:])


def _upper_hull(points: Array) -> Array:
    """The corners of the least concave curve that lies on or above these (n, 2) points."""
    hull: list[tuple[float, float]] = []
    for x, y in sorted(dict(sorted(map(tuple, points.tolist()))).items()):
        while len(hull) > 1 and (hull[-1][1] - hull[-2][1]) * (x - hull[-2][0]) <= (y - hull[-2][1]) * (
            hull[-1][0] - hull[-2][0]
        ):
            hull.pop()
        hull.append((x, y))
    return np.array(hull)
