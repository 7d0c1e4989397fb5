"""How a structure gives way under one case: in its lowest buckling mode, or as a mechanism of slack bars."""

from dataclasses import dataclass, replace

import numpy as np

from structopt._arrays import Array
from structopt._fem.analysis import Analysis
from structopt._fem.eigen import Eigenmodes, buckling_quotients
from structopt._fem.loading import Loading
from structopt._fem.response import Response
from structopt._limits.core.context import CheckContext
from structopt._limits.registry import cases_of
from structopt._limits.stability import NO_BUCKLING

# Under this share of its loads, a mechanism comes to rest on the trace of stiffness that the slack bars keep.
_TRACE_OF_LOAD = 1e-9
# One mode for each sense of sway, which different braces may resist.
_MODE_COUNT = 2


@dataclass(frozen=True)
class Instability:
    """One way to give way.

    Attributes:
        response: Of first order, with the one case.
        shape: (dofs,) the movement.
        stiffness_fractions: (elements,) how much of each element's stiffness resists it.
        factor: The buckling factor, or zero for a mechanism.
    """

    response: Response
    shape: Array
    stiffness_fractions: Array
    factor: float

    @property
    def is_mechanism(self) -> bool:
        return self.factor == 0

    def work_of_compression(self, response: Response) -> Array:
        """(elements,): −φᵀ Kg φ in this shape, with the axial forces of a response to the same case."""
        loading = response.loading
        work_per_force = loading.shape_functions.geometric_work_per_force(self.shape[loading.elements.dofs])
        by_segment = -(response.axial_at_gauss_stations(0) * work_per_force).sum(axis=1)
        return np.bincount(loading.load_segments.element, by_segment)


def buckling_analysis(context: CheckContext) -> Analysis:
    """Of all the model's cases, with the inner modes that buckling needs."""
    structure = replace(context.structure, second_order=False, has_inner_modes=True)
    return Analysis(structure, context.analysis.loading.loads)


def scaled_cases(analysis: Analysis, factor_by_case: dict[int, float]) -> Loading:
    """The loading of these cases alone, each times its factor."""
    loads = analysis.loading.loads
    factors = np.array([factor * loads.factors[case] for case, factor in factor_by_case.items()])
    return analysis.apply(replace(loads, factors=factors))


def find_instability(analysis: Analysis, case: int, section_constants: Array) -> Instability | None:
    """None if nothing can buckle. Raises SingularError."""
    solution = analysis.first_order(section_constants, analysis.loading.single_case(case), refine=False)
    response = solution.response
    if solution.unstable:
        at_rest = analysis.first_order(section_constants, scaled_cases(analysis, {case: _TRACE_OF_LOAD}), refine=False)
        fractions = at_rest.response.stiffness_fractions
        if at_rest.unstable or fractions is None:
            return None
        return Instability(response, at_rest.response.displacements[0], fractions[0], factor=0.0)

    found = []
    for fractions, shapes in Eigenmodes(analysis, response).buckling(0, _MODE_COUNT):
        inverse_factor = float(buckling_quotients(response, 0, fractions, shapes)[0])
        if inverse_factor > NO_BUCKLING:
            found.append(Instability(response, shapes[0], fractions, 1 / inverse_factor))
    return min(found, key=lambda instability: instability.factor, default=None)


def required_factors(context: CheckContext) -> dict[int, float]:
    """By each case that can be unstable, the buckling factor that it needs in order to stand. That may be zero."""
    model = context.model
    demands: list[tuple[str, float]] = []
    if context.structure.second_order or context.structure.has_one_way_parts:
        demands += [(case, float(context.structure.second_order)) for case in context.cases]
    for demanded in context.code_analyses:
        demands += [(context.cases[case], demanded.load_factor) for case in demanded.case]
    for limit in model.limits:
        if limit.type == "stability":
            demands += [(case, min(limit.min or 1.0, 1.0)) for case in cases_of(limit, model)]
    # The greatest factor of a case is written last.
    return {context.row_numbers["cases"][case]: factor for case, factor in sorted(demands, key=lambda pair: pair[1])}
