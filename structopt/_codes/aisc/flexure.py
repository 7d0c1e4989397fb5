"""Bending about both axes (chapter F): from the nominal moments of the family's clause to ratios."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import pi
from typing import NamedTuple

from structopt._codes.aisc import nominal_moments
from structopt._codes.aisc.nominal_moments import LimitState
from structopt._codes.aisc.strength import Method, element_slenderness, yield_slenderness
from structopt._codes.common import NEGLIGIBLE_STRESS, NOISE, ZERO_RATIO, moment_gradient_factor
from structopt._codes.inputs import Actions, Range, Ratio, SteelSection
from structopt._sections.terms import Value, absolute, is_within, maximum, minimum, named, number_of, sqrt, where

_AXIS_NAMES = {"x": "major", "y": "minor"}


class SmoothMomentRatio(NamedTuple):
    """An m = Mrx/Mcx + Mry/Mcy for a continuous search. It need not be met where its `waiver` is at most 1."""

    value: Value
    waiver: Value | None = None


@dataclass(frozen=True)
class Flexure:
    """What chapter F finds.

    Attributes:
        ratios: One for each limit state about each axis.
        major: The available strength Mcx.
        minor: The available strength Mcy.
        moment_ratio: m = Mrx/Mcx + Mry/Mcy, for H1.
        smooth_moment_ratios: Those that stand for `moment_ratio` in a continuous search.
        ranges: Where the clauses hold.
    """

    ratios: list[Ratio]
    major: Value
    minor: Value
    moment_ratio: Value
    smooth_moment_ratios: list[SmoothMomentRatio]
    ranges: list[Range]


def flexure(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    return FLEXURE_CLAUSES[section.aisc.flexure](section, actions, method)


def _i_section(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    """F2 and F3 where the web is compact, F5 where it is not, and F6 about the minor axis."""
    cb = _moment_gradient_factor(section, actions, method)
    compact_states = nominal_moments.i_with_compact_web(section, actions.unbraced, cb)
    girder_states = nominal_moments.plate_girder(section, actions.unbraced, cb)
    minor_states = nominal_moments.i_about_minor_axis(section)
    compact_ratios = _ratios(compact_states, "x", actions.moment_major, method)
    girder_ratios = _ratios(girder_states, "x", actions.moment_major, method)
    minor_ratios = _ratios(minor_states, "y", actions.moment_minor, method)

    web_slenderness = element_slenderness(section, "web")
    compact_limit = 3.76 * yield_slenderness(section)
    is_compact = is_within(web_slenderness, compact_limit)
    ratios = [ratio._replace(value=where(is_compact, ratio.value, 0)) for ratio in compact_ratios]
    ratios += [ratio._replace(value=where(is_compact, 0, ratio.value)) for ratio in girder_ratios]
    ratios += minor_ratios
    major = where(is_compact, _strength(compact_states, "x", method), _strength(girder_states, "x", method))
    minor = _strength(minor_states, "y", method)
    moment_ratio = _moment_ratio(actions, major, minor)

    # A search must meet F2 and F3 always, and F5 as well unless the web is compact.
    web_ratio = web_slenderness / compact_limit
    worst_minor = maximum(*(ratio.value for ratio in minor_ratios))
    smooth = [SmoothMomentRatio(ratio.value + worst_minor) for ratio in compact_ratios]
    smooth += [SmoothMomentRatio(ratio.value + worst_minor, waiver=web_ratio) for ratio in girder_ratios]

    max_web_slenderness = minimum(0.4 * section.E / section.fy, 260)
    proportions = maximum(web_slenderness / max_web_slenderness, nominal_moments.web_to_flange_area(section) / 10)
    girder_range = Range(
        "the web is too slender, or too large for its flanges (F13.2)",
        _where_bent(section, actions.moment_major, minimum(proportions, web_ratio)),
    )
    return Flexure(ratios, major, minor, moment_ratio, smooth, [girder_range])


def _rectangular_tube(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    ranges = []
    for oriented, moment in ((section, actions.moment_major), (section.turned(), actions.moment_minor)):
        s = yield_slenderness(oriented)
        flange_ratio = element_slenderness(oriented, "flange") / (1.4 * s)
        web_ratio = element_slenderness(oriented, "web") / (5.7 * s)
        both_slender = _where_bent(oriented, moment, minimum(flange_ratio, web_ratio))
        ranges.append(Range("the webs and the flanges are both slender (F7)", both_slender))
    found = _same_clause_about_each_axis(nominal_moments.rectangular_tube, section, actions, method)
    return replace(found, ranges=ranges)


def _solid_rectangle(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    return _same_clause_about_each_axis(nominal_moments.solid_rectangle, section, actions, method)


def _round_tube(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    states = nominal_moments.round_tube(section)
    found = _from_limit_states(states, states, actions, method)
    stress = actions.compression / section.area + found.moment_ratio * section.fy
    has_compression = number_of(stress) > number_of(NEGLIGIBLE_STRESS * section.fy)
    wall_ratio = section.h / section.tw / (0.45 * section.E / section.fy)
    wall_range = Range("D/t exceeds 0.45 E/Fy (E7, F8)", where(has_compression, wall_ratio, 0))
    return replace(found, ranges=[wall_range])


def _solid_round(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    states = nominal_moments.solid_round(section)
    return _from_limit_states(states, states, actions, method)


# By `AiscData.flexure`.
FLEXURE_CLAUSES: dict[str, Callable[[SteelSection, Actions, Method], Flexure]] = {
    "F2": _i_section,
    "F7": _rectangular_tube,
    "F8": _round_tube,
    "F11, rectangular": _solid_rectangle,
    "F11, round": _solid_round,
}


def _same_clause_about_each_axis(
    clause: Callable[[SteelSection, Value, Value, str], list[LimitState]],
    section: SteelSection,
    actions: Actions,
    method: Method,
) -> Flexure:
    """For a section that has the same shape when it is turned. `clause` takes a section, Lb, Cb and the axis."""
    major_states = clause(section, actions.unbraced, _moment_gradient_factor(section, actions, method), "x")
    # Restraints hold the member across its width, so they do not help one that is bent across it.
    minor_states = clause(section.turned(), actions.length, 1.0, "y")
    return _from_limit_states(major_states, minor_states, actions, method)


def _from_limit_states(
    major_states: list[LimitState], minor_states: list[LimitState], actions: Actions, method: Method
) -> Flexure:
    """For a section that has the same limit states about each axis."""
    major_ratios = _ratios(major_states, "x", actions.moment_major, method)
    minor_ratios = _ratios(minor_states, "y", actions.moment_minor, method)
    major = _strength(major_states, "x", method)
    minor = _strength(minor_states, "y", method)
    moment_ratio = _moment_ratio(actions, major, minor)
    # Any limit state may come to govern, so a search follows each of them as well as the sum of the worst.
    pairs = zip(major_ratios, minor_ratios, strict=True)
    smooth = [SmoothMomentRatio(about_x.value + about_y.value) for about_x, about_y in pairs]
    smooth.append(SmoothMomentRatio(moment_ratio))
    return Flexure([*major_ratios, *minor_ratios], major, minor, moment_ratio, smooth, ranges=[])


def _ratios(states: list[LimitState], axis: str, moment: Value, method: Method) -> list[Ratio]:
    ratios = []
    for state in states:
        available = method.available(f"Mc{axis}", state.nominal_moment, "moment")
        ratios.append(Ratio(f"{_AXIS_NAMES[axis]}-axis bending, {state.title}", state.clause, moment / available))
    return ratios


def _strength(states: list[LimitState], axis: str, method: Method) -> Value:
    """Mc, from the least of the nominal moments."""
    nominal = named(f"Mn{axis}", minimum(*(state.nominal_moment for state in states)), "moment")
    return method.available(f"Mc{axis}", nominal, "moment")


def _moment_ratio(actions: Actions, major_strength: Value, minor_strength: Value) -> Value:
    """m = Mrx/Mcx + Mry/Mcy, without a term that is zero."""
    major = actions.moment_major / major_strength
    minor = actions.moment_minor / minor_strength
    with_minor = where(number_of(major) > ZERO_RATIO, major + minor, minor)
    return named("m", where(number_of(minor) > ZERO_RATIO, with_minor, major))


def _where_bent(section: SteelSection, moment: Value, value: Value) -> Value:
    """`value` where the section carries this major-axis moment, and zero where the moment is negligible."""
    yield_moment = number_of(section.fy * section.w_major)
    return where(number_of(moment) > NEGLIGIBLE_STRESS * yield_moment, value, 0)


def _moment_gradient_factor(section: SteelSection, actions: Actions, method: Method) -> Value:
    """Cb, with the gain that axial tension gives."""
    diagram = actions.segment_diagram
    m_max = absolute(diagram.peak)
    m_a = absolute(diagram.quarter)
    m_b = absolute(diagram.middle)
    m_c = absolute(diagram.three_quarters)
    from_diagram = named("Cb", 12.5 * m_max / (2.5 * m_max + 3 * m_a + 4 * m_b + 3 * m_c), note="F1-1")
    is_bent = number_of(m_max) > NOISE * number_of(section.fy * section.w_major)
    cb = moment_gradient_factor(actions, where(actions.has_diagram & is_bent, from_diagram, 1.0))

    # α Pr/Pey
    tension_ratio = method.alpha * actions.least_tension * actions.unbraced**2 / (pi**2 * section.E * section.i_minor)
    with_tension = named("Cb,t", cb * sqrt(1 + tension_ratio), note="H1.2")
    return where(number_of(tension_ratio) > NOISE, with_tension, cb)
