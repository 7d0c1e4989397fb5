"""Bending (chapter F). Each function gives the nominal moment of each limit state."""

from dataclasses import dataclass
from math import pi
from typing import TypeAlias

from structopt._codes.aisc.strength import (
    Method,
    flange_slenderness,
    flange_width,
    plate_coefficient,
    web_height,
    web_slenderness,
    yield_slenderness,
)
from structopt._codes.inputs import NEGLIGIBLE, Actions, Range, Ratio, SteelSection, moment_gradient_factor
from structopt._codes.terms import Value, between, greatest, least, named, plain, root, size, where, within

# The title, the clause and the nominal moment of each limit state.
States: TypeAlias = list[tuple[str, str, Value]]

_YIELDING, _LATERAL = "yielding", "lateral-torsional buckling"
_FLANGE, _WEB = "flange buckling", "web buckling"


@dataclass(frozen=True)
class Flexure:
    ratios: list[Ratio]
    ratio: Value  # the m of H1
    ranges: list[Range]
    guides: list[tuple[Value, Value | None]]  # each an m, and a ratio that excuses it by being at most 1


def flexure(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    cb, length = _modification(section, actions, method), actions.unbraced
    ranges: list[Range] = []
    if section.kind == "I":
        return _i_flexure(section, actions, method, cb)
    if section.kind in ("pipe", "circle"):
        major = minor = _pipe(section) if section.kind == "pipe" else _bar(section, 1.6, "")
    else:
        # Restraints hold the member across its width, so they do not help one that is bent across it.
        rules = _box if section.kind == "box" else _rectangle
        major, minor = rules(section, length, cb, "x"), rules(section.turned(), actions.length, 1.0, "y")
    if section.kind == "box":
        for one, moment in ((section, actions.moment_major), (section.turned(), actions.moment_minor)):
            s = yield_slenderness(one)
            both = least(flange_slenderness(one) / (1.4 * s), web_slenderness(one) / (5.7 * s))
            ranges.append(Range("the webs and the flanges are both slender (F7)", _if_bent(one, moment, both)))
    about_x, about_y = (
        _rated(*one, method) for one in ((major, "x", actions.moment_major), (minor, "y", actions.moment_minor))
    )
    # A box's walls may be too slender about either axis, so each limit state of each has a guide.
    guides = [(x.value + y.value, None) for x, y in zip(about_x, about_y, strict=True)]
    total = _sum(actions, method, _nominal(major, "x"), _nominal(minor, "y"))
    return Flexure([*about_x, *about_y], total, ranges, [*guides, (total, None)])


def _i_flexure(section: SteelSection, actions: Actions, method: Method, cb: Value) -> Flexure:
    s, web, moment = yield_slenderness(section), web_slenderness(section), actions.moment_major
    is_compact = within(web, 3.76 * s)
    compact, girder = _compact_i(section, actions.unbraced, cb), _girder(section, actions.unbraced, cb)
    minor = _i_minor(section)
    about_y = _rated(minor, "y", actions.moment_minor, method)
    with_compact, with_girder = (_rated(states, "x", moment, method) for states in (compact, girder))
    ratios = [one._replace(value=where(is_compact, one.value, 0)) for one in with_compact]
    ratios += [one._replace(value=where(is_compact, 0, one.value)) for one in with_girder]
    major = where(is_compact, _nominal(compact, "x"), _nominal(girder, "x"))

    too_slender = greatest(web / least(0.4 * section.E / section.fy, 260), _web_share(section) / 10)
    reason = "the web is too slender, or too large for its flanges (F13.2)"
    ranges = [Range(reason, _if_bent(section, moment, least(too_slender, web / (3.76 * s))))]
    sideways = greatest(*(ratio.value for ratio in about_y))
    guides: list[tuple[Value, Value | None]] = [(ratio.value + sideways, None) for ratio in with_compact]
    guides += [(ratio.value + sideways, web / (3.76 * s)) for ratio in with_girder]
    return Flexure([*ratios, *about_y], _sum(actions, method, major, _nominal(minor, "y")), ranges, guides)


def _if_bent(section: SteelSection, moment: Value, value: Value) -> Value:
    return where(plain(moment) > NEGLIGIBLE * plain(section.fy * section.w_major), value, 0)


def _rated(states: States, axis: str, moment: Value, method: Method) -> list[Ratio]:
    name = "major" if axis == "x" else "minor"
    return [
        Ratio(f"{name}-axis bending, {title}", clause, moment / method.available(f"Mc{axis}", strength, "moment"))
        for title, clause, strength in states
    ]


def _nominal(states: States, axis: str) -> Value:
    return named(f"Mn{axis}", least(*(strength for _, _, strength in states)), "moment")


def _sum(actions: Actions, method: Method, major: Value, minor: Value) -> Value:
    x, y = (
        moment / method.available(f"Mc{axis}", strength, "moment")
        for axis, moment, strength in (("x", actions.moment_major, major), ("y", actions.moment_minor, minor))
    )
    return named("m", where(plain(y) > 1e-12, where(plain(x) > 1e-12, x + y, y), x))


def _modification(section: SteelSection, actions: Actions, method: Method) -> Value:
    _, first, middle, third, _, peak = (size(moment) for moment in actions.zone)
    counts = actions.has_diagram & (plain(peak) > 1e-9 * plain(section.fy * section.w_major))
    found = named("Cb", 12.5 * peak / (2.5 * peak + 3 * first + 4 * middle + 3 * third), note="F1-1")
    cb = moment_gradient_factor(actions, where(counts, found, 1.0))
    pull = method.alpha * actions.least_tension * actions.unbraced**2 / (pi**2 * section.E * section.i_minor)
    return where(plain(pull) > 1e-9, named("Cb,t", cb * root(1 + pull), note="H1.2"), cb)


def _moment(symbol: str, value: Value, equations: str) -> Value:
    return named(symbol, value, "moment", equations)


def _by_slenderness(
    at: Value, low: Value, high: Value, full: Value, reduced: Value, beyond: Value, cb: Value = None
) -> Value:
    """The three ranges of most limit states: full strength, a straight line, and elastic buckling."""
    line = between(full, reduced, at, low, high)
    return where(at <= low, full, least(full, where(at <= high, line if cb is None else cb * line, beyond)))


def _flange_limits(section: SteelSection) -> tuple[Value, Value]:
    s = yield_slenderness(section)
    slender = where(section.is_rolled, s, 0.95 * root(plate_coefficient(section) / 0.7) * s)
    return named("λpf", 0.38 * s), named("λrf", slender)


def _compact_i(section: SteelSection, length: Value, cb: Value) -> States:
    modulus, fy, elastic = section.E, section.fy, section.w_major
    plastic = _moment("Mp", fy * section.z_major, "F2-1")
    radius = named("rts", root(root(section.i_minor * section.cw) / elastic), "length", "F2-7")
    j = named("j", section.j / (elastic * (section.h - section.tf)), note="J/(Sx ho)")
    ry = named("ry", root(section.i_minor / section.area), "length")
    short = named("Lp", 1.76 * ry * yield_slenderness(section), "length", "F2-5")
    long = 1.95 * radius * modulus / (0.7 * fy) * root(j + root(j**2 + 6.76 * (0.7 * fy / modulus) ** 2))
    critical = cb * pi**2 * modulus / (length / radius) ** 2 * root(1 + 0.078 * j * (length / radius) ** 2)
    buckled = named("Fcr", critical, "stress", "F2-4") * elastic
    lateral = _by_slenderness(
        length, short, named("Lr", long, "length", "F2-6"), plastic, 0.7 * fy * elastic, buckled, cb
    )
    flange = flange_slenderness(section)
    buckled = 0.9 * modulus * plate_coefficient(section) * elastic / flange**2
    local = _by_slenderness(flange, *_flange_limits(section), plastic, 0.7 * fy * elastic, buckled)
    return [
        (_YIELDING, "F2.1", plastic),
        (_LATERAL, "F2.2", _moment("Mn,ltb", lateral, "F2-2, F2-3")),
        (_FLANGE, "F3.2", _moment("Mn,flb", local, "F3-1, F3-2")),
    ]


def _web_share(section: SteelSection) -> Value:
    return named("aw", web_height(section) * section.tw / (section.b * section.tf))


def _web_reduction(section: SteelSection, share: Value) -> Value:
    excess = web_slenderness(section) - 5.7 * yield_slenderness(section)
    # The floor is far outside the range of F13.2, and only keeps the sign of a ratio there.
    return named("Rpg", greatest(least(1 - share * excess / (1200 + 300 * share), 1), 0.01), note="F5-6")


def _girder(section: SteelSection, length: Value, cb: Value) -> States:
    """F5, which may also stand for F4 where the web is noncompact."""
    modulus, fy, share = section.E, section.fy, _web_share(section)
    elastic = _web_reduction(section, share) * section.w_major
    radius = named("rt", section.b / root(12 * (1 + share / 6)), "length", "F4-11")
    short = named("Lp", 1.1 * radius * yield_slenderness(section), "length", "F4-7")
    long = named("Lr", pi * radius * root(modulus / (0.7 * fy)), "length", "F5-5")
    lateral = _by_slenderness(length, short, long, fy, 0.7 * fy, cb * pi**2 * modulus / (length / radius) ** 2, cb)
    flange = flange_slenderness(section)
    buckled = 0.9 * modulus * plate_coefficient(section) / flange**2
    local = _by_slenderness(flange, *_flange_limits(section), fy, 0.7 * fy, buckled)
    return [
        (_YIELDING, "F5.1", _moment("Mn,y", elastic * fy, "F5-1; the web is not compact")),
        (_LATERAL, "F5.2", _moment("Mn,ltb", elastic * named("Fcr,ltb", lateral, "stress"), "F5-2")),
        (_FLANGE, "F5.3", _moment("Mn,flb", elastic * named("Fcr,flb", local, "stress"), "F5-7")),
    ]


def _i_minor(section: SteelSection) -> States:
    fy, elastic, s, flange = section.fy, section.w_minor, yield_slenderness(section), flange_slenderness(section)
    plastic = _moment("Mpy", least(fy * section.z_minor, 1.6 * fy * elastic), "F6-1")
    local = _by_slenderness(flange, 0.38 * s, s, plastic, 0.7 * fy * elastic, 0.7 * section.E * elastic / flange**2)
    return [(_YIELDING, "F6.1", plastic), (_FLANGE, "F6.2", _moment("Mny,flb", local, "F6-2, F6-3"))]


def _box(section: SteelSection, length: Value, cb: Value, axis: str) -> States:
    modulus, fy, t, s = section.E, section.fy, section.tw, yield_slenderness(section)
    plastic, first_yield = _moment(f"Mp{axis}", fy * section.z_major, "F7-1"), fy * section.w_major
    width, height = flange_width(section), web_height(section)
    flange, web = named(f"λf,{axis}", width / t), named(f"λw,{axis}", height / t)

    # Both flanges lose what the compressed one does, which keeps the neutral axis in place and is on the safe side.
    kept = named(f"be,{axis}", least(1.92 * t * s * (1 - 0.38 * s / flange), width), "length", "F7-4")
    lost = (width - kept) * t * ((section.h - t) ** 2 / 2 + t**2 / 6)
    effective = named(f"Se,{axis}", 2 * (section.i_major - lost) / section.h, "modulus")
    local = _by_slenderness(flange, 1.12 * s, 1.4 * s, plastic, first_yield, fy * effective)
    buckled = _web_reduction(section, named(f"aw,{axis}", 2 * height / width)) * first_yield
    in_web = _by_slenderness(web, 2.42 * s, 5.7 * s, plastic, first_yield, buckled)

    rigidity = named(f"E·r·√(JA),{axis}", modulus * root(section.i_minor * section.j), "rigidity")
    short = named(f"Lp,{axis}", 0.13 * rigidity / plastic, "length", "F7-10")
    long = named(f"Lr,{axis}", 2 * rigidity / (0.7 * first_yield), "length", "F7-11")
    lateral = _by_slenderness(length, short, long, plastic, 0.7 * first_yield, 2 * cb * rigidity / length, cb)
    lateral = where(plain(section.h) > plain(section.b), lateral, plastic)
    return [
        (_YIELDING, "F7.1", plastic),
        (_FLANGE, "F7.2", _moment(f"Mn{axis},flb", local, "F7-2, F7-3")),
        (_WEB, "F7.3", _moment(f"Mn{axis},wlb", in_web, "F7.3")),
        (_LATERAL, "F7.4", _moment(f"Mn{axis},ltb", lateral, "F7.4")),
    ]


def _pipe(section: SteelSection) -> States:
    modulus, fy, slenderness = section.E, section.fy, named("D/t", section.h / section.tw)
    plastic = _moment("Mp", fy * section.z_major, "F8-1")
    stress = where(slenderness <= 0.31 * modulus / fy, 0.021 * modulus / slenderness + fy, 0.33 * modulus / slenderness)
    local = where(slenderness <= 0.07 * modulus / fy, plastic, least(plastic, stress * section.w_major))
    return [(_YIELDING, "F8.1", plastic), ("wall buckling", "F8.2", _moment("Mn,lb", local, "F8-2, F8-3"))]


def _bar(section: SteelSection, most: float, axis: str) -> States:
    plastic = least(section.fy * section.z_major, most * section.fy * section.w_major)
    return [(_YIELDING, "F11.1", _moment(f"Mp{axis}", plastic, "F11.1"))]


def _rectangle(section: SteelSection, length: Value, cb: Value, axis: str) -> States:
    modulus, fy, states = section.E, section.fy, _bar(section, 1.5, axis)
    plastic, u = states[0][2], named(f"u{axis}", length * section.h / section.b**2)
    stress = where(u <= 1.9 * modulus / fy, (1.52 - 0.274 * u * fy / modulus) * fy, 1.9 * modulus / u)
    lateral = where(u <= 0.08 * modulus / fy, plastic, least(plastic, cb * stress * section.w_major))
    lateral = where(plain(section.h) > plain(section.b), lateral, plastic)
    return [*states, (_LATERAL, "F11.2", _moment(f"Mn{axis},ltb", lateral, "F11.2"))]
