"""What the page says in words: why the design is as it is, what was assumed, and what was not checked."""

from collections.abc import Iterator
from typing import Any

from structopt._model.model import Model
from structopt._schema.fields import Variable, bounds_of
from structopt._wording import figure, objective_unit, relaxation_sentence

_MOST_LISTED = 12
_NOT_CHECKED = {
    "stress code": "Stress.",
    "displacement drift deflection": "Displacement, drift and deflection.",
    "buckling stability code": "Buckling of members.",
    "stability": "Buckling of the structure as a whole.",
    "frequency": "Vibration.",
}


def _some(items: list[str]) -> str:
    more = f"; and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return "; ".join(items[:_MOST_LISTED]) + more


def reasons(data: dict[str, Any], model: Model | None) -> Iterator[str]:
    if not data["search"]["method"] or data["status"] != "feasible":
        return
    unit = "" if model is None else objective_unit(model.objective, model.units.mass)
    if data["search"]["relaxed"] is not None:
        yield relaxation_sentence(data["search"]["relaxed"], data["objective"], unit)
    if model is not None:
        limits = data["limits"]
        costs = sorted((row.get("mass_per_percent") or 0, number) for number, row in enumerate(limits, start=1))
        for change, number in (cost for cost in costs[:_MOST_LISTED] if cost[0]):
            row = limits[number - 1]
            name = f"limit {number} ({row['type']}, {figure(row['limit'])} {row['unit']}".rstrip()
            yield f"Loosening {name}) by 1% would save about {figure(-change, 3)}{unit}."
        if any(row.get("mass_per_percent") is None for row in limits):
            yield "What each limit costs is not given, since this is not a smooth, converged optimum."
        bounds = [
            f"{name} of {section} at its {side}"
            for section, row in data["sections"].items()
            for name, side in row["at_bounds"].items()
        ]
        for name, free in data["ranges"]["parameters"].items():
            low, high = bounds_of(Variable(**free["value"]))
            sides = [
                side
                for side, at in (("min", low), ("max", high))
                if abs(data["parameters"][name] - at) <= 1e-6 * (high - low)
            ]
            bounds += [f"parameter {name} at its {side}" for side in sides[:1]]
        yield f"On a bound: {_some(bounds)}." if bounds else "No size sits on a bound."
    if others := [
        value for value in data["search"]["optima"] if value > data["objective"] + 2e-6 * abs(data["objective"])
    ]:
        yield f"Other local searches ended at {_some([figure(value, 7) + unit for value in others])}."
    elif data["search"]["optima"] and data["search"]["local_searches"] > 1:
        yield f"None of the {data['search']['local_searches']} local searches found another feasible optimum."
    yield "The search proves nothing: a better design may exist."


def assumptions(model: Model, space: bool) -> Iterator[str]:
    order = "second order, each case on its own" if model.analysis.second_order else "first order"
    yield f"The analysis is by the direct stiffness method: linear elastic, {order}."
    yield "Shear deformation is " + ("included." if model.analysis.shear_deformation else "neglected.")
    has_code = any(limit.type == "code" for limit in model.limits)
    but = ", but for the sway that a code demands of its own checks" * has_code
    yield f"Members are straight and prismatic, and meet at their centre lines. There are no imperfections{but}."
    if has_code:
        yield "For the code checks, each end of a member that is not free is held against twist and sideways movement."
        yield "Webs have no stiffeners. There are no holes, unless a member has a net_area_ratio."
    yield "Torsion is free of warping restraint." if space else "The model is plane, and is held out of its plane."
    if any(element.type == "tension" for element in model.elements):
        yield "Tension-only bars go slack, case by case. In sway and vibration, one of each crossed pair counts."
    if model.analysis.second_order or any(limit.type == "stability" for limit in model.limits):
        yield "Buckling is linear and by bending" + ("" if space else " in the plane") + ", from first-order forces."
    if not any(load.self_weight for load in model.loads):
        yield "Self-weight is not among the loads."
    yield "Tension is positive. Reactions act on the structure, in global axes. Gravity is 9.80665 m/s²."
    yield "The design is feasible if no utilization exceeds 1.000001 in a fresh analysis of the reported sizes."


def not_checked(model: Model) -> Iterator[str]:
    types = {limit.type for limit in model.limits}
    if any(limit.type == "code" and limit.forces != "as_analyzed" for limit in model.limits):
        types.add("stability")
    yield from (text for names, text in _NOT_CHECKED.items() if types.isdisjoint(names.split()))
    yield "Any element, node or case that a limit does not select."
    if "code" in types:
        yield "Angles, channels and any other section that is not doubly symmetric."
        yield "Torsion, webs under concentrated forces, and holes in flanges in bending."
        yield "The strength and stiffness of the restraints."
        yield "Connections, foundations, fatigue, fire and seismic detailing."
        return
    yield "Shear and torsional stress, local buckling and lateral-torsional buckling."
    yield "Connections, foundations, fatigue, fire and seismic detailing, and the rules of any design code."
