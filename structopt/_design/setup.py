"""Make a model ready for analysis, with every fault that only its geometry shows."""

from dataclasses import dataclass, replace

import numpy as np

from structopt._design.arrays import Numbers, build_loads, build_structure, number_rows
from structopt._design.shape_variables import ShapeVariables
from structopt._design.size_variables import SizeVariables
from structopt._errors import Fault, ModelError, quoted
from structopt._fem.analysis import Analysis
from structopt._fem.loading import Loading
from structopt._fem.mechanisms import MechanismError
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.registry import build_checks, cases_of
from structopt._model.members import MemberFinder, members_of
from structopt._model.model import Model, locate_faults, partial_model_of
from structopt._model.partial import PartialModel
from structopt._schema.settings import UnitScales
from structopt._schema.tables import DIRECTIONS


@dataclass(frozen=True)
class Setup:
    context: CheckContext
    groups: SizeVariables
    shape: ShapeVariables
    checks: list[Check]


def set_up(model: Model) -> Setup:
    """Raises ModelError."""
    numbers, scales = number_rows(model), UnitScales(model.units)
    shape = ShapeVariables(model)
    structure, loads = build_structure(model, numbers, shape.coordinates(shape.start)), build_loads(model, numbers)
    groups = SizeVariables(model, scales, structure)
    analysis = Analysis(structure, loads)

    limited = {name for limit in model.limits for name in cases_of(limit, model)}
    if structure.second_order or structure.is_tension_only.any():
        # The structure must stand under its loads, whatever the limits select.
        limited.update([row.id for row in model.combinations] or numbers["load cases"])
    cases = [name for name in numbers["cases"] if name in limited]
    if cases == list(numbers["cases"]):
        loading = analysis.loading
    else:
        factors = loads.factors[[numbers["cases"][name] for name in cases]]
        loading = Loading(structure, analysis.elements, replace(loads, factors=factors))
    members = members_of(partial_model_of(model))
    context = CheckContext(
        model=model,
        scales=scales,
        analysis=analysis,
        loading=loading,
        cases=cases,
        row_numbers=numbers,
        sections=groups.section_data,
        member_chains=members.runs,
        unheld_bends=members.bends,
        node_travel=(shape.upper - shape.lower) @ np.sqrt(np.vecdot(shape.motion, shape.motion)),
    )
    for first in (0.2, 0.9) if shape.names else ():
        shares = (first + 0.618 * np.arange(len(shape.names))) % 1
        bent = MemberFinder(PartialModel(shape.fixed(shape.lower + shares * (shape.upper - shape.lower)))).faults
        context.faults += [Fault(fault.where, f"in some of the shapes allowed, {fault.message}") for fault in bent]

    try:
        analysis.refuse_mechanisms()
    except MechanismError as error:
        context.faults.append(_mechanism(error, model, numbers))
    checks = build_checks(context)
    if context.faults:
        raise ModelError(locate_faults(model, context.faults))
    return Setup(context, groups, shape, checks)


def _mechanism(error: MechanismError, model: Model, numbers: Numbers) -> Fault:
    node, direction = quoted(model.nodes[error.node].id), DIRECTIONS[error.direction]
    motion = f"node {node} can {'turn' if error.direction > 2 else 'move'} freely in {direction}"
    if error.case is None:
        cure = "Add a support or a brace, or remove a hinge."
    else:
        cure = f"Case {quoted(list(numbers['cases'])[error.case])} loads it that way. Hold it, or move the load."
    return Fault(("nodes", error.node), f"the structure is a mechanism: {motion}. {cure}")
