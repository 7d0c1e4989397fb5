"""The factors that follow from the form of a moment diagram: C1, C2, kc and Cm."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from structopt._codes.common import NOISE
from structopt._codes.inputs import MomentDiagram
from structopt._sections.terms import (
    Value,
    absolute,
    interpolate,
    maximum,
    minimum,
    named,
    number_of,
    sqrt,
    tabulated,
    where,
)

# A diagram counts as one of the tabulated forms if it departs from it by less than this share of its peak.
_FORM_TOLERANCE = 0.02
# A moment from the loads on the span counts if it is more than this share of the peak.
_MIN_SPAN_MOMENT = 1e-6
# In a simple span, the moment at a quarter point over that at the middle.
_QUARTER_OF_UNIFORM_LOAD = 0.75
_QUARTER_OF_CENTRAL_LOAD = 0.5
# (ψ, C1) for a straight diagram, from a uniform moment to double curvature.
_C1_BY_END_RATIO = ((1.0, 1.0), (0.5, 1.31), (0.0, 1.77), (-0.5, 2.33), (-1.0, 2.55))


class LateralBucklingFactors(NamedTuple):
    """For a length between fork supports.

    Attributes:
        c1: The gain in Mcr over that for a uniform moment.
        c2: The weight in Mcr of the height at which the loads act.
        kc: The correction factor of Table 6.6.
        sags: Whether the loads on the span bend it as a positive moment does.
    """

    c1: Value
    c2: Value
    kc: Value
    sags: Any


class _EndMoments(NamedTuple):
    """The end moment of the greater magnitude, and ψ, which is the other over it."""

    greater: Value
    psi: Value


def _end_moments(diagram: MomentDiagram, mark: str) -> _EndMoments:
    start_is_greater = np.abs(number_of(diagram.start)) >= np.abs(number_of(diagram.end))
    greater = where(start_is_greater, diagram.start, diagram.end)
    lesser = where(start_is_greater, diagram.end, diagram.start)
    has_end_moment = np.abs(number_of(greater)) > NOISE * np.abs(number_of(diagram.peak))
    return _EndMoments(greater, named(f"ψ{mark}", where(has_end_moment, lesser / greater, 0)))


def _span_load_moments(diagram: MomentDiagram) -> list[Value]:
    """At the three quarter points, what is left of the diagram without the straight line between its end moments."""
    return [
        diagram.quarter - (3 * diagram.start + diagram.end) / 4,
        diagram.middle - (diagram.start + diagram.end) / 2,
        diagram.three_quarters - (diagram.start + 3 * diagram.end) / 4,
    ]


def _has_form(diagram: MomentDiagram, form: list[Any]) -> Any:
    """Whether each of the diagram's six moments is near to that of `form`."""
    departures = [np.abs(number_of(moment) - expected) for moment, expected in zip(diagram, form, strict=True)]
    return np.max(departures, axis=0) <= _FORM_TOLERANCE * np.abs(number_of(diagram.peak))


def _is_straight(diagram: MomentDiagram, greater_end: Value) -> Any:
    start = number_of(diagram.start)
    end = number_of(diagram.end)
    line = [start + (end - start) * station for station in (0, 0.25, 0.5, 0.75, 1)]
    return _has_form(diagram._replace(peak=absolute(diagram.peak)), [*line, np.abs(number_of(greater_end))])


def _is_simple_span(diagram: MomentDiagram, quarter_share: float) -> Any:
    """Whether it has no end moments, and this share of its peak at the quarter points."""
    peak = number_of(diagram.peak)
    return _has_form(diagram, [0, quarter_share * peak, peak, quarter_share * peak, 0, peak])


def _has_span_load(diagram: MomentDiagram, quarter_share: float) -> Any:
    """Whether, without its end moments, it has this share of its middle moment at the quarter points."""
    quarter, middle, three_quarters = map(number_of, _span_load_moments(diagram))
    departure = np.abs(quarter - quarter_share * middle) + np.abs(three_quarters - quarter_share * middle)
    return departure < 2 * _FORM_TOLERANCE * np.abs(middle)


def _c1_of_straight_diagram(psi: Value) -> Value:
    c1 = None
    for (high_psi, high_c1), (low_psi, low_c1) in pairwise(_C1_BY_END_RATIO):
        between = interpolate(low_c1, high_c1, psi, low_psi, high_psi)
        c1 = between if c1 is None else where(number_of(psi) < high_psi, between, c1)
    return named("C1", c1, note="straight diagram, between tabulated values")


def _c1_from_quarter_points(diagram: MomentDiagram) -> Value:
    peak = diagram.peak
    weighted = peak**2 + 9 * diagram.quarter**2 + 16 * diagram.middle**2 + 9 * diagram.three_quarters**2
    return named("C1", sqrt(35 * peak**2 / weighted), note="from the quarter points")


def _c2_from_span_loads(diagram: MomentDiagram, greater_end: Value, c1: Value) -> Value:
    """C2/C1 is in step with the work of the span loads. The two factors here bound the tabulated cases."""
    peak = absolute(diagram.peak)
    span_moment = maximum(*map(absolute, _span_load_moments(diagram)), peak - absolute(greater_end))
    factor = where(_has_span_load(diagram, _QUARTER_OF_UNIFORM_LOAD), 0.405, 0.49)
    c2 = named("C2", factor * c1 * named("Ms", span_moment, "moment", "from span loads") / peak)
    return where(number_of(span_moment) > _MIN_SPAN_MOMENT * number_of(peak), c2, 0)


def lateral_buckling_factors(diagram: MomentDiagram) -> LateralBucklingFactors:
    """The tabulated values where the diagram has their form, and otherwise values from the quarter points."""
    greater_end, psi = _end_moments(diagram, ",LT")
    is_straight = _is_straight(diagram, greater_end)
    has_uniform_load = _is_simple_span(diagram, _QUARTER_OF_UNIFORM_LOAD)
    has_central_load = _is_simple_span(diagram, _QUARTER_OF_CENTRAL_LOAD)

    def by_load(uniform: Value, central: Value, otherwise: Value) -> Value:
        return where(has_uniform_load, uniform, where(has_central_load, central, otherwise))

    def from_table(symbol: str, uniform: float, central: float, otherwise: Value) -> Value:
        return by_load(
            tabulated(symbol, uniform, "simple span, uniform load", like=diagram.peak),
            tabulated(symbol, central, "simple span, central load", like=diagram.peak),
            otherwise,
        )

    c1_of_curve = from_table("C1", uniform=1.127, central=1.348, otherwise=_c1_from_quarter_points(diagram))
    c1 = where(is_straight, _c1_of_straight_diagram(psi), c1_of_curve)
    c2 = from_table("C2", uniform=0.454, central=0.63, otherwise=_c2_from_span_loads(diagram, greater_end, c1))
    kc = where(is_straight, 1 / (1.33 - 0.33 * psi), by_load(uniform=0.94, central=0.86, otherwise=1 / sqrt(c1)))
    greatest_sagging = np.max([number_of(moment) for moment in _span_load_moments(diagram)], axis=0)
    sags = greatest_sagging > _MIN_SPAN_MOMENT * np.abs(number_of(diagram.peak))
    return LateralBucklingFactors(c1, c2, kc, sags)


def equivalent_moment_factor(diagram: MomentDiagram, mark: str) -> Value:
    """Cm of Table B.3. The column for a uniform load is the safer, so it serves for all but a central load."""
    greater_end, psi = _end_moments(diagram, mark)
    has_central_load = _has_span_load(diagram, _QUARTER_OF_CENTRAL_LOAD)

    # Where the moment is greatest at an end.
    alpha_s = named(f"αs{mark}", diagram.middle / greater_end)
    reversed_span = where(has_central_load, -0.2 * minimum(psi, 0), 0.1 * (1 - minimum(psi, 0))) - 0.8 * alpha_s
    peak_at_end = maximum(where(alpha_s >= 0, 0.2 + 0.8 * alpha_s, reversed_span), 0.4)

    # Where it is greatest in the span.
    alpha_h = named(f"αh{mark}", greater_end / diagram.peak)
    alpha_h = where((number_of(alpha_h) < 0) & (number_of(psi) < 0), alpha_h * (1 + 2 * psi), alpha_h)
    peak_in_span = where(has_central_load, 0.9 + 0.1 * alpha_h, 0.95 + 0.05 * alpha_h)

    peaks_in_span = np.abs(number_of(diagram.peak)) > (1 + NOISE) * np.abs(number_of(greater_end))
    return where(peaks_in_span, peak_in_span, peak_at_end)
