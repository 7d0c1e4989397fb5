"""What second-order theory leaves out of a deflection, and what makes a shallow truss or arch snap through.

A chord that turns by θ from its imperfect position θ0 needs a strain of θ0 θ + θ²/2 to keep its length. The movement
that this strain causes is added to the imperfection, and the case is analysed again until that movement settles.
"""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array
from structopt._fem.elements import STRETCH_MODE
from structopt._fem.response import Response
from structopt._fem.solution import Solution
from structopt._limits.code.analyses import CodeAnalysis, JointImperfectionAnalysis
from structopt._limits.code.chords import Chords
from structopt._limits.core.context import CheckContext
from structopt._limits.core.imperfection import JointImperfection

_MAX_ITERATIONS = 15
# The rotations have settled once they change by less than this fraction of the imperfection.
_SETTLED = 0.01


def with_large_rotations(
    imperfections: list[JointImperfection],
    context: CheckContext,
    demanded: CodeAnalysis,
    chords: Chords,
    response: Response,
) -> list[JointImperfection]:
    """The imperfections with their `large_rotation`, for the design that has this response.

    A case that becomes unstable keeps the rotation that made it so.
    """
    cases = np.array([context.cases.index(imperfection.case) for imperfection in imperfections])
    initial = np.array([imperfection.chord_rotation for imperfection in imperfections])
    large = np.zeros_like(initial)
    unsettled = np.flatnonzero(initial.any(axis=(1, 2)))
    for _ in range(_MAX_ITERATIONS):
        if not len(unsettled):
            break
        offsets = initial[unsettled] + large[unsettled]
        analysis = JointImperfectionAnalysis(demanded, context.loading, cases[unsettled], offsets)
        geometry = analysis.analysis
        if context.changes_shape:
            geometry = geometry.with_coordinates(response.loading.structure.coordinates)
        solution = analysis.solve(geometry, response.section_constants, refine=False)

        updated = _rotation_from_strain(solution, chords, initial[unsettled], large[unsettled])
        unstable = list(solution.unstable)
        updated[unstable] = large[unsettled[unstable]]
        change = np.abs(updated - large[unsettled]).max(axis=(1, 2))
        large[unsettled] = updated
        unsettled = unsettled[change > _SETTLED * np.abs(initial[unsettled]).max(axis=(1, 2))]
    return [replace(given, large_rotation=rotation) for given, rotation in zip(imperfections, large, strict=True)]


def _rotation_from_strain(solution: Solution, chords: Chords, initial: Array, large: Array) -> Array:
    """(cases, elements, 3): the rotation that the neglected strain causes. `large` is what the solution has of it."""
    assert solution.first_order is not None
    response = solution.response
    elements = response.loading.elements
    rotation = chords.element_rotations(chords.rotations(response.displacements)) + large
    strain = np.vecdot(initial + rotation / 2, rotation)
    stiffness = response.mode_stiffness()[:, STRETCH_MODE]
    if response.stiffness_fractions is not None:
        # The first-order solver must hold whatever is strained, so a bar counts only if it is taut in both.
        stiffness = stiffness * response.stiffness_fractions * solution.first_order.response.stiffness_fractions
    tension = stiffness * strain * elements.length
    loads = -response.loading.sum_at_dofs(elements.compatibility[:, STRETCH_MODE] * tension[..., None])
    return chords.element_rotations(chords.rotations(solution.first_order.solve(loads)))
