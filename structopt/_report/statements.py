"""What the page says in words: why the design is as it is, what was assumed, and what was not checked."""

from collections.abc import Iterator
from typing import Any

from structopt._feasibility import MAX_UTILIZATION
from structopt._formatting import format_number, join_some
from structopt._limits.core.limit_type import Analyses
from structopt._limits.registry import analyses_read
from structopt._model.model import Model
from structopt._report.findings import objective_unit, relaxation_sentence
from structopt._report.page_tables import input_text
from structopt._schema.settings import GRAVITY
from structopt._schema.variables import Variable, bounds_of

MAX_LISTED = 12
# A parameter is on a bound if it is within this share of its range.
ON_BOUND_TOLERANCE = 1e-6
# Another local optimum is a different one if its objective is greater by more than this share.
SAME_OPTIMUM_TOLERANCE = 2e-6

# What stands in place of the two lists, for a stored result that today's checks cannot be run on.
AS_STORED = "Those of the release that stored the result, whose checks may have been corrected since."
NOTHING_CHECKED = "Everything: today's checks cannot be run on this design."

# Each subject is listed as not checked, unless the model has a limit of one of these types. A type that is not
# named here takes nothing off the list, which is the safe side.
_TYPES_THAT_CHECK = {
    "Stress.": {"stress", "code"},
    "Displacement, drift and deflection.": {"displacement", "drift", "deflection"},
    "Buckling of members.": {"buckling", "stability", "code"},
    "Buckling of the structure as a whole.": {"stability", "code"},
    "Vibration.": {"frequency"},
}


def reasons(result: dict[str, Any], model: Model | None) -> Iterator[str]:
    """The sentences under "Why this design?". There are none unless a search found a feasible design."""
    search = result["search"]
    # A stored search was steered by other numbers than today's.
    if not search["method"] or result["status"] != "feasible" or "stored" in result:
        return
    unit = "" if model is None else objective_unit(model.objective, model.units.mass)
    if search["relaxed"] is not None:
        yield relaxation_sentence(search["relaxed"], result["objective"], unit)
    if model is not None:
        yield from _costs_of_limits(result["limits"], unit)
        on_bounds = [*_sizes_on_bounds(result), *_parameters_on_bounds(result)]
        yield f"On a bound: {join_some(on_bounds, MAX_LISTED)}." if on_bounds else "No size sits on a bound."
    yield from _other_optima(search, result["objective"], unit)
    yield "The search proves nothing: a better design may exist."


def _costs_of_limits(limits: list[dict[str, Any]], unit: str) -> Iterator[str]:
    """What loosening each limit would save, with the greatest saving first."""
    saving_by_number = {number: -(limit.get("mass_per_percent") or 0) for number, limit in enumerate(limits, start=1)}
    greatest_first = sorted(saving_by_number, key=saving_by_number.__getitem__, reverse=True)
    for number in greatest_first[:MAX_LISTED]:
        saving = saving_by_number[number]
        if saving:
            limit = limits[number - 1]
            described = f"{limit['type']}, {format_number(limit['limit'])} {limit['unit']}".rstrip()
            yield f"Loosening limit {number} ({described}) by 1% would save about {format_number(saving, 3)}{unit}."
    if any(limit.get("mass_per_percent") is None for limit in limits):
        yield "What each limit costs is not given, since this is not a smooth, converged optimum."


def _sizes_on_bounds(result: dict[str, Any]) -> Iterator[str]:
    for section, entry in result["sections"].items():
        for dimension, side in entry["at_bounds"].items():
            yield f"{dimension} of {section} at its {side}"


def _parameters_on_bounds(result: dict[str, Any]) -> Iterator[str]:
    for name, columns in result["ranges"]["parameters"].items():
        low, high = bounds_of(Variable(**columns["value"]))
        value = result["parameters"][name]
        tolerance = ON_BOUND_TOLERANCE * (high - low)
        if abs(value - low) <= tolerance:
            yield f"parameter {name} at its min"
        elif abs(value - high) <= tolerance:
            yield f"parameter {name} at its max"


def _other_optima(search: dict[str, Any], objective: float, unit: str) -> Iterator[str]:
    threshold = objective + SAME_OPTIMUM_TOLERANCE * abs(objective)
    others = [format_number(value, 7) + unit for value in search["optima"] if value > threshold]
    if others:
        yield f"Other local searches ended at {join_some(others, MAX_LISTED)}."
    elif search["optima"] and search["local_searches"] > 1:
        yield f"None of the {search['local_searches']} local searches found another feasible optimum."


def assumptions(model: Model, is_space: bool) -> Iterator[str]:
    """The sentences under "Assumptions"."""
    order = "second order, each case on its own" if model.analysis.second_order else "first order"
    yield f"The analysis is by the direct stiffness method: linear elastic, {order}."
    yield "Shear deformation is included." if model.analysis.shear_deformation else "Shear deformation is neglected."

    yield from _member_assumptions(model)
    yield from _floor_assumptions(model)
    yield from _support_assumptions(model)
    if is_space and model.up and model.up != "z":
        axis = model.up[-1]
        points, sign = ("down", "+") if model.up.startswith("-") else ("up", "−")
        yield f"The {axis} axis points {points}, and self-weight acts along {sign}{axis}."
    if is_space:
        yield "In the analysis, torsion is free of warping restraint."
    if any(limit.type == "code" for limit in model.limits):
        yield from _code_assumptions(model, is_space)
    else:
        yield "There are no imperfections."
        if not is_space:
            yield "The model is plane, and is held out of its plane."
    if any(limit.type == "deflection" for limit in model.limits):
        yield "Deflection is over the span between the points that support a member, unless it has a member label."
    if any(element.type == "tension" for element in model.elements):
        yield "Tension-only bars go slack, case by case. In sway and vibration, one of each crossed pair counts."
    if model.analysis.second_order or Analyses.BUCKLING in analyses_read(model.limits):
        bending = "bending" if is_space else "bending in the plane"
        yield f"Buckling is linear and by {bending}, from first-order forces."
    if model.analysis.preload:
        yield f"The structure vibrates under the first-order axial forces of case {model.analysis.preload}."
    elif Analyses.VIBRATION in analyses_read(model.limits):
        yield "The structure vibrates unloaded: axial forces do not change its frequencies."
    yield from _combination_assumptions(model)
    if not any(load.self_weight for load in model.loads):
        yield "Self-weight is not among the loads."
    yield f"Tension is positive. Reactions act on the structure, in global axes. Gravity is {GRAVITY} m/s²."
    yield (
        f"The design is feasible if no utilization exceeds {MAX_UTILIZATION:.10g} "
        "in a fresh analysis of the reported sizes."
    )


def _member_assumptions(model: Model) -> Iterator[str]:
    tapers = any(element.section_end for element in model.elements)
    has_haunches = any(element.haunches for element in model.elements)
    has_offsets = any(element.offsets for element in model.elements)
    shape = "straight" if tapers or has_haunches else "straight and prismatic"
    yield f"Members are {shape}, and meet at their centre lines{', unless they have offsets' * has_offsets}."
    if has_offsets:
        yield "An offset is a rigid arm. An element's loads, mass and checks are on the length between its arms."
    if tapers:
        yield "The dimensions of a tapered element change linearly along it."
    if has_haunches:
        yield "A haunch is a cutting of the element's own I, which deepens it towards the end."
    if any(element.releases for element in model.elements):
        yield "A released end is free, or is a linear spring of the given stiffness, in the element's local axes."


def _floor_assumptions(model: Model) -> Iterator[str]:
    if model.diaphragms:
        yield "The nodes of a diaphragm move as one body in the horizontal plane. It has no other stiffness, nor mass."
    if model.panels:
        yield (
            "A panel has no stiffness, nor weight of its own. It passes its load to the elements in it by tributary "
            "width or, if it spans both ways, by the nearest edge."
        )
    if any(panel.restrains for panel in model.panels):
        yield "A panel that restrains is taken to hold the upper flanges of the elements that carry it."


def _support_assumptions(model: Model) -> Iterator[str]:
    if any(support.angle or support.axes for support in model.supports):
        yield "A turned support holds along its own axes."
    if any(support.lifts for support in model.supports):
        yield "A support that lifts can push up but not hold down. Each case is solved for those that stay in contact."


def _combination_assumptions(model: Model) -> Iterator[str]:
    if model.standard is not None:
        given = model.standard_factors.model_dump(exclude_defaults=True)
        changes = f", with {input_text(given)}" if given else ""
        yield f"The combinations are made from the kinds of the load cases, by {model.standard}{changes}."
        yield "The loads are as given. Wind, snow and seismic loads are not derived from a site, nor reversed."
    if any(case.pattern for case in model.load_cases):
        yield "A patterned load case is also put on alternate and on adjacent spans."


def _code_assumptions(model: Model, is_space: bool) -> Iterator[str]:
    yield "The code checks have an analysis of their own, which is described with the working."
    yield "Only they have imperfections: the code's sway, and the worst offsets of the joints."
    if is_space:
        yield "A joint holds a member sideways or against twist only where the model shows that it does."
    elif model.restraints:
        yield "The model is plane, and is held out of its plane only by supports, restraints and unbraced lengths."
    else:
        yield (
            "The model is plane. It is taken as held out of its plane at its supports and joints, though not by a "
            "hanger or a free post. The joints that the design depends on are listed as conditions."
        )
    yield "Loads act in line with the shear centre, and a brace acts at the compressed flange."
    yield "Webs have no stiffeners. There are no holes, but for those of a net_area_ratio or of a connection."


def not_checked(model: Model, is_space: bool) -> Iterator[str]:
    """The sentences under "Not checked"."""
    types = {limit.type for limit in model.limits}
    for subject, checking_types in _TYPES_THAT_CHECK.items():
        if types.isdisjoint(checking_types):
            yield subject
    yield "Any element, node or case that a limit does not select."
    if model.diaphragms or model.panels:
        yield "The floors, roofs and walls themselves, and their fixings to the frame."
    if "code" in types:
        yield "Bolts, welds and gussets themselves, bearing at holes, and block shear."
        yield "Webs under concentrated forces, and holes in flanges in bending."
        yield "The strength and stiffness of restraints that are outside the model, such as those of the conditions."
        yield "Distortion of a web at a brace, and the height of a load that stands on a free post."
        if is_space:
            yield "The forces of bracing in columns, and in the beams that are braced."
            yield "The stiffness against twist that a column or a girder gives to a beam's end, or a floor to a column."
        yield "Connections, foundations, fatigue, fire and seismic detailing."
    else:
        if any(limit.measure == "von_mises" for limit in model.limits):
            yield "Local buckling and lateral-torsional buckling."
        else:
            yield "Shear and torsional stress, local buckling and lateral-torsional buckling."
        yield "Connections, foundations, fatigue, fire and seismic detailing, and the rules of any design code."
