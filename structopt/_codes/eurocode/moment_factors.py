"""The factors that follow from the form of a moment diagram: kc and Cm."""

from typing import Any, NamedTuple

import numpy as np

from structopt._codes.common import NOISE
from structopt._codes.inputs import MomentDiagram
from structopt._sections.terms import Value, absolute, maximum, minimum, named, number_of, sqrt, where

# A diagram counts as one of the tabulated forms if it departs from it by less than this share of its peak.
_FORM_TOLERANCE = 0.02
# In a simple span, the moment at a quarter point over that at the middle.
_QUARTER_OF_UNIFORM_LOAD = 0.75
_QUARTER_OF_CENTRAL_LOAD = 0.5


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


def correction_factor(diagram: MomentDiagram, c1: Value) -> Value:
    """kc: that of Table 6.6 where the diagram has one of these forms, and otherwise 1/√C1."""
    greater_end, psi = _end_moments(diagram, ",LT")
    of_curve = where(_is_simple_span(diagram, _QUARTER_OF_CENTRAL_LOAD), 0.86, 1 / sqrt(c1))
    of_curve = where(_is_simple_span(diagram, _QUARTER_OF_UNIFORM_LOAD), 0.94, of_curve)
    return where(_is_straight(diagram, greater_end), 1 / (1.33 - 0.33 * psi), of_curve)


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
