"""Makes a model ready for analysis, and finds the faults that only its geometry shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from structopt._design.analysis_input import build_structure
from structopt._design.choice_rules import ListedRules, take_listed_rules
from structopt._design.load_input import build_loads
from structopt._design.row_numbers import RowNumbers, number_rows
from structopt._design.shape_variables import ShapeVariables
from structopt._design.size_variables import SizeVariables
from structopt._design.taper_input import TaperInput
from structopt._errors import Fault, ModelError, quoted
from structopt._fem.analysis import Analysis
from structopt._fem.loading import Loading
from structopt._fem.mechanisms import MechanismError
from structopt._fem.structure import Loads, Structure
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.imperfection import JointImperfection
from structopt._limits.core.screen import Screen, screened_cases
from structopt._limits.registry import build_checks, cases_of, default_cases
from structopt._model.connections import connections_of
from structopt._model.members import MemberFinder, members_of
from structopt._model.model import Model, locate_faults, partial_model_of, reading_notes
from structopt._model.partial import GOLDEN_RATIO_CONJUGATE, PartialModel
from structopt._model.placeholders import unfinished_faults
from structopt._model.slips import slip_warnings
from structopt._schema.settings import UnitScales
from structopt._schema.tables import DIRECTIONS


@dataclass(frozen=True)
class Setup:
    """A model with its variables, and the checks of its limits but for the `listed_rules`."""

    context: CheckContext
    sizes: SizeVariables
    shape: ShapeVariables
    checks: list[Check]
    listed_rules: ListedRules


def set_up(model: Model, joint_imperfections: Sequence[JointImperfection] = (), screen: Screen | None = None) -> Setup:
    """Raises ModelError if the model is unfinished or a mechanism, or a limit cannot be checked on it."""
    if unfinished := list(unfinished_faults(model)):
        raise ModelError(locate_faults(model, unfinished))
    numbers = number_rows(model)
    scales = UnitScales(model.units)
    shape = ShapeVariables(model)
    taper_input = TaperInput(model, numbers)
    structure = build_structure(model, numbers, shape.coordinates(shape.start), taper_input.tapers)
    loads = build_loads(model, numbers, structure, shape)
    members = members_of(partial_model_of(model))
    check_stations = taper_input.check_stations(loads, members.chains)
    sizes = SizeVariables(model, scales, structure, taper_input.sections())
    analysis = Analysis(structure, loads)
    # The patterns of live load in a design's final shape may not be those of the first.
    joint_imperfections = [given for given in joint_imperfections if given.case in numbers["cases"]]
    needed = _cases_to_check(model, structure, numbers, screen) | {given.case for given in joint_imperfections}
    cases = [name for name in numbers["cases"] if name in needed]
    context = CheckContext(
        model=model,
        scales=scales,
        analysis=analysis,
        loading=_loading_of(cases, analysis, loads, numbers),
        cases=cases,
        row_numbers=numbers,
        sections=sizes.section_data,
        check_stations=check_stations,
        member_chains=members.chains,
        connections=list(connections_of(partial_model_of(model))),
        unheld_bends=members.slight_bends,
        node_travel=shape.node_travel,
        joint_imperfections=tuple(joint_imperfections),
        screen=screen,
    )

    context.faults += _faults_in_other_shapes(shape)
    try:
        analysis.refuse_mechanisms()
    except MechanismError as error:
        context.faults.append(_mechanism_fault(error, model, numbers))
    checks = build_checks(context)
    if context.faults:
        raise ModelError(locate_faults(model, context.faults))
    listed_rules, checks = take_listed_rules(context, sizes, checks)
    return Setup(context, sizes, shape, checks, listed_rules)


def warnings_of(setup: Setup) -> list[str]:
    """The warnings that need no analysis: from reading the file, from likely slips, and from the limits."""
    model = setup.context.model
    doubts = [*slip_warnings(model), *setup.context.warnings]
    return reading_notes(model) + [str(problem) for problem in locate_faults(model, doubts)]


def _cases_to_check(model: Model, structure: Structure, numbers: RowNumbers, screen: Screen | None) -> set[str]:
    """The ids of the load cases and combinations that the search analyses."""
    needed = set() if model.analysis.preload is None else {model.analysis.preload}
    for index, limit in enumerate(model.limits):
        needed.update(screened_cases(screen, index, cases_of(limit, model)))
    if screen is not None:
        needed.update(checked.case for checked in screen)
    elif structure.second_order or structure.has_one_way_parts:
        # Such a structure can be unstable, and it must stand under its loads whatever the limits select.
        needed.update(default_cases(model))
    return needed


def _loading_of(cases: list[str], analysis: Analysis, loads: Loads, numbers: RowNumbers) -> Loading:
    """The loading of these cases alone."""
    if cases == list(numbers["cases"]):
        return analysis.loading
    factors = loads.factors[[numbers["cases"][name] for name in cases]]
    return analysis.apply(replace(loads, factors=factors))


def _faults_in_other_shapes(shape: ShapeVariables) -> Iterator[Fault]:
    """The labelled members that the shape variables can bend, found by trying two irregular shapes."""
    if not shape.names:
        return
    for first_fraction in (0.2, 0.9):
        # Steps of the golden ratio give no two variables the same fraction of their range.
        fractions = (first_fraction + GOLDEN_RATIO_CONJUGATE * np.arange(len(shape.names))) % 1
        model = shape.model_at(shape.lower + fractions * (shape.upper - shape.lower))
        for fault in MemberFinder(PartialModel(model)).faults:
            yield Fault(fault.where, f"in some of the shapes allowed, {fault.message}")


def _mechanism_fault(error: MechanismError, model: Model, numbers: RowNumbers) -> Fault:
    node = quoted(model.nodes[error.node].id)
    verb = "turn" if error.direction > 2 else "move"
    motion = f"node {node} can {verb} freely in {DIRECTIONS[error.direction]}"
    if error.case is None:
        remedy = "Add a support or a brace, or remove a hinge or a release."
    else:
        case = list(numbers["cases"])[error.case]
        remedy = f"Case {quoted(case)} loads it that way. Hold it, or move the load."
    return Fault(("nodes", error.node), f"the structure is a mechanism: {motion}. {remedy}")
