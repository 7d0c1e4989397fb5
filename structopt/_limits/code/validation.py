"""Whether a `code` limit has the options, sections and materials that its rules need."""

import numpy as np

from structopt._arrays import Array
from structopt._codes.inputs import BOLTED, WELDED, Rules
from structopt._errors import quoted
from structopt._fem.structure import SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.code.connections import connection_columns, may_have_shear_lag
from structopt._limits.code.steel_codes import STEEL_CODES, steel_code_of
from structopt._limits.core.scope import LimitScope
from structopt._schema.grades import with_grade_defaults
from structopt._schema.sections import given_size

# AISC F1-1 gives this when the moment is zero at all three quarter points.
_MAX_CB = 5
# A Young's modulus outside this range, in GPa, is not that of steel.
_MIN_STEEL_MODULUS = 185
_MAX_STEEL_MODULUS = 225


def validate_code_limit(scope: LimitScope) -> bool:
    """Record what is wrong or doubtful about the limit, and return whether it can be checked."""
    context = scope.context
    faults_before = len(context.faults)
    _validate_options(scope)
    _warn_of_high_cb(scope)
    _validate_releases(scope)

    rules = steel_code_of(scope.limit).rules_for(scope.limit)
    connections = connection_columns(context)
    _validate_connections(scope, connections)
    is_by_a_part = np.isin(connections["connection"], (WELDED, BOLTED))
    is_netted = (context.members.columns["net_area_ratio"] < 1) | connections["is_threaded"]
    is_netted |= is_by_a_part & may_have_shear_lag(context)[context.structure.section]
    has_net_area = np.isin(scope.sections, context.structure.section[is_netted])
    validated: set[tuple[str, bool]] = set()
    for section, needs_fu in zip(scope.sections.tolist(), has_net_area.tolist(), strict=True):
        _validate_families(scope, section, rules)
        _warn_of_tube_without_corners(scope, section)
        material_use = (context.model.sections[section].material, needs_fu)
        if material_use not in validated:
            validated.add(material_use)
            _validate_material(scope, section, needs_fu)
    return len(context.faults) == faults_before


def _validate_options(scope: LimitScope) -> None:
    limit = scope.limit
    own_options = steel_code_of(limit).options
    code_with_option = {option: name for name, code in STEEL_CODES.items() for option in code.options}
    for option, code_name in code_with_option.items():
        if option not in own_options and getattr(limit, option) is not None:
            scope.refuse(f"{option} is an option of {code_name}, not of {limit.code}.")
    if limit.modify_ltb and limit.ltb_method == "6.3.2.2":
        scope.refuse("modify_ltb goes with ltb_method 6.3.2.3, not with 6.3.2.2.")
    for option in ("gamma_m0", "gamma_m1", "gamma_m2"):
        partial_factor = getattr(limit, option)
        if partial_factor is not None and partial_factor < 1:
            scope.warn(f"{option} is below 1, so it raises the resistance that it divides.")


def _validate_releases(scope: LimitScope) -> None:
    """The rules take a member as one piece in twist and in shear."""
    structure = scope.context.structure
    members = scope.context.members
    if structure.releases is None:
        return
    is_inner = (structure.ends[:, :, None] != members.ends[:, None]).all(axis=2)
    is_broken = (is_inner & structure.is_released(SHEAR_Y, SHEAR_Z, TORQUE)).any(axis=1)
    broken = np.intersect1d(np.flatnonzero(is_broken), members.all_elements_of(scope.elements))
    if len(broken):
        element = quoted(scope.context.model.elements[broken[0]].id)
        scope.refuse(
            f"element {element} is released in fy, fz or mx inside its member, which no rule of the code covers. "
            "Move the release to the member's end, or narrow this limit."
        )


def _validate_connections(scope: LimitScope, connections: dict[str, Array]) -> None:
    """An I, a tube or a bar that is welded is taken as welded all round. No rule here gives any other net area."""
    context = scope.context
    is_partial = (connections["connection"] == BOLTED) | (connections["weld_length"] > 0)
    elements = scope.elements[(is_partial & ~connections["has_net_area_ratio"])[scope.elements]]
    sections, first = np.unique(context.structure.section[elements], return_index=True)
    for section, element in zip(sections.tolist(), elements[first].tolist(), strict=True):
        for family in context.sections.families[section]:
            if family.steel and family.steel.connected_part is None:
                scope.refuse(
                    f"{context.members.name(element)} is or may be {family.called}, whose net area does not follow "
                    "from its connection. Give it a net_area_ratio."
                )
                break


def _warn_of_high_cb(scope: LimitScope) -> None:
    members = scope.context.members
    too_high = scope.elements[members.columns["cb"][scope.elements] > _MAX_CB]
    if len(too_high):
        scope.warn(f"the cb of {members.name(too_high[0])} is over {_MAX_CB}, which is more than F1-1 can give.")


def _warn_of_tube_without_corners(scope: LimitScope, number: int) -> None:
    """A section that says how it is finished is meant as a tube, and sharp corners flatter one."""
    context = scope.context
    section = context.model.sections[number]
    if section.hot_finished is None:
        return
    if section.shape is None:
        sizes = [(profile.family, profile.values) for profile in context.sections.profiles[number]]
    else:
        sizes = [(context.sections.families[number][0], given_size(section))]
    for family, size in sizes:
        for dimension in family.optional_dimensions:
            if dimension.name not in size and family.steel and family.steel.may_be_cold_formed:
                scope.warn(
                    f"section {quoted(section.id)} has hot_finished, as a tube does, but is checked as welded from "
                    f"plates, which have more area. Give it {dimension.name}, the {dimension.meaning.lower()}."
                )
                return


def _validate_families(scope: LimitScope, section: int, rules: Rules) -> None:
    """Refuse a section that is, or that may become, of a family that the rules do not cover."""
    context = scope.context
    section_id = context.model.sections[section].id
    for family in context.sections.families[section]:
        if not rules.covers(family):
            scope.refuse(
                f"section {quoted(section_id)} is {family.called}, so the code has no rules for it. "
                "Give it a shape or a profile, or narrow this limit."
            )
            return


def _validate_material(scope: LimitScope, section: int, needs_fu: bool) -> None:
    """The material of this section must have the strengths that are checked, and should be steel."""
    context = scope.context
    scales = context.scales
    material_number = context.row_numbers["materials"][context.model.sections[section].material]
    material = with_grade_defaults(context.model.materials[material_number], scales)
    name = f"material {quoted(material.id)}"
    if material.fy is None:
        scope.refuse(f"{name} has no fy, which a code limit needs. Give it, or a grade.")
    elif material.fu is None and needs_fu:
        scope.refuse(f"{name} has no fu, which a net_area_ratio, a connection or a thread needs. Give it, or a grade.")
    elif material.fu is None:
        scope.warn(f"{name} has no fu, so rupture in tension is not checked.")

    gigapascals = context.sections.modulus[section] * scales.newtons / scales.meters**2 / 1e9
    if not _MIN_STEEL_MODULUS <= gigapascals <= _MAX_STEEL_MODULUS:
        scope.warn(f"{name} has an E of {gigapascals:.4g} GPa, but the code's rules are for steel.")
