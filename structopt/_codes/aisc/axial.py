"""Tension (D2) and compression (E3, E4, E7)."""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

from structopt._codes.aisc.strength import Method, flange_restraint, tube_slenderness, yield_slenderness
from structopt._codes.inputs import Actions, Ratio, SteelSection
from structopt._sections.steel import AiscElement
from structopt._sections.terms import Value, minimum, named, number_of, sqrt, where

# The rupture strength of a steel whose Fu is not known.
_UNLIMITED_STRENGTH = 1e30


def tension_ratios(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    yielding = named("Tn,y", section.fy * section.area, "force", "D2-1")
    rupture = named("Tn,u", section.fu * actions.net_area_ratio * section.area, "force", "D2-2")
    rupture = where(number_of(section.fu) > 0, rupture, _UNLIMITED_STRENGTH)
    available_yielding = method.available("Tc,y", yielding, "force")
    available_rupture = method.available("Tc,u", rupture, "force", phi=0.75, omega=2.0)
    return [
        Ratio("tension, yielding", "D2", actions.tension / available_yielding),
        Ratio("tension, rupture", "D2", actions.tension / available_rupture),
    ]


def compression_ratios(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    """Buckling about the major axis, and about the minor axis or by twisting."""
    major_stress = _flexural_buckling_stress(section, "x", section.i_major, actions.buckling_major)
    minor_stress = _flexural_buckling_stress(section, "y", section.i_minor, actions.buckling_minor)
    major_clauses = ["E3"]
    minor_clauses = ["E3"]
    if section.steel.warps:
        # Twisting can govern only where it is restrained less often than the minor axis.
        can_twist_first = number_of(actions.buckling_torsion) > number_of(actions.buckling_minor)
        torsional_stress = _torsional_buckling_stress(section, actions.buckling_torsion)
        minor_stress = where(can_twist_first, minimum(minor_stress, torsional_stress), minor_stress)
        minor_clauses.append("E4")
    if section.aisc.effective_area is not None:
        major_clauses.append("E7")
        minor_clauses.append("E7")

    major_strength = _available_compression(section, method, "x", major_stress, actions.buckling_major)
    minor_strength = _available_compression(section, method, "y", minor_stress, actions.buckling_minor)
    return [
        Ratio("buckling about the major axis", ", ".join(major_clauses), actions.member_compression / major_strength),
        Ratio("buckling about the minor axis", ", ".join(minor_clauses), actions.compression / minor_strength),
    ]


def _flexural_buckling_stress(section: SteelSection, axis: str, inertia: Value, length: Value) -> Value:
    """Euler's stress Fe, for an effective length."""
    own_radius = section.aisc.radius_of_gyration
    radius = sqrt(inertia / section.area) if own_radius is None else own_radius(section)
    radius = named(f"r{axis}", radius, "length")
    return named(f"Fe,{axis}", pi**2 * section.E / (length / radius) ** 2, "stress", "E3-4")


def _torsional_buckling_stress(section: SteelSection, length: Value) -> Value:
    """Fe of a doubly symmetric section that twists about its shear centre."""
    rigidity = pi**2 * section.E * section.cw / length**2 + section.G * section.j
    return named("Fe,z", rigidity / (section.i_major + section.i_minor), "stress", "E4-2")


def _available_compression(section: SteelSection, method: Method, axis: str, elastic: Value, length: Value) -> Value:
    """Pc from the elastic buckling stress. With an effective length of zero, the member yields."""
    fy = section.fy
    buckling_stress = where(fy / elastic <= 2.25, 0.658 ** (fy / elastic) * fy, 0.877 * elastic)
    stress = named(f"Fn,{axis}", where(number_of(length) > 0, buckling_stress, fy), "stress", "E3-2, E3-3")
    effective_area = EFFECTIVE_AREA_CLAUSES[section.aisc.effective_area](section, stress, axis)
    nominal = named(f"Pn,{axis}", stress * effective_area, "force")
    return method.available(f"Pc,{axis}", nominal, "force")


def _gross_area(section: SteelSection, stress: Value, axis: str) -> Value:
    return section.area


def _effective_area_of_round_tube(section: SteelSection, stress: Value, axis: str) -> Value:
    slenderness = tube_slenderness(section)
    share = minimum(0.038 * section.E / (section.fy * slenderness) + 2 / 3, 1)
    is_nonslender = slenderness <= 0.11 * section.E / section.fy
    return named(f"Ae,{axis}", where(is_nonslender, section.area, share * section.area), "area", "E7.2")


def _effective_area_of_plates(section: SteelSection, stress: Value, axis: str) -> Value:
    area = section.area
    for element in section.aisc.elements.values():
        area = area - element.plate.total(_ineffective_area(section, element, stress, axis))
    return named(f"Ae,{axis}", area, "area", "E7.1")


def _ineffective_area(section: SteelSection, element: AiscElement, stress: Value, axis: str) -> Value:
    """What one plate loses to local buckling under the stress Fn: (b − be) t."""
    mark = element.plate.mark
    width = element.width(section)
    thickness = element.plate.thickness(section)
    case = _ELEMENT_CASES[element.case]
    slenderness = named(f"λ{mark}", width / thickness, note="Table B4.1")
    limit = named(f"λr,{mark}", case.slenderness_limit(section))
    root_of_stresses = sqrt(section.fy / stress)
    q = named(f"q{mark},{axis}", case.c2 * limit / slenderness * root_of_stresses, note="√(Fel/Fn), E7-5")
    effective_share = minimum((1 - case.c1 * q) * q, 1)
    loss = width * thickness * (1 - effective_share)
    return named(f"ΔA{mark},{axis}", where(slenderness <= limit * root_of_stresses, 0, loss), "area", "E7-3")


class _ElementCase(NamedTuple):
    """λr from Table B4.1a, and the imperfection factors of Table E7.1."""

    slenderness_limit: Callable[[SteelSection], Value]
    c1: float
    c2: float


def _outstand_limit(section: SteelSection) -> Value:
    s = yield_slenderness(section)
    return where(section.is_rolled, 0.56 * s, 0.64 * sqrt(flange_restraint(section)) * s)


# By `AiscElement.case`.
_ELEMENT_CASES = {
    "1, 2": _ElementCase(_outstand_limit, c1=0.22, c2=1.49),
    "5": _ElementCase(lambda section: 1.49 * yield_slenderness(section), c1=0.18, c2=1.31),  # a web
    "6": _ElementCase(lambda section: 1.4 * yield_slenderness(section), c1=0.2, c2=1.38),  # a tube's flat wall
}

# By `AiscData.effective_area`. Each takes the section, the stress Fn, and the axis for the symbols.
EFFECTIVE_AREA_CLAUSES: dict[str | None, Callable[[SteelSection, Value, str], Value]] = {
    None: _gross_area,
    "E7.1": _effective_area_of_plates,
    "E7.2": _effective_area_of_round_tube,
}
