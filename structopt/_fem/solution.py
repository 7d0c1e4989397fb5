"""A solved structure, with the factorisation that its derivatives use again."""

from dataclasses import dataclass, field

import numpy as np

from structopt._arrays import Array
from structopt._fem.response import Response
from structopt._fem.solvers import Solver


@dataclass(frozen=True)
class SolverByCase:
    """A solver for loads (..., cases, dofs), where each case has a stiffness matrix of its own."""

    solvers: list[Solver]

    def __call__(self, loads: Array) -> Array:
        if not self.solvers:
            return loads
        by_case = [solve(loads[..., case, :]) for case, solve in enumerate(self.solvers)]
        return np.stack(by_case, axis=-2)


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

    def solver(self, case: int) -> Solver:
        """Like `solve`, for loads (..., dofs) that are added to one case."""
        if isinstance(self.solve, SolverByCase):
            return self.solve.solvers[case]
        return self.solve
