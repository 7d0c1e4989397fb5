"""Steel members for tests. Units are kN, m, MPa and mm under the Eurocode, and kip, ft, ksi and in under AISC."""

import numpy as np

import builders
import structopt
from builders import analyzed
from structopt._design.problem import SizingProblem
from structopt._design.setup import set_up
from structopt._limits.code.working import steps_of

EN = "EN 1993-1-1"
LRFD = "AISC 360-22 LRFD"
ASD = "AISC 360-22 ASD"
METRIC = {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"}
CUSTOMARY = {"length": "ft", "force": "kip", "mass": "lb", "stress": "ksi", "section": "in"}


def in_steel(data, code=EN, material=None, units=None, forces="as_analyzed", **options):
    """The model in the code's usual units and grade, with one `code` limit. `options` are columns of that limit."""
    usual_units = METRIC if code == EN else CUSTOMARY
    usual_material = {"grade": "S355" if code == EN else "A992"}
    return {
        **data,
        "units": units or usual_units,
        "materials": [{"id": "steel", **(material or usual_material)}],
        "limits": [{"type": "code", "code": code, "forces": forces, **options}],
    }


def section_of(section):
    """The columns of a section, which may be given as the name of a profile."""
    return {"profile": section} if isinstance(section, str) else section


def member(section, span, loads, code=EN, columns=None, ends=("pinned", ["y"]), space=False, **options):
    """One element from A to B, along x. `columns` are the element's. A load that names no node acts on the element."""
    loads = [load if "node" in load else {"element": "AB", **load} for load in loads]
    if space:
        nodes = {"A": (0, 0, 0), "B": (span, 0, 0)}
        supports = {"A": ["x", "y", "z", "rx"], "B": ["y", "z"]}
        data = builders.model(nodes, [("AB", columns or {})], supports, loads, section_of(section))
    else:
        data = builders.beam(span, loads, ends, columns, section=section_of(section))
    return in_steel(data, code, **options)


def end_moments(first, second, axis="mz"):
    """Equal values bend the member evenly, and positive ones about z make it sag."""
    return [{"node": "A", axis: -first}, {"node": "B", axis: second}]


def squeeze(force):
    """The load that puts a `member` in this compression."""
    return {"node": "B", "fx": -force}


def ratio_of(data):
    """The utilization of the model's first limit."""
    return analyzed(data)["limits"][0]["utilization"]


def governing(data, section="s"):
    """The result's entry for the code check that governs a section."""
    return analyzed(data)["code_checks"][0]["sections"][section]


def steps_in(entry):
    """The values in the working of such an entry, by symbol."""
    return {step["symbol"]: step["value"] for step in entry["steps"]}


def rated(data):
    """The rules, the section and the actions of a model's most utilized item."""
    problem = SizingProblem(set_up(structopt.Model.model_validate(data)))
    [check] = problem.setup.checks
    state = problem.evaluate(problem.start).detail.state
    item = check.items.select(check.governing_ratios(state, check.items).ratio.argmax(keepdims=True))
    table = check.basis.table
    [group] = table.by_family(table.rows(state)[item.row], item.section)
    return check.basis.rules, group.section, check.actions(state, item)


def worked(rules, section, actions):
    """Every step by its symbol, and by "title: symbol" where checks share one."""
    with np.errstate(all="ignore"):
        titles = [ratio.title for ratio in rules.rate(section, actions).ratios]
    found = {}
    for title, steps in zip(titles, steps_of(rules, section, actions), strict=True):
        for step in steps:
            found.setdefault(step.symbol, step.value)
            found.setdefault(f"{title}: {step.symbol}", step.value)
    return found
