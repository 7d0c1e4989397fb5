"""The lengths over which members buckle, and the part of each element that each length applies to."""

import numpy as np

from structopt._arrays import Index
from structopt._errors import quoted
from structopt._limits.check import Items, lacks
from structopt._limits.layout import Scope
from structopt._sections.shapes import I_MAJOR, I_MINOR, SHAPES

AXIS_NAMES = {I_MAJOR: "major axis", I_MINOR: "minor axis"}


def buckling_lengths(scope: Scope) -> Items:
    """`element`, `axis` (its column of inertia), effective `length`, and `start` and `end` as fractions."""
    layout, elements = scope.layout, scope.elements
    members = layout.members
    length = members.length[elements]
    k_major, k_minor = (np.nan_to_num(members.columns[name][elements], nan=1.0) for name in ("k_major", "k_minor"))
    spacing = np.fmin(members.columns["unbraced"][elements], length)

    # Restraints leave bays of the full spacing, then perhaps one shorter bay.
    last_restraint = spacing * np.floor(length / np.where(spacing > 0, spacing, length) + 1e-9)
    is_round = np.array([SHAPES[str(row.shape)].is_round for row in layout.model.sections])
    never_governs = is_round[layout.structure.section[elements]] & (k_minor * spacing <= k_major * length)
    minor = (spacing > 0) & ~never_governs
    bays = [
        (I_MAJOR, k_major * length, 0, length, True),
        (I_MINOR, k_minor * spacing, 0, last_restraint, minor),
        (I_MINOR, k_minor * (length - last_restraint), last_restraint, length, minor),
    ]
    first, last = members.extent[elements].T
    parts = []
    for axis, effective, bay_start, bay_end, applies in bays:
        ends = np.clip([(bay_start - first) / (last - first), (bay_end - first) / (last - first)], 0, 1)
        start, end = np.sort(ends, axis=0)
        items = Items.grid(element=elements, axis=axis, length=effective, start=start, end=end)
        parts.append(items.only(applies & (end - start > 1e-7)))
        _require_inertia(scope, parts[-1].element, axis)
    _warn_of_sway(scope)
    scope.warn_of_bends()
    return Items.joined(parts)


def _require_inertia(scope: Scope, elements: Index, axis: int) -> None:
    if section := scope.lacking(elements, axis):
        is_bar = scope.layout.model.sections[scope.layout.numbers["sections"][section]].shape == "bar"
        scope.refuse(lacks(section, "inertia_factor" if is_bar else "i_minor", f"a {scope.limit.type} limit"))


def _warn_of_sway(scope: Scope) -> None:
    layout, elements = scope.layout, scope.elements
    structure, members = layout.structure, layout.members
    by_default = np.stack([np.isnan(members.columns[name]) for name in ("k_major", "k_minor")])
    in_plane = np.where(structure.roll % 180 != 0, by_default[1], by_default[0])
    suspect = structure.is_frame & (members.is_steep | (members.root >= 0))
    suspect &= by_default.any(axis=0) if structure.space else in_plane
    columns = elements[suspect[elements]]
    if len(columns) and len(swaying := columns[layout.analysis.sways(*members.ends[columns].T)]):
        others = f" and {len(swaying) - 1} more" if len(swaying) > 1 else ""
        scope.warn(
            f"the frame sways, and the default effective length factor of 1 is unsafe with a first-order analysis. "
            f"Give k_major and k_minor for element {quoted(layout.model.elements[swaying[0]].id)}{others}."
        )
