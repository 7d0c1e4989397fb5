"""What a torque does to a member, in the terms that all the codes share.

The analysis gives the torque by St Venant's theory alone. What an open section's warping adds is bounded here.
"""

import numpy as np

from structopt._codes.inputs import Actions, SteelSection
from structopt._sections.terms import Value, maximum, named, number_of, sqrt, tanh, where

# A member of a rigid frame twists a little with its joints. It need not resist that, and sheds it as it yields.
# So beside other forces, its normal and its shear stress are left out up to these shares of the resistance.
_INCIDENTAL_NORMAL_SHARE = 0.02
_INCIDENTAL_SHEAR_SHARE = 0.05


def has_torque(actions: Actions) -> bool:
    """Whether any of the items has one. No plane model or truss does, and those are spared the work."""
    return bool(np.any(number_of(actions.member_torsion)))


def torsional_shear_stress(section: SteelSection, actions: Actions) -> Value:
    """The greatest from St Venant torsion."""
    modulus = named("Wt", section.steel.torsion_modulus(section), "modulus", "torque over shear stress")
    return named("τt", actions.torsion / modulus, "stress")


def shear_stress_share(ratio: Value) -> Value:
    """What counts beside the normal stresses, of the torque over its resistance."""
    return _beyond_incidental("τ,net", ratio, _INCIDENTAL_SHEAR_SHARE)


def normal_stress_share(
    section: SteelSection, actions: Actions, design_stress: Value, major_resistance: Value, minor_resistance: Value
) -> Value:
    """w: the share of the resistance to bending that warping and twist take. A tube or a round bar has none.

    As a section twists, a part of its moment comes to bend it about its other axis.
    """
    if section.steel.is_hollow or section.family.is_round:
        return 0.0
    twist = _twist(section, actions)
    turned_major = twist * actions.moment_major
    turned_minor = twist * actions.moment_minor
    if section.steel.tip_sectorial_area is None:
        share = maximum(turned_major / minor_resistance, turned_minor / major_resistance)
        return _beyond_incidental("w,net", named("w", share, note="bending from twist"), _INCIDENTAL_NORMAL_SHARE)

    warping_stress = _warping_stress(section, actions)
    # Warping bends the flanges across their width, as a minor moment does.
    with_twist = (warping_stress * section.w_minor + turned_major) / minor_resistance + turned_minor / major_resistance
    share = named("w", maximum(warping_stress / design_stress, with_twist), note="warping, with bending from twist")
    return _beyond_incidental("w,net", share, _INCIDENTAL_NORMAL_SHARE)


def with_other_forces(section: SteelSection, ratio: Value, normal_share: Value, shear_share: Value) -> Value:
    """A ratio of normal stress, with torsion's shares of the resistance to normal and to shear stress.

    An open section's shear stress is at the faces of its plates and peaks where warping does not, so it is left out.
    """
    ratio = where(number_of(normal_share) > 0, ratio + normal_share, ratio)
    if section.steel.warps:
        return ratio
    return where(number_of(shear_share) > 0, sqrt(ratio**2 + shear_share**2), ratio)


def _beyond_incidental(symbol: str, share: Value, incidental: float) -> Value:
    """What counts of an effect of torsion. It rises without a jump, to all of it at twice the incidental share."""
    phased_in = named(symbol, 2 * (share - incidental), note="slight torsion is phased in")
    counted = where(number_of(share) < 2 * incidental, phased_in, share)
    return where(number_of(share) > incidental, counted, 0.0)


def _warping_length(section: SteelSection) -> Value:
    """The length over which the effect of a restraint of warping dies away."""
    return named("aT", sqrt(section.E * section.cw / (section.G * section.j)), "length", "of warping")


def _warping_stress(section: SteelSection, actions: Actions) -> Value:
    """At the tips of the flanges. The bimoment is a bound for any diagram of torque, and free or fixed warping."""
    a = _warping_length(section)
    bimoment = named("Bw", actions.member_torsion * a * tanh(actions.length / a), "rigidity", "bound on the bimoment")
    assert section.steel.tip_sectorial_area is not None
    sectorial = named("Wno", section.steel.tip_sectorial_area(section), "area", "at a flange's tip")
    return named("σw", bimoment * sectorial / section.cw, "stress")


def _twist(section: SteelSection, actions: Actions) -> Value:
    """In radians, if the greatest torque acted all the way from a restraint to the place that is farthest from one."""
    reach = where(actions.has_free_end, actions.buckling_torsion, actions.buckling_torsion / 2)
    reach = named("Lφ", reach, "length", "farthest from a restraint against twist")
    if section.steel.warps:
        a = _warping_length(section)
        reach = reach - a * tanh(reach / a)
    return named("φt", actions.member_torsion * reach / (section.G * section.j), note="twist")
