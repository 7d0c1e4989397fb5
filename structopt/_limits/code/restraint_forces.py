"""The force that a restraint must take, by AISC 360-22 Appendix 6. EN 1993-1-1 5.3.3 asks for no more."""

from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._limits.code.check import CodeCheck
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState

# Of a column's compression, and of the force in a beam's flange.
_COLUMN_SHARE = 0.01
FLANGE_SHARE = 0.02


class RestrainedForces(NamedTuple):
    """The forces that would push a member aside, in the model's units."""

    compression: Array
    flange: Array
    moment: Array

    @property
    def total(self) -> Array:
        """What a point restraint must take."""
        total: Array = _COLUMN_SHARE * self.compression + FLANGE_SHARE * self.flange
        return total


def restraint_forces(check: CodeCheck, state: DesignState, items: Items) -> RestrainedForces:
    basis = check.basis
    actions = check.actions(state, items)
    rows = basis.table.rows(state)[..., items.row, :]
    lever_arm = np.zeros(rows.shape[:-1], dtype=rows.dtype)
    for chosen, section, _ in basis.table.by_family(rows, items.section):
        lever_arm[..., chosen] = section.h - section.tf
    moment = np.asarray(actions.moment_major)
    flange = moment / np.where(lever_arm.real > 0, lever_arm, np.inf)
    compression = np.maximum(actions.compression, actions.member_compression)
    per_force, per_moment = (basis.units.per_model_unit(quantity) for quantity in ("force", "moment"))
    return RestrainedForces(compression / per_force, flange / per_force, moment / per_moment)
