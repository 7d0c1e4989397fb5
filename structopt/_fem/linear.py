"""Linear static analysis, and iterative refinement of its rounding error.

With u = T q + u0, equilibrium is (Tᵀ K T) q = Tᵀ r, where r is the load that is out of balance at u = u0.
"""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array
from structopt._fem.assembly import Assembler
from structopt._fem.loading import Loading
from structopt._fem.response import Response
from structopt._fem.solution import Solution
from structopt._fem.solvers import SingularError

# Refinement aims at the first of these relative errors in the displacements, and fails if it cannot reach the second.
_TARGET_ERROR = 1e-10
MAX_ERROR = 1e-7
MAX_REFINEMENTS = 12
# Displacements below this fraction of the longest element are themselves rounding, as in a heated bar between walls.
NEGLIGIBLE_DISPLACEMENT = 1e-9


def solve_linear(assembler: Assembler, loading: Loading, section_constants: Array) -> Solution:
    """Solve all the cases with one factorisation, as if nothing could go slack or lift. Raises SingularError."""
    solve = assembler.factorize_stiffness(loading.stiffness_matrices(section_constants))
    if loading.has_only_nodal_loads:
        displacements = solve(loading.nodal)
    else:
        restrained = Response(loading, section_constants, loading.settlements)
        displacements = loading.settlements + solve(restrained.out_of_balance())
    return Solution(Response(loading, section_constants, displacements), solve)


def refined(solution: Solution) -> Solution:
    """Iterative refinement: solve again for what is still out of balance. Raises SingularError if the error stays."""
    response = solution.response
    error = np.inf
    for _ in range(MAX_REFINEMENTS):
        correction = solution.solve(response.out_of_balance())
        error = _relative_size(correction, response)
        response = replace(response, displacements=response.displacements + correction)
        if error <= _TARGET_ERROR:
            break
    if np.isnan(error) or error > MAX_ERROR:
        raise SingularError
    return Solution(response, solution.solve)


def needs_refining(solution: Solution) -> bool:
    """Whether rounding has left more error in the displacements than refinement aims at."""
    correction = solution.solve(solution.response.out_of_balance())
    return _relative_size(correction, solution.response) > _TARGET_ERROR


def _relative_size(correction: Array, response: Response) -> float:
    """The greatest entry of a correction (cases, dofs), as a fraction of the greatest displacement of its case."""
    negligible = NEGLIGIBLE_DISPLACEMENT * response.loading.elements.length.max()
    greatest_displacement = np.abs(response.displacements).max(axis=1) + negligible
    by_case = np.abs(correction).max(axis=1) / greatest_displacement
    return float(by_case.max(initial=0))
