"""A result's findings in words, the same wherever they are shown."""

import math
from typing import Any

STOPS = {
    "converged": "converged",
    "improvisations": "made all of its improvisations",
    "callback": "was stopped by the callback",
    "max_analyses": "stopped at the limit on analyses",
    "time_limit": "stopped at the time limit",
    "interrupted": "was interrupted",
    "no_valid_point": "gave up, having found no point that could be evaluated",
}
IS_PLANE = "the model is plane, since no node has a z"
FINISHED = ("converged", "improvisations")
# Limits at least this close to their value are said to govern.
GOVERNING = 0.999
# A utilization may exceed 1 by this much.
TOLERANCE = 1e-6


def figure(value: float | None, digits: int = 5, thousands: bool = False) -> str:
    """To a number of significant digits, with an exponent only where it is very large or small.

    With `thousands`, millions and more are written as an engineer does: 464e6.
    """
    if value is None:
        return "-"
    if thousands and 1e6 <= abs(value) < math.inf:
        power = 3 * int(math.log10(abs(value)) // 3)
        return f"{figure(value / 10**power, digits)}e{power}"
    if value == 0 or not 1e-4 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    text = f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def fails(utilization: float | None) -> bool:
    return utilization is None or utilization > 1 + TOLERANCE


def ratio(utilization: float | None) -> str:
    """A failing utilization never rounds to 1.000."""
    if utilization is None:
        return "-"
    if utilization == math.inf:
        return "unchecked"
    if utilization >= 1e5:
        return f"{utilization:.3g}"
    return f"{utilization:.6f}" if fails(utilization) and utilization < 1.001 else f"{utilization:.3f}"


def printable(text: str) -> str:
    """With control characters spelt out, so that users' text cannot steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def size_of(section: dict[str, Any], unit: str) -> str:
    """A section of a result, by its dimensions."""
    if "profile" in section:
        return str(section["profile"])
    if "area" in section:
        return f"area {figure(section['area'])} {unit}²"
    return (
        ", ".join(f"{name} {figure(section[name])}" for name in ("h", "b", "d", "t", "tw", "tf") if name in section)
        + f" {unit}"
    )


def place_of(limit: dict[str, Any]) -> str:
    clause = f" {limit['clause']} ({limit['check']})" if "clause" in limit else ""
    return f"{limit['type']}{clause} at {limit['where']}" + (f" in case {limit['case']}" if limit["case"] else "")


def findings(data: dict[str, Any]) -> list[str]:
    """What fails and what holds it back or, in a feasible design, what governs."""
    if "variables" in data:
        broken = [name for name, margin in data["constraints"].items() if fails(1 - margin)]
        return [f"Fails: {name}, by {figure(-data['constraints'][name])}." for name in broken]
    limits = data["limits"]
    if data["unstable"]:
        lines = [f"Unstable in case {case}: {reason}." for case, reason in data["unstable"].items()]
        return lines + [_failure(row) for row in limits if row["utilization"] is not None and fails(row["utilization"])]
    if not limits:
        return ["The model has no limits, so nothing was checked."]
    if data["status"] == "feasible":
        near = min(GOVERNING, data["utilization"])
        lead = "Governs" if near == GOVERNING else "Nearest to its limit"
        return [f"{lead}: {place_of(limit)}." for limit in limits if limit["utilization"] >= near]
    return [_failure(limit) for limit in limits if fails(limit["utilization"])]


def _failure(limit: dict[str, Any]) -> str:
    if limit["utilization"] is None:
        return f"Fails: {place_of(limit)} is {limit['reason']}."
    text = f"Fails: {place_of(limit)}, with utilization {ratio(limit['utilization'])}."
    holds = [_hold(hold) for hold in limit.get("held_by", ())]
    if len(holds) > 8:
        holds[8:] = [f"and {len(holds) - 8} more"]
    if holds:
        return f"{text} Held back by: {'; '.join(holds)}."
    return (
        f"{text} No bound holds it back: size may not help it, or only at the cost of another limit."
        if "held_by" in limit
        else text
    )


def _hold(hold: dict[str, Any]) -> str:
    if hold["bound"] == "fixed":
        return f"section {hold['section']}, which is fixed"
    if hold["section"] and hold["dimension"] == "profile" and hold["bound"] == "max":
        return f"section {hold['section']}, which ran out of sizes at {hold['value']}"
    name = f"{hold['dimension']} of section {hold['section']}" if hold["section"] else f"parameter {hold['dimension']}"
    value = hold["value"] if isinstance(hold["value"], str) else figure(hold["value"])
    return f"{name} at its {hold['bound']} of {value}" + ", where it ran out of sizes" * ("discrete" in hold)


def relaxation_sentence(relaxed: float, objective: float, unit: str) -> str:
    apart = f", {100 * (1 - relaxed / objective):.1f}% less" if 0 < relaxed <= objective else ""
    return f"With continuous sizes the search reached {figure(relaxed, 6)}{unit}{apart}. That is a guide, not a proof."


def objective_unit(objective: str, mass_unit: str) -> str:
    return f" {mass_unit}" if objective == "mass" else f" in {objective}"


def search_sentence(search: dict[str, Any]) -> str:
    effort = f"{search['analyses']} analyses in {figure(search['seconds'], 2)} s"
    text = f"The {search['method']} search with seed {search['seed']} {STOPS[search['stopped']]}: {effort}."
    return text if search["stopped"] in FINISHED else f"{text} This is the best so far; a better design may exist."


def join_words(words: list[str] | tuple[str, ...], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
