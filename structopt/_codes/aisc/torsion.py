"""Torsion, alone and with the other forces (H3)."""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

from structopt._codes.aisc.bending_ratios import Flexure
from structopt._codes.aisc.strength import Method, element_width, tube_slenderness, yield_slenderness
from structopt._codes.common import NEGLIGIBLE_STRESS, NOISE
from structopt._codes.inputs import Actions, Range, Ratio, SteelSection
from structopt._codes.torsion import (
    has_torque,
    normal_stress_share,
    shear_stress_share,
    torsional_shear_stress,
    with_other_forces,
)
from structopt._sections.terms import Value, greatest, is_within, maximum, minimum, named, number_of, sqrt, where

# Up to this Tr/Tc, H3.2 leaves a tube's torque out of the interaction.
_NEGLECTED_TORQUE = 0.2
# The greatest h/t that H3.1 covers.
_MAX_WALL_SLENDERNESS = 260

_ALONE = "torsion"
_WITH_SHEAR = "shear and torsion"
_WITH_OTHERS = "torsion with the other forces"


class OtherForces(NamedTuple):
    """What the other chapters find: Pr/Pc, the bending, each Vr/Vc, and the ratio of H1."""

    axial: Value
    bending: Flexure
    shears: list[Value]
    interaction: Value


def _unchanged(interaction: Value) -> Value:
    return interaction


class Torsion(NamedTuple):
    """What H3 finds.

    Attributes:
        ratios: Its checks.
        guides: Those that stand for them in a continuous search, together with `added_to` each guide of H1.
        ranges: Where it holds.
        added_to: Gives a ratio of H1 with the effects of torsion.
    """

    ratios: list[Ratio]
    guides: list[Value]
    ranges: list[Range]
    added_to: Callable[[Value], Value] = _unchanged


def torsion(section: SteelSection, actions: Actions, method: Method, others: OtherForces) -> Torsion:
    return TORSION_CLAUSES[section.aisc.torsion](section, actions, method, others)


def _round_tube(section: SteelSection, actions: Actions, method: Method, others: OtherForces) -> Torsion:
    if not has_torque(actions):
        return _tube(0.0, others)
    slenderness = tube_slenderness(section)
    of_short_tube = 1.23 * section.E / (sqrt(actions.length / section.h) * slenderness**1.25)
    of_long_tube = 0.6 * section.E / slenderness**1.5
    stress = minimum(0.6 * section.fy, maximum(of_short_tube, of_long_tube))
    return _tube(_torque_ratio(section, actions, method, stress, "H3-2"), others)


def _rectangular_tube(section: SteelSection, actions: Actions, method: Method, others: OtherForces) -> Torsion:
    reason = f"h/t exceeds {_MAX_WALL_SLENDERNESS} in torsion (H3.1)"
    if not has_torque(actions):
        return _tube(0.0, others)._replace(ranges=[Range(reason, 0.0)])
    s = yield_slenderness(section)
    longer_side = greatest(element_width(section, "web"), element_width(section, "flange"))
    slenderness = named("λT", longer_side / section.tw, note="of the longer side")
    inelastic = 0.6 * section.fy * minimum(1, 2.45 * s / slenderness)
    stress = where(slenderness <= 3.07 * s, inelastic, 0.458 * pi**2 * section.E / slenderness**2)
    ratio = _torque_ratio(section, actions, method, stress, "H3-3 to H3-5")
    wall_ratio = where(number_of(ratio) > NEGLIGIBLE_STRESS, slenderness / _MAX_WALL_SLENDERNESS, 0)
    return _tube(ratio, others)._replace(ranges=[Range(reason, wall_ratio)])


def _torque_ratio(section: SteelSection, actions: Actions, method: Method, stress: Value, equations: str) -> Value:
    """Tr/Tc of a tube whose walls yield or buckle at this shear stress."""
    formula = section.aisc.torsional_constant or section.steel.torsion_modulus
    constant = named("C", formula(section), "modulus", "H3.1")
    nominal = named("Tn", named("Fcr,T", stress, "stress", equations) * constant, "moment", "H3-1")
    return actions.torsion / method.available("Tc", nominal, "moment")


def _tube(torque_ratio: Value, others: OtherForces) -> Torsion:
    """H3.1 and H3.2, from Tr/Tc. H3-6 takes the greatest of each force, wherever it occurs."""
    shear_ratio = _greatest_shear(others)
    h3_6 = others.axial + others.bending.moment_ratio + (shear_ratio + torque_ratio) ** 2
    is_neglected = is_within(number_of(torque_ratio), _NEGLECTED_TORQUE)
    ratios = [Ratio(_ALONE, "H3.1", torque_ratio), Ratio(_WITH_OTHERS, "H3.2", where(is_neglected, 0, h3_6))]
    # A search must either keep the torque small, or meet H3-6.
    return Torsion(ratios, guides=[minimum(torque_ratio / _NEGLECTED_TORQUE, h3_6)], ranges=[])


def _elastic_stresses(section: SteelSection, actions: Actions, method: Method, others: OtherForces) -> Torsion:
    """H3.3. The stresses of torsion are added to the ratios of the other chapters, which cover buckling."""
    alone = with_shear = normal_share = shear_share = 0.0
    if has_torque(actions):
        design_stress = method.available("Fc", section.fy, "stress")
        alone = named("τt/Fv", torsional_shear_stress(section, actions) / (0.6 * design_stress), note="H3-8")
        with_shear = where(number_of(alone) > NOISE, _greatest_shear(others) + alone, 0)
        bending = others.bending
        normal_share = normal_stress_share(section, actions, design_stress, bending.major, bending.minor)
        shear_share = 0.0 if section.steel.warps else shear_stress_share(alone)

    def added_to(interaction: Value) -> Value:
        return with_other_forces(section, interaction, normal_share, shear_share)

    counts = (number_of(normal_share) > 0) | (number_of(shear_share) > 0)
    ratios = [
        Ratio(_ALONE, "H3.3", alone),
        Ratio(_WITH_SHEAR, "H3.3", with_shear),
        Ratio(_WITH_OTHERS, "H3.3", where(counts, added_to(others.interaction), 0)),
    ]
    return Torsion(ratios, [with_shear], [], added_to)


def _greatest_shear(others: OtherForces) -> Value:
    return named("v", greatest(*others.shears), note="Vr/Vc")


# By `AiscData.torsion`.
TORSION_CLAUSES: dict[str, Callable[[SteelSection, Actions, Method, OtherForces], Torsion]] = {
    "H3.1, round": _round_tube,
    "H3.1, rectangular": _rectangular_tube,
    "H3.3": _elastic_stresses,
}
