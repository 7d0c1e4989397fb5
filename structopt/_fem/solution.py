"""A solved structure, with the factorisation that its derivatives use again."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from structopt._arrays import Array
from structopt._fem.response import Response
from structopt._fem.solvers import Solver


@dataclass(frozen=True)
class SolverByCase:
    """A solver for loads (..., cases, dofs), where each case has a stiffness matrix of its own.

    Attributes:
        forget: Frees the factorisations that `of_case` has kept.
    """

    of_case: Callable[[int], Solver]
    forget: Callable[[], None] = lambda: None

    def __call__(self, loads: Array) -> Array:
        displacements = np.empty(loads.shape)
        for case in range(loads.shape[-2]):
            displacements[..., case, :] = self.of_case(case)(loads[..., case, :])
        return displacements


def solve_each(solvers: list[Solver], loads: Array) -> Array:
    """Solve each row of loads with its own solver. Those that have the same one are solved together."""
    rows_by_solver: dict[Solver, list[int]] = {}
    for row, solve in enumerate(solvers):
        rows_by_solver.setdefault(solve, []).append(row)
    displacements = np.empty_like(loads)
    for solve, rows in rows_by_solver.items():
        displacements[rows] = solve(loads[rows])
    return displacements


@dataclass(frozen=True)
class Solution:
    """The result of one static analysis of all the cases.

    Attributes:
        response: The displacements, and the forces that follow from them.
        solve: Gives T K⁻¹ Tᵀ f: the displacements that further loads f of (..., cases, dofs) would add.
        unstable: For each case that has no stable equilibrium, the reason. Its response must not be relied on.
        first_order: The solution of first order, if this one is of second order.
    """

    response: Response
    solve: Solver
    unstable: dict[int, str] = field(default_factory=dict)
    first_order: "Solution | None" = None

    def forget_factorizations(self) -> None:
        """Those of single cases, which are made again when they are needed."""
        if isinstance(self.solve, SolverByCase):
            self.solve.forget()

    def solver(self, case: int) -> Solver:
        """Like `solve`, for loads (..., dofs) that are added to one case."""
        if isinstance(self.solve, SolverByCase):
            return self.solve.of_case(case)
        return self.solve
