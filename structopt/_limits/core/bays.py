"""The effective lengths kL of the `buckling` and `slenderness` limits, and the part of an element that each covers."""

import numpy as np

from structopt._arrays import Array, Index
from structopt._errors import quoted
from structopt._limits.core.arms import unrestrained_arms
from structopt._limits.core.coverage import covered_by
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.restraints import Restraints, measure_bay_groups
from structopt._limits.core.scope import LimitScope, missing_property_message
from structopt._sections.families import FAMILIES
from structopt._sections.properties import I_MAJOR, I_MINOR

# A bay that covers less than this fraction of an element does not apply to it.
_MIN_OVERLAP = 1e-7
# Such a bay gets this fraction of the member's length, so that it passes any limit and nothing divides by zero.
_NEGLIGIBLE_LENGTH = 1e-9


def buckling_bays(scope: LimitScope, elements: Index) -> Items:
    """An item for each of these elements and each length that its member can buckle over.

    A member buckles as a whole about its major axis, and between its restraints about its minor axis. The columns
    are `element`, `row`, `axis` (as `BucklingInertia` takes it), `k`, and those that `bays_with_lengths` reads.
    A taper has items for the sections at both its ends.
    """
    context = scope.context
    restraints = Restraints(context)
    k_major = np.nan_to_num(context.members.columns["k_major"], nan=1.0)
    k_minor = np.nan_to_num(context.members.columns["k_minor"], nan=1.0)

    # A round section has one inertia, so its minor axis can govern only through a greater length.
    is_round = context.sections.is_round[context.structure.section]
    has_longer_arms = unrestrained_arms(context, is_minor=True) > unrestrained_arms(context, is_minor=False)
    major_axis_governs = restraints.is_continuously_held | (
        is_round & (k_minor <= k_major) & (restraints.least_bay == 0) & ~has_longer_arms
    )
    minor_axis_elements = elements[~major_axis_governs[elements]]

    tables = [_about_axis(scope, restraints.whole_members(elements), I_MAJOR, k_major)]
    for bays in restraints.bay_groups(minor_axis_elements):
        tables.append(_about_axis(scope, bays, I_MINOR, k_minor))
    warn_of_sway(scope)
    scope.warn_of_bends()
    bays = Items.concatenate(tables)
    at_start, at_end = context.structure.end_sections[bays.element].T
    return Items.concatenate([Items(bays, row=at_start), Items(bays, row=at_end).select(at_end != at_start)])


def _about_axis(scope: LimitScope, bays: Items, axis: int, k: Array) -> Items:
    """The bays with the columns `axis` and `k`. The limit is refused if a section has no inertia about that axis."""
    section_id = scope.section_lacking(bays.element, axis)
    if section_id:
        context = scope.context
        section = context.model.sections[context.row_numbers["sections"][section_id]]
        column = FAMILIES[section.shape].column_for("i_minor") if section.shape else "i_minor"
        scope.refuse(missing_property_message(section_id, column, f"a {scope.limit.type} limit"))
    arms = unrestrained_arms(scope.context, is_minor=axis == I_MINOR)
    return Items.grid(**bays, axis=axis, k=k[bays.element], arms=arms[bays.element])


def bays_with_lengths(
    items: Items, lengths: MemberLengths, within: tuple[Array | float, Array | float] = (0.0, 1.0)
) -> Items:
    """Add the effective `length`, and the `start` and `end` of the part of the element that lies in the bay.

    `start` and `end` are fractions of the element, and are kept between the two fractions of `within`.
    """
    member_length = lengths.member[items.element]
    bay = measure_bay_groups(items, member_length)

    element_start, element_end = lengths.extent[items.element].T
    fractions = (np.stack([bay.start, bay.end]) - element_start) / (element_end - element_start)
    lowest, highest = within
    fractions = np.where(fractions.real < lowest, lowest, fractions)
    fractions = np.where(fractions.real > highest, highest, fractions)
    start, end = np.sort(fractions, axis=0)  # an element may point towards its member's start

    overlaps = (end - start).real > _MIN_OVERLAP
    effective = np.maximum(items.k * bay.unbraced_length * (1 + items.arms / member_length), items.least_length)
    length = np.where(overlaps, effective, _NEGLIGIBLE_LENGTH * member_length)
    return Items(items, start=start, end=end, length=length)


def buckling_lengths(bays: Items) -> dict[str, Array]:
    """For `Check.member_lengths`. A round section with no item about its minor axis has only the major length."""
    return {
        "buckling_major": np.where(bays.axis == I_MAJOR, bays.length, np.nan),
        "buckling_minor": np.where(bays.axis == I_MINOR, bays.length, np.nan),
    }


def warn_of_sway(scope: LimitScope) -> None:
    """Warn if a column or a cantilever sways in a first-order analysis, and is left with the default k of 1."""
    context = scope.context
    structure = context.structure
    members = context.members
    if structure.second_order:
        return

    lacks_k_major = np.isnan(members.columns["k_major"])
    lacks_k_minor = np.isnan(members.columns["k_minor"])
    if structure.is_space:
        lacks_k = lacks_k_major | lacks_k_minor
    else:
        lacks_k = np.where(structure.on_its_side, lacks_k_minor, lacks_k_major)
    is_column_or_cantilever = context.lengths.is_steep | (members.cantilever_root >= 0)
    # A code's own analysis takes in the sway, so k = 1 is right for the members that it checks.
    is_under_code = covered_by(context, lambda limit: limit.type == "code" and limit.forces != "as_analyzed")
    is_at_risk = structure.is_frame & is_column_or_cantilever & lacks_k & ~is_under_code
    at_risk = scope.elements[is_at_risk[scope.elements]]
    if not len(at_risk):
        return

    start_nodes, end_nodes = members.ends[at_risk].T
    swaying = at_risk[context.analysis.sways(start_nodes, end_nodes)]
    if len(swaying):
        others = f" and {len(swaying) - 1} more" if len(swaying) > 1 else ""
        scope.warn(
            f"the frame sways, and the default effective length factor of 1 is unsafe with a first-order analysis. "
            f"Give k_major and k_minor for element {quoted(context.model.elements[swaying[0]].id)}{others}."
        )
