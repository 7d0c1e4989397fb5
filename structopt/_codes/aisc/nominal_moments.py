"""The nominal moment Mn of each limit state in chapter F of AISC 360-22. `s` stands for √(E/Fy).

`length` is the unbraced length Lb, and `cb` the moment gradient factor. `axis` only marks the symbols: for bending
about the minor axis, a clause that takes it is given the section turned.
"""

from math import pi
from typing import NamedTuple

from structopt._codes.aisc.strength import (
    element_slenderness,
    element_width,
    flange_restraint,
    tube_slenderness,
    yield_slenderness,
)
from structopt._codes.inputs import SteelSection
from structopt._codes.wide_i import is_any_wide, wide_share
from structopt._sections.terms import Value, interpolate, maximum, minimum, named, number_of, sqrt, where

YIELDING = "yielding"
LATERAL_BUCKLING = "lateral-torsional buckling"
FLANGE_BUCKLING = "flange buckling"
_WEB_BUCKLING = "web buckling"
# Rpg reaches this only far outside the range of F13.2. It keeps the ratio there from changing sign.
_MIN_RPG = 0.01


class LimitState(NamedTuple):
    title: str
    clause: str
    nominal_moment: Value


def _moment(symbol: str, value: Value, equations: str) -> Value:
    return named(symbol, value, "moment", equations)


def three_range_strength(
    slenderness: Value,
    plastic_limit: Value,
    elastic_limit: Value,
    *,
    full: Value,
    at_elastic_limit: Value,
    elastic: Value,
    cb: Value = None,
) -> Value:
    """The curve of most limit states: full strength, then a straight line (times Cb), then elastic buckling.

    The slenderness is λ with its limits λp and λr, or Lb with Lp and Lr.
    """
    inelastic = interpolate(full, at_elastic_limit, slenderness, plastic_limit, elastic_limit)
    if cb is not None:
        inelastic = cb * inelastic
    reduced = where(slenderness <= elastic_limit, inelastic, elastic)
    return where(slenderness <= plastic_limit, full, minimum(full, reduced))


def _flange_buckling(section: SteelSection, full: Value, at_elastic_limit: Value, elastic: Value) -> Value:
    """Of the flange of an I in major-axis bending, with the limits of Table B4.1b."""
    s = yield_slenderness(section)
    compact_limit = named("λpf", 0.38 * s)
    welded_limit = 0.95 * sqrt(flange_restraint(section) / 0.7) * s
    slender_limit = named("λrf", where(section.is_rolled, s, welded_limit))
    slenderness = element_slenderness(section, "flange")
    return three_range_strength(
        slenderness, compact_limit, slender_limit, full=full, at_elastic_limit=at_elastic_limit, elastic=elastic
    )


def _lateral_buckling_of_i(
    section: SteelSection, length: Value, cb: Value, *, full: Value, lp: Value, radius: Value, j: Value, mark: str = ""
) -> Value:
    """The curve that F2.2 and F4.2 share. `radius` is rts or rt, and `j` is J c/(Sx ho)."""
    E = section.E
    fy = section.fy
    sx = section.w_major
    lr = 1.95 * radius * E / (0.7 * fy) * sqrt(j + sqrt(j**2 + 6.76 * (0.7 * fy / E) ** 2))
    lr = named(f"Lr{mark}", lr, "length", "F2-6, F4-8")
    fcr = cb * pi**2 * E / (length / radius) ** 2 * sqrt(1 + 0.078 * j * (length / radius) ** 2)
    fcr = named(f"Fcr{mark}", fcr, "stress", "F2-4, F4-5")
    return three_range_strength(length, lp, lr, full=full, at_elastic_limit=0.7 * fy * sx, elastic=fcr * sx, cb=cb)


def _flange_buckling_moment(section: SteelSection, full: Value) -> Value:
    """The curve that F3.2 and F4.3 share. Residual stresses bring first yield down to 0.7 Fy."""
    sx = section.w_major
    of_slender_flange = 0.9 * section.E * flange_restraint(section) * sx / element_slenderness(section, "flange") ** 2
    return _flange_buckling(section, full, 0.7 * section.fy * sx, of_slender_flange)


def _torsion_parameter(section: SteelSection) -> Value:
    return named("j", section.j / (section.w_major * (section.h - section.tf)), note="J/(Sx ho)")


def _effective_radius(section: SteelSection, mark: str = "") -> Value:
    return named(f"rts{mark}", sqrt(sqrt(section.i_minor * section.cw) / section.w_major), "length", "F2-7")


def _plastic_length(section: SteelSection, mark: str = "") -> Value:
    radius = named(f"ry{mark}", sqrt(section.i_minor / section.area), "length")
    return named(f"Lp{mark}", 1.76 * radius * yield_slenderness(section), "length", "F2-5")


def i_with_compact_web(section: SteelSection, length: Value, cb: Value) -> list[LimitState]:
    """F2 and F3: a doubly symmetric I about its major axis."""
    plastic = _moment("Mp", section.fy * section.z_major, "F2-1")
    lp = _plastic_length(section)
    rts = _effective_radius(section)
    j = _torsion_parameter(section)
    lateral = _lateral_buckling_of_i(section, length, cb, full=plastic, lp=lp, radius=rts, j=j)
    local = _flange_buckling_moment(section, plastic)
    return [
        LimitState(YIELDING, "F2.1", plastic),
        LimitState(LATERAL_BUCKLING, "F2.2", _moment("Mn,ltb", lateral, "F2-2, F2-3")),
        LimitState(FLANGE_BUCKLING, "F3.2", _moment("Mn,flb", local, "F3-1, F3-2")),
    ]


def channel(section: SteelSection, length: Value, cb: Value) -> list[LimitState]:
    """F2: a compact channel about its major axis."""
    plastic = _moment("Mp", section.fy * section.z_major, "F2-1")
    depth = section.h - section.tf
    c = named("c", depth / 2 * sqrt(section.i_minor / section.cw), note="F2-8b")
    j = named("j", section.j * c / (section.w_major * depth), note="J c/(Sx ho)")
    lp = _plastic_length(section)
    lateral = _lateral_buckling_of_i(section, length, cb, full=plastic, lp=lp, radius=_effective_radius(section), j=j)
    return [
        LimitState(YIELDING, "F2.1", plastic),
        LimitState(LATERAL_BUCKLING, "F2.2", _moment("Mn,ltb", lateral, "F2-2, F2-3")),
    ]


def i_with_noncompact_web(section: SteelSection, length: Value, cb: Value) -> list[LimitState]:
    """F4: a doubly symmetric I about its major axis. Its tension flange yields no sooner than the other."""
    s = yield_slenderness(section)
    first_yield = _moment("Myc", section.fy * section.w_major, "F4-4")
    shape_factor = named("Mp/Myc", minimum(section.z_major / section.w_major, 1.6))
    of_web = interpolate(shape_factor, 1, element_slenderness(section, "web"), 3.76 * s, 5.7 * s)
    flange_share = named("Iyc/Iy", section.tf * section.b**3 / (12 * section.i_minor))
    has_flanges = flange_share > 0.23
    # The floor of 1 is for a slender web, which a search holds to this clause as well as to F5.
    rpc = named("Rpc", where(has_flanges, maximum(minimum(of_web, shape_factor), 1), 1), note="F4-9b, F4-10")
    full = _moment("Mn,y", rpc * first_yield, "F4-1")

    rt, lp = _flange_radius_and_plastic_length(section)
    j = where(number_of(flange_share) > 0.23, _torsion_parameter(section), 0)
    lateral = _lateral_buckling_of_i(section, length, cb, full=full, lp=lp, radius=rt, j=j)
    local = _flange_buckling_moment(section, full)
    return [
        LimitState(YIELDING, "F4.1", full),
        LimitState(LATERAL_BUCKLING, "F4.2", _moment("Mn,ltb", lateral, "F4-2, F4-3")),
        LimitState(FLANGE_BUCKLING, "F4.3", _moment("Mn,flb", local, "F4-13, F4-14")),
    ]


def _flange_radius_and_plastic_length(section: SteelSection) -> tuple[Value, Value]:
    """rt and Lp, of F4 and F5."""
    rt = named("rt", section.b / sqrt(12 * (1 + web_to_flange_area(section) / 6)), "length", "F4-11")
    return rt, named("Lp", 1.1 * rt * yield_slenderness(section), "length", "F4-7")


def web_to_flange_area(section: SteelSection) -> Value:
    """aw of an I."""
    return named("aw", element_width(section, "web") * section.tw / (section.b * section.tf))


def _slender_web_reduction(section: SteelSection, aw: Value) -> Value:
    """Rpg: the loss of bending strength when a slender web sheds its stress to the flange."""
    excess = element_slenderness(section, "web") - 5.7 * yield_slenderness(section)
    reduction = 1 - aw * excess / (1200 + 300 * aw)
    return named("Rpg", maximum(minimum(reduction, 1), _MIN_RPG), note="F5-6")


def plate_girder(section: SteelSection, length: Value, cb: Value) -> list[LimitState]:
    """F5: an I with a slender web about its major axis."""
    E = section.E
    fy = section.fy
    aw = web_to_flange_area(section)
    reduced_modulus = _slender_web_reduction(section, aw) * section.w_major

    rt, lp = _flange_radius_and_plastic_length(section)
    lr = named("Lr", pi * rt * sqrt(E / (0.7 * fy)), "length", "F5-5")
    elastic = cb * pi**2 * E / (length / rt) ** 2
    lateral_stress = three_range_strength(length, lp, lr, full=fy, at_elastic_limit=0.7 * fy, elastic=elastic, cb=cb)
    lateral_stress = named("Fcr,ltb", lateral_stress, "stress")

    of_slender_flange = 0.9 * E * flange_restraint(section) / element_slenderness(section, "flange") ** 2
    local_stress = named("Fcr,flb", _flange_buckling(section, fy, 0.7 * fy, of_slender_flange), "stress")
    return [
        LimitState(YIELDING, "F5.1", _moment("Mn,y", reduced_modulus * fy, "F5-1")),
        LimitState(LATERAL_BUCKLING, "F5.2", _moment("Mn,ltb", reduced_modulus * lateral_stress, "F5-2")),
        LimitState(FLANGE_BUCKLING, "F5.3", _moment("Mn,flb", reduced_modulus * local_stress, "F5-7")),
    ]


def i_about_minor_axis(section: SteelSection, length: Value) -> list[LimitState]:
    """F6: yielding and flange buckling of an I about its minor axis. A wide one may also buckle laterally."""
    fy = section.fy
    sy = section.w_minor
    s = yield_slenderness(section)
    slenderness = element_slenderness(section, "flange")
    plastic = _moment("Mpy", minimum(fy * section.z_minor, 1.6 * fy * sy), "F6-1")
    elastic = 0.7 * section.E * sy / slenderness**2
    local = three_range_strength(
        slenderness, 0.38 * s, s, full=plastic, at_elastic_limit=0.7 * fy * sy, elastic=elastic
    )
    return [
        LimitState(YIELDING, "F6.1", plastic),
        LimitState(FLANGE_BUCKLING, "F6.2", _moment("Mny,flb", local, "F6-2, F6-3")),
        LimitState(LATERAL_BUCKLING, "F2.2", _lateral_buckling_of_wide_i(section, length, plastic)),
    ]


def web_about_minor_axis(section: SteelSection, distance: Value, k: float) -> LimitState:
    """F6 has no limit for a web at a `distance` from the axis, which is evenly compressed. `k` is its plate factor."""
    stress = named("Fel,w", 0.9 * k * section.E / element_slenderness(section, "web") ** 2, "stress", f"k = {k}")
    moment = _moment("Mny,wlb", stress * section.i_minor / distance, "elastic buckling of the web")
    return LimitState(_WEB_BUCKLING, "plate buckling", moment)


def _lateral_buckling_of_wide_i(section: SteelSection, length: Value, plastic: Value) -> Value:
    """F2.2 with the axes exchanged, and Cb = 1."""
    if not is_any_wide(section):
        return plastic
    turned = section.turned()
    j = section.j / (2 * turned.w_major) * sqrt(turned.i_minor / section.cw)
    j = named("j,w", j, note="J c/(S ho), with c by F2-8b")
    lp = _plastic_length(turned, ",w")
    rts = _effective_radius(turned, ",w")
    lateral = _lateral_buckling_of_i(turned, length, 1.0, full=plastic, lp=lp, radius=rts, j=j, mark=",w")
    lateral = _moment("Mn,w", lateral, "F2-2, F2-3, with the axes exchanged")
    return _moment("Mny,ltb", lateral + (1 - wide_share(section)) * (plastic - lateral), "F2.2")


def angle_lateral_buckling(first_yield: Value, critical: Value, length: Value) -> Value:
    """F10.2, from My and Mcr."""
    inelastic = minimum((1.92 - 1.17 * sqrt(first_yield / critical)) * first_yield, 1.5 * first_yield)
    elastic = (0.92 - 0.17 * critical / first_yield) * critical
    reduced = where(first_yield <= critical, inelastic, elastic)
    return _moment("Mn,ltb", where(number_of(length) > 0, reduced, 1.5 * first_yield), "F10-2, F10-3")


def leg_buckling(section: SteelSection, width: Value, modulus: Value, symbol: str = "Mn,leg") -> Value:
    """F10.3: a leg with its toe in compression. `modulus` is to that toe."""
    s = yield_slenderness(section)
    slenderness = width / section.tw
    full = 1.5 * section.fy * modulus
    noncompact = minimum(section.fy * modulus * (2.43 - 1.72 * slenderness / s), full)
    slender = 0.71 * section.E * modulus / slenderness**2
    reduced = where(slenderness <= 0.91 * s, noncompact, slender)
    return _moment(symbol, where(slenderness <= 0.54 * s, full, reduced), "F10-6 to F10-8")


def rectangular_tube(section: SteelSection, length: Value, cb: Value, axis: str) -> list[LimitState]:
    """F7: yielding, flange and web buckling, and lateral-torsional buckling of a box."""
    t = section.tw
    s = yield_slenderness(section)
    plastic = _moment(f"Mp{axis}", section.fy * section.z_major, "F7-1")
    first_yield = section.fy * section.w_major

    flange_width = element_width(section, "flange")
    flange_slenderness = named(f"λf,{axis}", flange_width / t)
    effective_width = minimum(1.92 * t * s * (1 - 0.38 * s / flange_slenderness), flange_width)
    effective_width = named(f"be,{axis}", effective_width, "length", "F7-4")
    # Both flanges lose what the compressed one does, which keeps the neutral axis in place and is on the safe side.
    lost_inertia = (flange_width - effective_width) * t * ((section.h - t) ** 2 / 2 + t**2 / 6)
    effective_modulus = named(f"Se,{axis}", 2 * (section.i_major - lost_inertia) / section.h, "modulus")
    of_slender_flange = section.fy * effective_modulus
    flange = three_range_strength(
        flange_slenderness, 1.12 * s, 1.4 * s, full=plastic, at_elastic_limit=first_yield, elastic=of_slender_flange
    )

    web_height = element_width(section, "web")
    web_slenderness = named(f"λw,{axis}", web_height / t)
    aw = named(f"aw,{axis}", 2 * web_height / flange_width)
    of_slender_web = _slender_web_reduction(section, aw) * first_yield
    web = three_range_strength(
        web_slenderness, 2.42 * s, 5.7 * s, full=plastic, at_elastic_limit=first_yield, elastic=of_slender_web
    )

    # The standard writes ry √(J A), and ry √A = √Iy.
    rigidity = named(f"E·r·√(JA),{axis}", section.E * sqrt(section.i_minor * section.j), "rigidity")
    lp = named(f"Lp,{axis}", 0.13 * rigidity / plastic, "length", "F7-10")
    lr = named(f"Lr,{axis}", 2 * rigidity / (0.7 * first_yield), "length", "F7-11")
    lateral = three_range_strength(
        length, lp, lr, full=plastic, at_elastic_limit=0.7 * first_yield, elastic=2 * cb * rigidity / length, cb=cb
    )
    lateral = where(_is_deeper_than_wide(section), lateral, plastic)
    return [
        LimitState(YIELDING, "F7.1", plastic),
        LimitState(FLANGE_BUCKLING, "F7.2", _moment(f"Mn{axis},flb", flange, "F7-2, F7-3")),
        LimitState(_WEB_BUCKLING, "F7.3", _moment(f"Mn{axis},wlb", web, "F7.3")),
        LimitState(LATERAL_BUCKLING, "F7.4", _moment(f"Mn{axis},ltb", lateral, "F7.4")),
    ]


def round_tube(section: SteelSection) -> list[LimitState]:
    """F8: yielding and local buckling of a round tube."""
    E = section.E
    fy = section.fy
    slenderness = tube_slenderness(section)
    plastic = _moment("Mp", fy * section.z_major, "F8-1")
    stress = where(slenderness <= 0.31 * E / fy, 0.021 * E / slenderness + fy, 0.33 * E / slenderness)
    local = where(slenderness <= 0.07 * E / fy, plastic, minimum(plastic, stress * section.w_major))
    return [
        LimitState(YIELDING, "F8.1", plastic),
        LimitState("wall buckling", "F8.2", _moment("Mn,lb", local, "F8-2, F8-3")),
    ]


def _yielding_of_solid(section: SteelSection, max_shape_factor: float, axis: str) -> LimitState:
    plastic = minimum(section.fy * section.z_major, max_shape_factor * section.fy * section.w_major)
    return LimitState(YIELDING, "F11.1", _moment(f"Mp{axis}", plastic, "F11.1"))


def solid_round(section: SteelSection) -> list[LimitState]:
    """F11: yielding of a round bar."""
    return [_yielding_of_solid(section, max_shape_factor=1.6, axis="")]


def solid_rectangle(section: SteelSection, length: Value, cb: Value, axis: str) -> list[LimitState]:
    """F11: yielding and lateral-torsional buckling of a rectangular bar."""
    E = section.E
    fy = section.fy
    yielding = _yielding_of_solid(section, max_shape_factor=1.5, axis=axis)
    plastic = yielding.nominal_moment
    slenderness = named(f"u{axis}", length * section.h / section.b**2)  # Lb d/t²
    stress = where(slenderness <= 1.9 * E / fy, (1.52 - 0.274 * slenderness * fy / E) * fy, 1.9 * E / slenderness)
    lateral = where(slenderness <= 0.08 * E / fy, plastic, minimum(plastic, cb * stress * section.w_major))
    lateral = where(_is_deeper_than_wide(section), lateral, plastic)
    return [yielding, LimitState(LATERAL_BUCKLING, "F11.2", _moment(f"Mn{axis},ltb", lateral, "F11.2"))]


def _is_deeper_than_wide(section: SteelSection) -> Value:
    """Only then is it bent about its stiffer axis, so that it can buckle laterally."""
    return number_of(section.h) > number_of(section.b)
