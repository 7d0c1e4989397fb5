"""The factors that follow from the form of a moment diagram."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from structopt._codes.inputs import Diagram
from structopt._codes.terms import Value, between, greatest, least, named, plain, root, size, tabulated, where

# A diagram counts as one of the tabulated forms if it departs from it by less than this share of its peak.
_ALIKE = 0.02
_C1_BY_END_RATIO = ((0.5, 1.31), (0.0, 1.77), (-0.5, 2.33), (-1.0, 2.55))


class Factors(NamedTuple):
    c1: Value
    c2: Value
    kc: Value
    sags: Any  # whether the loads on the span bend it as a positive moment does


def _end_ratio(diagram: Diagram, mark: str) -> tuple[Value, Value]:
    """The greater end moment, and ψ."""
    is_start = np.abs(plain(diagram.start)) >= np.abs(plain(diagram.end))
    greater, other = where(is_start, diagram.start, diagram.end), where(is_start, diagram.end, diagram.start)
    return greater, named(
        f"ψ{mark}", where(np.abs(plain(greater)) > 1e-9 * np.abs(plain(diagram.peak)), other / greater, 0)
    )


def _from_span_loads(diagram: Diagram) -> list[Value]:
    """At the quarter points, what is left without the end moments."""
    start, first, middle, third, end, _ = diagram
    return [first - (3 * start + end) / 4, middle - (start + end) / 2, third - (start + 3 * end) / 4]


def _is_like(diagram: Diagram, moments: list[Any]) -> Any:
    apart = np.max([np.abs(plain(own) - other) for own, other in zip(diagram, moments, strict=True)], axis=0)
    return apart <= _ALIKE * np.abs(plain(diagram.peak))


def _has_span_load(diagram: Diagram, quarter: float) -> Any:
    """Whether the span moments are those of a uniform load (0.75) or a central one (0.5)."""
    first, middle, third = map(plain, _from_span_loads(diagram))
    return np.abs(first - quarter * middle) + np.abs(third - quarter * middle) < 2 * _ALIKE * np.abs(middle)


def lateral_factors(diagram: Diagram) -> Factors:
    """The tabulated values for fork ends where the diagram has their form, and otherwise from the quarter points."""
    _, first, middle, third, _, peak = diagram
    greater, psi = _end_ratio(diagram, ",LT")
    start, end, top = plain(diagram.start), plain(diagram.end), plain(peak)
    line = [start + (end - start) * at for at in (0, 0.25, 0.5, 0.75, 1)]
    is_linear = _is_like(diagram._replace(peak=size(peak)), [*line, np.abs(plain(greater))])
    is_uniform, is_central = (_is_like(diagram, [0 * top, q * top, top, q * top, 0 * top, top]) for q in (0.75, 0.5))

    linear = between(1.31, 1.0, psi, 0.5, 1.0)
    for (high, at_high), (low, at_low) in pairwise(_C1_BY_END_RATIO):
        linear = where(plain(psi) < high, between(at_low, at_high, psi, low, high), linear)
    general = root(35 * peak**2 / (peak**2 + 9 * first**2 + 16 * middle**2 + 9 * third**2))

    def by_table(symbol: str, uniform: float, central: float, otherwise: Value) -> Value:
        otherwise = where(is_central, tabulated(symbol, central, "simple span, central load", peak), otherwise)
        return where(is_uniform, tabulated(symbol, uniform, "simple span, uniform load", peak), otherwise)

    linear = named("C1", linear, note="straight diagram, between tabulated values")
    c1 = where(is_linear, linear, by_table("C1", 1.127, 1.348, named("C1", general, note="from the quarter points")))

    spans = _from_span_loads(diagram)
    bow = greatest(*map(size, spans), size(peak) - size(greater))
    # C2/C1 is in step with the work of the span loads, and these two factors bound the tabulated cases.
    general = (
        where(_has_span_load(diagram, 0.75), 0.405, 0.49)
        * c1
        * named("Ms", bow, "moment", "from span loads")
        / size(peak)
    )
    c2 = by_table("C2", 0.454, 0.63, where(plain(bow) > 1e-6 * np.abs(top), named("C2", general), 0))
    kc = where(is_linear, 1 / (1.33 - 0.33 * psi), where(is_uniform, 0.94, where(is_central, 0.86, 1 / root(c1))))
    sags = np.max([plain(moment) for moment in spans], axis=0) > 1e-6 * np.abs(top)
    return Factors(c1, c2, kc, sags)


def equivalent_moment_factor(diagram: Diagram, mark: str) -> Value:
    """Cm of Table B.3. The column for a uniform load is the safer, so it serves for all but a central load."""
    at_end, psi = _end_ratio(diagram, mark)
    peaks_inside = np.abs(plain(diagram.peak)) > (1 + 1e-9) * np.abs(plain(at_end))
    is_central = _has_span_load(diagram, 0.5)
    span = named(f"αs{mark}", diagram.middle / at_end)
    reversed_ = where(is_central, -0.2 * least(psi, 0), 0.1 * (1 - least(psi, 0))) - 0.8 * span
    ends = named(f"αh{mark}", at_end / diagram.peak)
    ends = where((plain(ends) < 0) & (plain(psi) < 0), ends * (1 + 2 * psi), ends)
    inside = where(is_central, 0.9 + 0.1 * ends, 0.95 + 0.05 * ends)
    return where(peaks_inside, inside, greatest(where(span >= 0, 0.2 + 0.8 * span, reversed_), 0.4))
