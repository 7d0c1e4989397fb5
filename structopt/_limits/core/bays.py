"""The lengths over which members buckle, and the part of each element that each length applies to."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._errors import quoted
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.scope import LimitScope, missing_property_message
from structopt._sections.shapes import I_MAJOR, I_MINOR

AXIS_NAMES = {I_MAJOR: "major axis", I_MINOR: "minor axis"}


# A member buckles as a whole about its major axis. Restraints leave bays of the full spacing, then perhaps a short one.
_WHOLE, _FULL_BAYS, _LAST_BAY = range(3)


def buckling_bays(scope: LimitScope, elements: Index) -> Items:
    """For these elements: `element`, `axis` (its column of inertia), and what `bays_with_lengths` needs."""
    context = scope.context
    columns = context.members.columns
    k_major, k_minor = (np.nan_to_num(columns[name][elements], nan=1.0) for name in ("k_major", "k_minor"))
    spacing = np.nan_to_num(columns["unbraced"][elements], nan=np.inf, posinf=np.inf)
    minor = (spacing > 0) & ~(context.sections.is_round[context.structure.section[elements]] & (k_minor <= k_major))
    parts = []
    for bay, axis, factor, applies in (
        (_WHOLE, I_MAJOR, k_major, spacing >= 0),
        (_FULL_BAYS, I_MINOR, k_minor, minor),
        (_LAST_BAY, I_MINOR, k_minor, minor & (spacing < np.inf)),
    ):
        parts.append(Items.grid(element=elements, axis=axis, bay=bay, k=factor, spacing=spacing).select(applies))
        _require_inertia(scope, parts[-1].element, axis)
    warn_of_sway(scope)
    scope.warn_of_bends()
    return Items.concatenate(parts)


def bays_with_lengths(
    items: Items, lengths: MemberLengths, within: tuple[Array | float, Array | float] = (0.0, 1.0)
) -> Items:
    """Adds the effective `length`, and the `start` and `end` of its part of the element, or of `within` it.

    Where the bay has no such part, the length is next to nothing.
    """
    member = lengths.member[items.element]
    spacing = np.where((items.spacing < member.real) & (items.bay != _WHOLE), items.spacing, member)
    last_restraint = spacing * np.floor(member.real / spacing.real + 1e-9)
    is_last = items.bay == _LAST_BAY
    bay = np.stack([np.where(is_last, last_restraint, 0), np.where(is_last, member, last_restraint)])
    first, last = lengths.extent[items.element].T
    ends = (bay - first) / (last - first)
    ends = np.where(ends.real < within[0], within[0], np.where(ends.real > within[1], within[1], ends))
    start, end = np.sort(ends, axis=0)
    length = items.k * np.where(is_last, member - last_restraint, spacing)
    return Items(items, start=start, end=end, length=np.where((end - start).real > 1e-7, length, 1e-9 * member))


def _require_inertia(scope: LimitScope, elements: Index, axis: int) -> None:
    if section := scope.section_lacking(elements, axis):
        is_bar = scope.context.model.sections[scope.context.row_numbers["sections"][section]].shape == "bar"
        scope.refuse(
            missing_property_message(section, "inertia_factor" if is_bar else "i_minor", f"a {scope.limit.type} limit")
        )


def warn_of_sway(scope: LimitScope) -> None:
    context, elements = scope.context, scope.elements
    if context.structure.second_order:
        return
    structure, members = context.structure, context.members
    by_default = np.stack([np.isnan(members.columns[name]) for name in ("k_major", "k_minor")])
    in_plane = np.where(structure.on_its_side, by_default[1], by_default[0])
    suspect = structure.is_frame & (context.lengths.is_steep | (members.cantilever_root >= 0))
    suspect &= by_default.any(axis=0) if structure.is_space else in_plane
    columns = elements[suspect[elements]]
    if len(columns) and len(swaying := columns[context.analysis.sways(*members.ends[columns].T)]):
        others = f" and {len(swaying) - 1} more" if len(swaying) > 1 else ""
        scope.warn(
            f"the frame sways, and the default effective length factor of 1 is unsafe with a first-order analysis. "
            f"Give k_major and k_minor for element {quoted(context.model.elements[swaying[0]].id)}{others}."
        )
