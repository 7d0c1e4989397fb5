"""Nominal strength in tension (D2) and in compression (E3, E4, E7)."""

from collections.abc import Iterator
from math import pi

from structopt._codes.aisc.strength import flange_width, plate_coefficient, web_height, yield_slenderness
from structopt._codes.inputs import Actions, SteelSection
from structopt._codes.terms import Value, least, named, plain, root, where

_NO_LIMIT = 1e30


def tension_strengths(section: SteelSection, actions: Actions) -> list[tuple[str, Value, float, float]]:
    """Each with its factors φ and Ω."""
    yielding = named("Tn,y", section.fy * section.area, "force", "D2-1")
    rupture = named("Tn,u", section.fu * actions.net_area_ratio * section.area, "force", "D2-2")
    return [
        ("tension, yielding", yielding, 0.9, 1.67),
        ("tension, rupture", where(plain(section.fu) > 0, rupture, _NO_LIMIT), 0.75, 2.0),
    ]


def compression_strengths(section: SteelSection, actions: Actions) -> Iterator[tuple[str, str, str, Value, Value]]:
    """Each as its title, its clause, its axis, the force that it resists and its value."""
    area, slender = section.area, "" if section.kind in ("rectangle", "circle") else ", E7"
    for axis, name, inertia, length, demand in (
        ("x", "major", section.i_major, actions.buckling_major, actions.member_compression),
        ("y", "minor", section.i_minor, actions.buckling_minor, actions.compression),
    ):
        # Some pipes are tabulated with an area that does not go with their inertia, but with the true radius.
        radius = (
            root(section.h**2 + (section.h - 2 * section.tw) ** 2) / 4
            if section.kind == "pipe"
            else root(inertia / area)
        )
        radius = named(f"r{axis}", radius, "length")
        elastic = named(f"Fe,{axis}", pi**2 * section.E / (length / radius) ** 2, "stress", "E3-4")
        if axis == "y" and section.kind == "I":
            twisting = pi**2 * section.E * section.cw / actions.buckling_torsion**2 + section.G * section.j
            torsional = named("Fe,z", twisting / (section.i_major + section.i_minor), "stress", "E4-2")
            elastic = where(plain(actions.buckling_torsion) > plain(length), least(elastic, torsional), elastic)
            slender = f", E4{slender}"
        stress = where(plain(length) > 0, _nominal_stress(section.fy, elastic), section.fy)
        stress = named(f"Fn,{axis}", stress, "stress", "E3-2, E3-3")
        strength = named(f"Pn,{axis}", stress * _effective_area(section, stress, axis), "force")
        yield f"buckling about the {name} axis", f"E3{slender}", axis, demand, strength


def _nominal_stress(fy: Value, elastic: Value) -> Value:
    return where(fy / elastic <= 2.25, 0.658 ** (fy / elastic) * fy, 0.877 * elastic)


def _effective_area(section: SteelSection, stress: Value, axis: str) -> Value:
    area, fy = section.area, section.fy
    if section.kind == "pipe":
        slenderness = named("D/t", section.h / section.tw)
        share = least(0.038 * section.E / (fy * slenderness) + 2 / 3, 1)
        return named(f"Ae,{axis}", where(slenderness <= 0.11 * section.E / fy, area, share * area), "area", "E7.2")
    if section.kind not in ("I", "box"):
        return area

    def lost(name: str, width: Value, thickness: Value, limit: Value, c1: float, c2: float) -> Value:
        slenderness, limit = named(f"λ{name}", width / thickness, note="Table B4.1"), named(f"λr,{name}", limit)
        share = named(f"q{name},{axis}", c2 * limit / slenderness * root(fy / stress), note="√(Fel/Fn), E7-5")
        loss = width * thickness * (1 - least((1 - c1 * share) * share, 1))
        return named(f"ΔA{name},{axis}", where(slenderness <= limit * root(fy / stress), 0, loss), "area", "E7-3")

    s, web, flange = yield_slenderness(section), web_height(section), flange_width(section)
    if section.kind == "box":
        walls = (lost(name, width, section.tw, 1.4 * s, 0.2, 1.38) for name, width in (("w", web), ("f", flange)))
        return named(f"Ae,{axis}", area - 2 * next(walls) - 2 * next(walls), "area", "E7.1")
    limit = where(section.is_rolled, 0.56 * s, 0.64 * root(plate_coefficient(section)) * s)
    losses = lost("w", web, section.tw, 1.49 * s, 0.18, 1.31), lost("f", flange, section.tf, limit, 0.22, 1.49)
    return named(f"Ae,{axis}", area - losses[0] - 4 * losses[1], "area", "E7.1")
