"""Warnings about what the code checks leave out, where the forces in a design show that it matters."""

from collections.abc import Iterator

import numpy as np

from structopt._fem.structure import MOMENT_Y, MOMENT_Z
from structopt._limits.code.check import CodeCheck
from structopt._limits.core.state import DesignState

# Compression in a cantilever matters where it is more than this fraction of the Euler load.
_SIGNIFICANT_COMPRESSION = 0.01


def code_warnings(checks: list[CodeCheck], state: DesignState) -> list[str]:
    warnings: list[str] = []
    for check in checks:
        warnings += _cantilever_warnings(check, state)
    return list(dict.fromkeys(warnings))


def _cantilever_warnings(check: CodeCheck, state: DesignState) -> Iterator[str]:
    """For each axis, a warning if a cantilever in compression is left with k = 1 and no analysis covers its sway.

    The code's analysis covers the sway of a steep member, in the directions that the model has.
    """
    context = check.context
    structure = context.structure
    members = context.members
    is_cantilever = structure.is_frame & (members.cantilever_root >= 0)
    items = check.items.select(is_cantilever[check.items.element])
    element = items.element
    if not len(element):
        return

    compression = check.actions(state, items).member_compression / check.basis.units.per_model_unit("force")
    compliances = check.response(state).section_constants[items.section]
    effective_length = 2 * context.lengths.member[element]
    has_sway_imperfection = check.basis.uses_code_analysis & context.lengths.is_steep[element]
    on_its_side = structure.on_its_side[element]
    is_held_sideways = check.basis.restraints.has_full_restraints[element]

    for axis, moment, bends_in_plane, is_restrained in (
        ("major", MOMENT_Z, ~on_its_side, np.False_),
        ("minor", MOMENT_Y, on_its_side, is_held_sideways),
    ):
        # P/Pe, where Pe = π²EI/(2L)² and the compliance is 1/EI.
        euler_ratio = compression * compliances[:, moment] * (effective_length / np.pi) ** 2
        is_modeled = structure.is_space | bends_in_plane
        has_k = ~np.isnan(members.columns[f"k_{axis}"][element])
        is_covered = has_k | is_restrained | (has_sway_imperfection & is_modeled)
        at_risk = np.flatnonzero(~is_covered & (euler_ratio > _SIGNIFICANT_COMPRESSION))
        if len(at_risk):
            first = at_risk[0]
            direction = f"about its {axis} axis" if is_modeled[first] else "out of the plane"
            yield (
                f"{members.name(element[first])} is a cantilever in compression, but its tip is taken as held "
                f"against buckling {direction}. Give k_{axis}: 2 or more if it is not held, and 1 if it is."
            )
