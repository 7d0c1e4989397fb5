"""Builds the checks of a model's code limits."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._codes.aisc import Aisc
from structopt._codes.aisc.strength import Method
from structopt._codes.eurocode import Eurocode
from structopt._codes.eurocode.settings import Settings
from structopt._errors import quoted
from structopt._limits.code import EUROCODE_OPTIONS
from structopt._limits.code.analyses import CodeAnalysis, DirectAnalysis, SwayAnalysis
from structopt._limits.code.check import Code, CodeCheck, SmoothCodeCheck
from structopt._limits.code.restraints import warn_of_restraints
from structopt._limits.code.table import CodeUnits, SteelTable
from structopt._limits.code.zones import runs_of, zones_of
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.scope import LimitScope
from structopt._schema.grades import with_grade_defaults
from structopt._schema.limit_row import LimitRow

_GREATEST_CB = 5


def rules_of(limit: LimitRow) -> Aisc | Eurocode:
    if limit.code != "EN 1993-1-1":
        return Aisc(Method(is_asd=limit.code == "AISC 360-22 ASD"))
    return Eurocode(
        Settings(**{key: getattr(limit, key) for key in EUROCODE_OPTIONS if getattr(limit, key) is not None})
    )


def code_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    runs, sways = runs_of(context), _sways(context)
    shared: dict[tuple[str | None, bytes], int] = {}
    for scope in scopes:
        if not (len(scope.elements) and len(scope.cases) and _has_what_it_needs(scope)):
            continue
        limit, rules, cases, analysis = scope.limit, rules_of(scope.limit), scope.cases[:, 0], None
        warn_of_restraints(scope, runs)
        if limit.forces != "as_analyzed":
            analysis = shared.setdefault((limit.code, cases.tobytes()), len(shared))
            if analysis == len(context.code_analyses):
                context.code_analyses.append(_demanded(context, rules, cases))
            cases = np.arange(len(context.code_analyses[analysis].case))
        units = CodeUnits(context.scales, isinstance(rules, Aisc) and context.model.units.force in ("lbf", "kip"))
        code = Code(scope.index, rules, units, SteelTable(context, scope.sections, units), runs, analysis, cases, sways)
        zones = zones_of(context, runs, scope.elements)
        is_smooth = (
            context.sections.has_variable_dimension[context.structure.section[zones.element]] | context.changes_shape
        )
        for check, chosen in ((SmoothCodeCheck, is_smooth), (CodeCheck, ~is_smooth)):
            if chosen.any():
                yield check(context, code, zones.select(chosen))


def _demanded(context: CheckContext, rules: Aisc | Eurocode, cases: Array) -> CodeAnalysis:
    if isinstance(rules, Aisc):
        return DirectAnalysis(context.loading, cases, context.scales.meters, rules.method.alpha)
    return SwayAnalysis(context.loading, cases, context.scales.meters)


def _sways(context: CheckContext) -> Array:
    shift = context.analysis.sway(*context.members.ends.T)
    sways: Array = np.abs(np.einsum("ead,ed->ea", context.analysis.elements.axes[:, 1:], shift)) > 1e-6
    return sways


def _has_what_it_needs(scope: LimitScope) -> bool:
    context, before = scope.context, len(scope.context.faults)
    model, structure, limit = context.model, context.structure, scope.limit
    for column in EUROCODE_OPTIONS if limit.code != "EN 1993-1-1" else ():
        if getattr(limit, column) is not None:
            scope.refuse(f"{column} is an option of EN 1993-1-1, not of {limit.code}.")
    if limit.modify_ltb and limit.ltb_method == "6.3.2.2":
        scope.refuse("modify_ltb goes with ltb_method 6.3.2.3, not with 6.3.2.2.")
    for column in ("gamma_m0", "gamma_m1", "gamma_m2"):
        if (getattr(limit, column) or 1) < 1:
            scope.warn(f"{column} is below 1, so it raises the resistance that it divides.")
    for element in scope.elements[context.members.columns["cb"][scope.elements] > _GREATEST_CB][:1]:
        scope.warn(
            f"the cb of {context.members.name(element)} is over {_GREATEST_CB}, which is more than F1-1 can give."
        )
    is_netted = np.isin(scope.sections, structure.section[context.members.columns["net_area_ratio"] < 1])
    told = set()
    for row, needs_fu in zip(scope.sections.tolist(), is_netted.tolist(), strict=True):
        section = model.sections[row]
        if "general" in (section.shape, *(profile.shape for profile in context.sections.profiles.get(row, ()))):
            cause = f"section {quoted(section.id)} is general, so the code has no rules for it"
            scope.refuse(f"{cause}. Give it a shape or a profile, or narrow this limit.")
        material = with_grade_defaults(
            model.materials[context.row_numbers["materials"][section.material]], context.scales
        )
        if (material.id, needs_fu) in told:
            continue
        told.add((material.id, needs_fu))
        name = f"material {quoted(material.id)}"
        if material.fy is None:
            scope.refuse(f"{name} has no fy, which a code limit needs. Give it, or a grade.")
        elif material.fu is None and needs_fu:
            scope.refuse(f"{name} has no fu, which a net_area_ratio needs. Give it, or a grade.")
        elif material.fu is None:
            scope.warn(f"{name} has no fu, so rupture in tension is not checked.")
        gigapascals = context.sections.modulus[row] * context.scales.newtons / context.scales.meters**2 / 1e9
        if not 185 <= gigapascals <= 225:
            scope.warn(f"{name} has an E of {gigapascals:.4g} GPa, but the code's rules are for steel.")
    return len(context.faults) == before
