"""Bending about both axes (chapter F): from the nominal moments of the family's clause to ratios."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import pi
from typing import NamedTuple

from structopt._codes.aisc import nominal_moments
from structopt._codes.aisc.nominal_moments import LimitState
from structopt._codes.aisc.strength import Method, element_slenderness, yield_slenderness
from structopt._codes.common import NEGLIGIBLE_STRESS, NOISE, ZERO_RATIO, moment_gradient_factor, resultant
from structopt._codes.inputs import Actions, Range, Ratio, SteelSection
from structopt._codes.wide_i import unbraced_across_depth
from structopt._sections.terms import Value, absolute, is_within, maximum, minimum, named, number_of, sqrt, where

# By the mark of the axis. A round section has none.
_BENDING_TITLES = {"x": "major-axis bending", "y": "minor-axis bending", "": "bending"}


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
    """F2 and F3 where the web is compact, F4 where it is noncompact, F5 where it is slender; and F6."""
    cb = _moment_gradient_factor(section, actions, method)
    clauses = (nominal_moments.i_with_compact_web, nominal_moments.i_with_noncompact_web, nominal_moments.plate_girder)
    states_by_web = [clause(section, actions.unbraced, cb) for clause in clauses]
    ratios_by_web = [_ratios(states, "x", actions.moment_major, method) for states in states_by_web]
    minor_states = nominal_moments.i_about_minor_axis(section, unbraced_across_depth(actions))
    minor_ratios = _ratios(minor_states, "y", actions.moment_minor, method)

    web_slenderness = element_slenderness(section, "web")
    compact_limit = 3.76 * yield_slenderness(section)
    slender_limit = 5.7 * yield_slenderness(section)
    is_compact = is_within(web_slenderness, compact_limit)
    is_not_slender = is_within(web_slenderness, slender_limit)

    def for_web(compact: Value, noncompact: Value, slender: Value) -> Value:
        return where(is_compact, compact, where(is_not_slender, noncompact, slender))

    compact_ratios, noncompact_ratios, slender_ratios = ratios_by_web
    ratios = [ratio._replace(value=where(is_compact, ratio.value, 0)) for ratio in compact_ratios]
    ratios += [ratio._replace(value=for_web(0, ratio.value, 0)) for ratio in noncompact_ratios]
    ratios += [ratio._replace(value=where(is_not_slender, 0, ratio.value)) for ratio in slender_ratios]
    ratios += minor_ratios
    major = for_web(*(_strength(states, "x", method) for states in states_by_web))
    minor = _strength(minor_states, "y", method)
    moment_ratio = _moment_ratio(actions, major, minor)

    # A search must meet F2 and F3 always, F4 unless the web is compact, and F5 if it is slender. The curves of buckling
    # are capped at yielding, so F4 and F5 need no guide for that.
    web_ratio = web_slenderness / compact_limit
    worst_minor = maximum(*(ratio.value for ratio in minor_ratios))
    smooth = [SmoothMomentRatio(ratio.value + worst_minor) for ratio in compact_ratios]
    for (_, *buckling), waiver in ((noncompact_ratios, web_ratio), (slender_ratios, web_slenderness / slender_limit)):
        smooth += [SmoothMomentRatio(ratio.value + worst_minor, waiver) for ratio in buckling]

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
    found = _about_resultant(nominal_moments.round_tube(section), actions, method)
    stress = actions.compression / section.area + found.moment_ratio * section.fy
    has_compression = number_of(stress) > number_of(NEGLIGIBLE_STRESS * section.fy)
    wall_ratio = section.h / section.tw / (0.45 * section.E / section.fy)
    wall_range = Range("D/t exceeds 0.45 E/Fy (E7, F8)", where(has_compression, wall_ratio, 0))
    return replace(found, ranges=[wall_range])


def _solid_round(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    return _about_resultant(nominal_moments.solid_round(section), actions, method)


def _about_resultant(states: list[LimitState], actions: Actions, method: Method) -> Flexure:
    """A round section has no axes of its own, so it bends about that of the resultant moment."""
    moment = named("Mr", resultant(actions.moment_major, actions.moment_minor), "moment", "resultant")
    ratios = _ratios(states, "", moment, method)
    strength = _strength(states, "", method)
    smooth = [SmoothMomentRatio(ratio.value) for ratio in ratios]
    return Flexure(ratios, strength, strength, named("m", moment / strength), smooth, ranges=[])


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
        ratios.append(Ratio(f"{_BENDING_TITLES[axis]}, {state.title}", state.clause, moment / available))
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
