"""A result in sentences, which are the same in the terminal, the workbook and the report.

`result` is the content of result.json, and `limit` is one entry of its list of limits.
"""

from typing import Any

from structopt._feasibility import GOVERNING_UTILIZATION, fails
from structopt._formatting import format_number, format_utilization, join_some

# Each reason that a search can stop for, as the end of the sentence "The search ...".
STOP_PHRASES = {
    "converged": "converged",
    "improvisations": "made all of its improvisations",
    "callback": "was stopped by the callback",
    "max_analyses": "stopped at the limit on analyses",
    "time_limit": "stopped at the time limit",
    "stalled": "stalled short of an optimum: a small step still gains. The functions may be rough, or a gradient wrong",
    "interrupted": "was interrupted",
    "no_valid_point": "gave up, having found no point that could be evaluated",
}
# The reasons which mean that the search ran to its own end.
NORMAL_STOPS = ("converged", "improvisations")
# How many bounds are named as the cause of one failure.
MAX_BOUNDS_LISTED = 8


def findings(result: dict[str, Any]) -> list[str]:
    """What fails and what holds it back or, in a feasible design, what governs."""
    is_analytic = "variables" in result
    if is_analytic:
        return _violated_constraints(result["constraints"])
    if result["unstable"]:
        return _what_moves(result) + _instabilities(result)
    if not result["limits"]:
        return ["The model has no limits, so nothing was checked."]
    if result["status"] == "feasible":
        return _governing_limits(result)
    conflicts = [conflict["text"] for conflict in result.get("conflicts", ())]
    failures = [_failure(limit) for limit in result["limits"] if fails(limit["utilization"])]
    return _what_moves(result) + conflicts + failures


def _what_moves(result: dict[str, Any]) -> list[str]:
    """Each part once, in the first case that moves it. A stored result may have no `moving_parts`."""
    by_movement: dict[tuple[frozenset[str], ...], dict[str, Any]] = {}
    for part in result.get("moving_parts", ()):
        by_movement.setdefault((frozenset(part["nodes"] or part["elements"]), frozenset(part["directions"])), part)
    return [part["text"] for part in by_movement.values()]


def _violated_constraints(constraints: dict[str, float]) -> list[str]:
    """Of an analytic model, whose constraints are met where their values are not negative."""
    return [f"Fails: {name}, by {format_number(-value)}." for name, value in constraints.items() if fails(1 - value)]


def _instabilities(result: dict[str, Any]) -> list[str]:
    """The unstable cases, and then the limits that could still be checked and fail."""
    sentences = [f"Unstable in case {case}: {reason}." for case, reason in result["unstable"].items()]
    for limit in result["limits"]:
        if limit["utilization"] is not None and fails(limit["utilization"]):
            sentences.append(_failure(limit))
    return sentences


def _governing_limits(result: dict[str, Any]) -> list[str]:
    """The limits that govern a feasible design or, if none does, the one that comes nearest."""
    threshold = min(GOVERNING_UTILIZATION, result["utilization"])
    lead = "Governs" if threshold == GOVERNING_UTILIZATION else "Nearest to its limit"
    return [f"{lead}: {_limit_and_place(limit)}." for limit in result["limits"] if limit["utilization"] >= threshold]


def _limit_and_place(limit: dict[str, Any]) -> str:
    """Such as "stress at element 3 in case wind"."""
    text: str = limit["type"]
    if "clause" in limit:
        text += f" {limit['clause']} ({limit['check']})"
    text += f" at {limit['where']}"
    if limit["case"]:
        text += f" in case {limit['case']}"
    return text


def _failure(limit: dict[str, Any]) -> str:
    """That a limit fails and, after a search, which bounds kept the search from meeting it."""
    place = _limit_and_place(limit)
    if limit["utilization"] is None:
        return f"Fails: {place} is {limit['reason']}."
    sentence = f"Fails: {place}, with utilization {format_utilization(limit['utilization'])}."
    if "held_by" not in limit:
        return sentence
    if not limit["held_by"]:
        return f"{sentence} No bound holds it back: size may not help it, or only at the cost of another limit."
    bounds = [_describe_bound(bound) for bound in limit["held_by"]]
    return f"{sentence} Held back by: {join_some(bounds, MAX_BOUNDS_LISTED)}."


def _describe_bound(bound: dict[str, Any]) -> str:
    """One entry of a limit's `held_by`. An entry with no section is about a parameter."""
    section = bound["section"]
    side = bound["bound"]
    if side == "fixed":
        return f"section {section}, which is fixed"
    dimension = bound["dimension"]
    value = bound["value"]
    if section and dimension == "profile" and side == "max":
        return f"section {section}, which ran out of sizes at {value}"

    variable = f"{dimension} of section {section}" if section else f"parameter {dimension}"
    value_text = value if isinstance(value, str) else format_number(value)
    text = f"{variable} at its {side} of {value_text}"
    if "discrete" in bound:
        text += ", where it ran out of sizes"
    return text


def objective_unit(objective: str, mass_unit: str) -> str:
    """What follows a value of the objective in a sentence, with a leading space: " kg", or " in cost"."""
    return f" {mass_unit}" if objective == "mass" else f" in {objective}"


def relaxation_sentence(relaxed: float, objective: float, unit: str) -> str:
    """Compares the objective of a discrete design with that of its continuous relaxation."""
    reached = format_number(relaxed, 6) + unit
    if 0 < relaxed <= objective:
        percent_less = 100 * (1 - relaxed / objective)
        reached += f", {percent_less:.1f}% less"
    return f"With continuous sizes the search reached {reached}. That is a guide, not a proof."


def given_sentence(result: dict[str, Any]) -> str | None:
    """Of a design whose model came with its sizes."""
    given = result.get("given")
    if not given or not result["search"]["method"]:
        return None
    unit = result["units"]["mass"]
    utilization = given["utilization"]
    state = "unstable or unchecked" if utilization is None else f"utilization {format_utilization(utilization)}"
    sentence = f"As given: mass {format_number(given['mass'], 6)} {unit}, {state}."
    if result["status"] != "feasible" or not given["mass"]:
        return sentence
    change = result["mass"] / given["mass"] - 1
    return f"{sentence} The design is {abs(change):.1%} {'heavier' if change > 0 else 'lighter'}."


def search_sentence(search: dict[str, Any]) -> str:
    """How the search ended and what it cost. `search` is that entry of a result."""
    if search["stopped"] == "cannot_stand":
        return "No search was made, since no sizes would do. These are the largest."
    ending = STOP_PHRASES[search["stopped"]]
    effort = f"{search['analyses']} analyses in {format_number(search['seconds'], 2)} s"
    sentence = f"The {search['method']} search with seed {search['seed']} {ending}: {effort}."
    if search["stopped"] in NORMAL_STOPS:
        return sentence
    return f"{sentence} This is the best so far; a better design may exist."
