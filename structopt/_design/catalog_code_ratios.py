"""What other profiles would make of a section's code checks, under the forces that it has now.

A code's resistance depends on a dozen properties and jumps with the class, so it is looked up, not differentiated.
"""

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._codes.inputs import Actions
from structopt._design.size_variables import SizeVariables
from structopt._limits.code.check import CodeCheck
from structopt._limits.core.check import Check
from structopt._optimize.problem import Point

_FEW_ITEMS = 16


class CatalogCodeRatios:
    def __init__(self, checks: list[Check], first_constraint: Index, groups: SizeVariables) -> None:
        # By choice: each check that has its section, with those items and their rows.
        self._parts: dict[int, list[tuple[CodeCheck, Index, Index]]] = {}
        for check, first in zip(checks, first_constraint, strict=False):
            for number, choice in enumerate(groups.choices if isinstance(check, CodeCheck) else ()):
                section = int(groups.section[choice.variables[0]])
                own = np.flatnonzero(check.items.section == section)
                if section in groups.profiles and len(own) and isinstance(check, CodeCheck):
                    rows = first + check.constraints_per_item * own[:, None] + np.arange(check.constraints_per_item)
                    self._parts.setdefault(number, []).append((check, own, rows))
        self.choices = sorted(self._parts)

    def margins(self, point: Point, choice: int, options: Index, wanted: Index | None) -> tuple[Index, Array]:
        state, all_rows, found = point.detail.state, [], []
        for check, items, rows in self._parts[choice]:
            if len(rows) > _FEW_ITEMS:
                kept = _telling(check.present_actions(state, items), point.constraint_values[rows].min(axis=1))
                kept |= np.isin(rows, () if wanted is None else wanted).any(axis=1)
                items, rows = items[kept], rows[kept]
            all_rows.append(rows.ravel())
            found.append(check.with_options(state, items, options).reshape(len(options), -1))
        return np.concatenate(all_rows), 1 - np.nan_to_num(np.hstack(found), nan=1e9)


def _telling(actions: Actions, margins: Array) -> Mask:
    """The items that govern now, and those that would if one kind of action were to."""
    kept = np.zeros(len(margins), dtype=bool)
    kept[np.argsort(margins, kind="stable")[: _FEW_ITEMS // 2]] = True
    for demand in (
        actions.tension,
        actions.compression * actions.buckling_minor**2,
        actions.member_compression,
        actions.moment_major,
        actions.moment_major * actions.unbraced,
        actions.moment_minor,
        actions.shear_major,
    ):
        kept[demand.argmax()] = True
    return kept
