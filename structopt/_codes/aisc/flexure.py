"""Bending about both axes (chapter F): from the nominal moments of the family's clause to ratios."""

from collections.abc import Callable
from dataclasses import replace

from structopt._codes.aisc import nominal_moments, tee_moments
from structopt._codes.aisc.angle_flexure import single_angle
from structopt._codes.aisc.bending_ratios import (
    Flexure,
    SmoothMomentRatio,
    cb_of,
    least_strength,
    limit_state_ratios,
    moment_ratio_of,
    where_bent,
)
from structopt._codes.aisc.nominal_moments import LimitState
from structopt._codes.aisc.strength import Method, element_slenderness, yield_slenderness
from structopt._codes.common import NEGLIGIBLE_STRESS, resultant
from structopt._codes.inputs import Actions, Range, SteelSection
from structopt._codes.wide_i import unbraced_across_depth, wide_channel_ranges
from structopt._sections.terms import Value, is_within, maximum, minimum, named, number_of, where


def flexure(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    return FLEXURE_CLAUSES[section.aisc.flexure](section, actions, method)


def _i_section(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    """F2 and F3 where the web is compact, F4 where it is noncompact, F5 where it is slender; and F6."""
    cb = cb_of(section, actions, method)
    clauses = (nominal_moments.i_with_compact_web, nominal_moments.i_with_noncompact_web, nominal_moments.plate_girder)
    states_by_web = [clause(section, actions.unbraced, cb) for clause in clauses]
    ratios_by_web = [limit_state_ratios(states, "x", actions.moment_major, method) for states in states_by_web]
    minor_states = nominal_moments.i_about_minor_axis(section, unbraced_across_depth(actions))
    minor_ratios = limit_state_ratios(minor_states, "y", actions.moment_minor, method)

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
    major = for_web(*(least_strength(states, "x", method) for states in states_by_web))
    minor = least_strength(minor_states, "y", method)
    moment_ratio = moment_ratio_of(actions, major, minor)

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
        where_bent(section, actions.moment_major, minimum(proportions, web_ratio)),
    )
    return Flexure(ratios, major, minor, moment_ratio, smooth, [girder_range])


def _channel(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    """F2 and F6. Chapter F has no clause for a channel that is not compact about its major axis."""
    major_states = nominal_moments.channel(section, actions.unbraced, cb_of(section, actions, method))
    web = nominal_moments.web_about_minor_axis(section, section.z_centroid, k=4.0)
    found = _with_minor_axis_of_i(major_states, section, actions, method, web)
    s = yield_slenderness(section)
    flange_ratio = element_slenderness(section, "flange") / (0.38 * s)
    web_ratio = element_slenderness(section, "web") / (3.76 * s)
    noncompact = where_bent(section, actions.moment_major, maximum(flange_ratio, web_ratio))
    compact_range = Range("F2 covers only a channel with compact flanges and web", noncompact)
    return replace(found, ranges=[compact_range, *wide_channel_ranges(section, actions)])


def _tee(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    return _with_minor_axis_of_i(tee_moments.tee(section, actions), section, actions, method)


def _double_angle(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    legs = nominal_moments.web_about_minor_axis(section, section.gap / 2 + section.tw / 2, k=0.43)
    return _with_minor_axis_of_i(tee_moments.double_angle(section, actions), section, actions, method, legs)


def _with_minor_axis_of_i(
    major_states: list[LimitState], section: SteelSection, actions: Actions, method: Method, *more_minor: LimitState
) -> Flexure:
    """F6 covers a channel. A tee or a pair of angles has no clause about its axis of symmetry, and takes the same."""
    minor_states = [*nominal_moments.i_about_minor_axis(section, unbraced_across_depth(actions)), *more_minor]
    major_ratios = limit_state_ratios(major_states, "x", actions.moment_major, method)
    minor_ratios = limit_state_ratios(minor_states, "y", actions.moment_minor, method)
    major = least_strength(major_states, "x", method)
    minor = least_strength(minor_states, "y", method)
    smooth = [SmoothMomentRatio(ratio.value + actions.moment_minor / minor) for ratio in major_ratios]
    moment_ratio = moment_ratio_of(actions, major, minor)
    return Flexure([*major_ratios, *minor_ratios], major, minor, moment_ratio, smooth, ranges=[])


def _rectangular_tube(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    ranges = []
    for oriented, moment in ((section, actions.moment_major), (section.turned(), actions.moment_minor)):
        s = yield_slenderness(oriented)
        flange_ratio = element_slenderness(oriented, "flange") / (1.4 * s)
        web_ratio = element_slenderness(oriented, "web") / (5.7 * s)
        both_slender = where_bent(oriented, moment, minimum(flange_ratio, web_ratio))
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
    ratios = limit_state_ratios(states, "", moment, method)
    strength = least_strength(states, "", method)
    smooth = [SmoothMomentRatio(ratio.value) for ratio in ratios]
    return Flexure(ratios, strength, strength, named("m", moment / strength), smooth, ranges=[])


# By `AiscData.flexure`.
FLEXURE_CLAUSES: dict[str, Callable[[SteelSection, Actions, Method], Flexure]] = {
    "F2": _i_section,
    "F2, channel": _channel,
    "F7": _rectangular_tube,
    "F8": _round_tube,
    "F9, tee": _tee,
    "F9, double angle": _double_angle,
    "F10": single_angle,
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
    major_states = clause(section, actions.unbraced, cb_of(section, actions, method), "x")
    # Restraints hold the member across its width, so they do not help one that is bent across it.
    minor_states = clause(section.turned(), actions.length, 1.0, "y")
    major_ratios = limit_state_ratios(major_states, "x", actions.moment_major, method)
    minor_ratios = limit_state_ratios(minor_states, "y", actions.moment_minor, method)
    major = least_strength(major_states, "x", method)
    minor = least_strength(minor_states, "y", method)
    moment_ratio = moment_ratio_of(actions, major, minor)
    # Any limit state may come to govern, so a search follows each of them as well as the sum of the worst.
    pairs = zip(major_ratios, minor_ratios, strict=True)
    smooth = [SmoothMomentRatio(about_x.value + about_y.value) for about_x, about_y in pairs]
    smooth.append(SmoothMomentRatio(moment_ratio))
    return Flexure([*major_ratios, *minor_ratios], major, minor, moment_ratio, smooth, ranges=[])
