"""Slightly greater pressures for a search whose panels move.

The search smooths their loads on to fixed pieces, so its design can just fail under the exact ones.
"""

from dataclasses import replace
from typing import Any

from structopt._design.problem import SizingProblem, problem_of
from structopt._design.shape_variables import ShapeVariables
from structopt._design.verification import VerificationAnalysis
from structopt._model.model import Model, with_values
from structopt._schema.loads import PRESSURES

# The smoothing explains an excess of utilization up to this, and the surcharge stops growing here.
_MAX_EXCESS = 0.01
# The pressures cause only a part of a utilization, so they grow by more than its excess.
_SURCHARGE_PER_EXCESS = 10


def next_surcharge(surcharge: float, verification: VerificationAnalysis) -> float:
    """The share to add to the pressures. It stays as it is unless the design fails by very little."""
    excess = -float(verification.point.constraint_values.min(initial=0))
    if verification.passes or not 0 < excess <= _MAX_EXCESS or surcharge > _MAX_EXCESS:
        return surcharge
    return 2 * surcharge + min(_SURCHARGE_PER_EXCESS * excess, _MAX_EXCESS)


def surcharged_problem(model: Model, surcharge: float, *arguments: Any) -> SizingProblem:
    """`problem_of` with these arguments. Only its analyses have the surcharge: its designs are of the given model."""
    if not surcharge:
        return problem_of(model, *arguments)
    loads = []
    for load in model.loads:
        pressures = {column: (1 + surcharge) * value for column in PRESSURES if (value := getattr(load, column))}
        loads.append(load.model_copy(update=pressures) if pressures else load)
    problem = problem_of(with_values(model, loads=tuple(loads)), *arguments)
    problem.setup.context.model = model
    problem.setup = replace(problem.setup, shape=ShapeVariables(model))
    return problem
