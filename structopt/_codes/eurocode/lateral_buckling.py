"""The resistance of members in bending, with lateral-torsional buckling (6.3.2)."""

from math import pi
from typing import NamedTuple

import numpy as np

from structopt._codes.common import NOISE, moment_gradient_factor
from structopt._codes.eurocode.buckling import IMPERFECTION_FACTORS, euler_force, first_that_applies, reduction_factor
from structopt._codes.eurocode.moment_factors import lateral_buckling_factors
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, SteelSection
from structopt._sections.terms import Value, minimum, named, number_of, sqrt, where

# A cantilever that is loaded on its upper flange buckles as a span this many times as long.
_TOP_LOADED_CANTILEVER_FACTOR = 2.5
# α of "other cross-sections" in Table 6.4.
_ALPHA_OF_OTHER_SECTIONS = IMPERFECTION_FACTORS["d"]


class BeamResistances(NamedTuple):
    """The design resistance to a moment about each axis, and whether it is from the plastic moduli."""

    major: Value
    minor: Value
    is_plastic: bool


class _CriticalMoment(NamedTuple):
    """Mcr about the major axis, and the factor kc of Table 6.6 for the same moment diagram."""

    moment: Value
    kc: Value


class LateralBuckling:
    """What does not depend on the class is found once."""

    def __init__(self, section: SteelSection, actions: Actions, settings: Settings) -> None:
        self._section = section
        self._actions = actions
        self._settings = settings
        can_buckle = section.eurocode.lateral_buckling is not None
        self._critical = _critical_moment(section, actions, settings) if can_buckle else None
        # Such a section buckles under minor-axis bending instead, if it is wider than it is deep.
        self._buckles_about_either_axis = section.eurocode.lateral_buckling == "deeper axis"

    def resistances(self, is_plastic: bool) -> BeamResistances:
        """From the plastic moduli for classes 1 and 2, or else from the elastic ones."""
        section = self._section
        gamma_m1 = self._settings.gamma_m1
        major = named("My,Rk", (section.z_major if is_plastic else section.w_major) * section.fy, "moment")
        minor = named("Mz,Rk", (section.z_minor if is_plastic else section.w_minor) * section.fy, "moment")
        if self._critical is None:
            return BeamResistances(major / gamma_m1, minor / gamma_m1, is_plastic)

        can_buckle = number_of(self._actions.unbraced) > 0
        if self._buckles_about_either_axis:
            can_buckle = can_buckle & (number_of(section.h) > number_of(section.b))
            is_wide = number_of(section.b) > number_of(section.h)
            minor = where(is_wide, self._minor_axis_reduction(minor) * minor, minor)
        slenderness = named("λLT", sqrt(major / self._critical.moment))
        chi = named("χLT", where(can_buckle, self._major_axis_reduction(slenderness, self._critical.kc), 1))
        buckling_resistance = named("Mb,Rd", chi * major / gamma_m1, "moment", "(6.55)")
        return BeamResistances(buckling_resistance, minor / gamma_m1, is_plastic)

    def ratio(self, beam: BeamResistances) -> Value:
        """MEd/Mb,Rd of (6.54)."""
        major = self._actions.moment_major / beam.major
        if not self._buckles_about_either_axis:
            return major
        minor = self._actions.moment_minor / beam.minor
        return where(number_of(minor) > number_of(major), minor, major)

    def _major_axis_reduction(self, slenderness: Value, kc: Value) -> Value:
        """χLT, on the family's curve for the method chosen."""
        lateral_curves = self._section.eurocode.lateral_curves
        if lateral_curves is None:
            return reduction_factor("LT", slenderness, _ALPHA_OF_OTHER_SECTIONS)
        rows = lateral_curves(self._section)
        if self._settings.ltb_method == "6.3.2.2":
            alpha = first_that_applies([(row.applies, IMPERFECTION_FACTORS[row.general_case]) for row in rows])
            return reduction_factor("LT", slenderness, alpha)

        alpha = first_that_applies([(row.applies, IMPERFECTION_FACTORS[row.rolled_case]) for row in rows])
        elastic_limit = 1 / slenderness**2
        chi = minimum(reduction_factor("LT", slenderness, alpha, plateau=0.4, beta=0.75), elastic_limit)
        if not self._settings.modify_ltb:
            return chi
        f = named("f", minimum(1 - 0.5 * (1 - kc) * (1 - 2 * (slenderness - 0.8) ** 2), 1), note="6.3.2.3(2)")
        return minimum(named("χLT,0", chi, note="(6.57)") / f, 1, elastic_limit)

    def _minor_axis_reduction(self, characteristic_moment: Value) -> Value:
        """χLT of a wide section that is bent across its width, under a uniform moment.

        Restraints hold the member across its width, so they do not help, and its whole length counts.
        """
        section = self._section
        critical = pi / self._actions.length * sqrt(section.E * section.i_major * section.G * section.j)
        slenderness = named("λLT,z", sqrt(characteristic_moment / named("Mcr,z", critical, "moment")))
        return named("χLT,z", reduction_factor("LT,z", slenderness, _ALPHA_OF_OTHER_SECTIONS))


def _critical_moment(section: SteelSection, actions: Actions, settings: Settings) -> _CriticalMoment:
    """Mcr = C1 Nz (√(Iw/Iz + G It/Nz + (C2 zg)²) − C2 zg) between fork supports, where Nz = π² E Iz/L²."""
    factors = lateral_buckling_factors(actions.segment_diagram)
    is_bent = np.abs(number_of(actions.segment_diagram.peak)) > NOISE * number_of(section.fy * section.w_major)
    diagram_counts = actions.has_diagram & is_bent
    c1 = moment_gradient_factor(actions, where(diagram_counts, factors.c1, 1))
    kc_of_given_c1 = minimum(1 / sqrt(actions.cb), 1)
    kc_of_diagram = where(diagram_counts, factors.kc, 1)
    kc = named("kc", where(number_of(actions.cb) > 0, kc_of_given_c1, kc_of_diagram), note="Table 6.6")

    length = actions.unbraced
    c2_zg = 0.0
    if settings.load_height == "top":
        length = where(actions.has_free_end, _TOP_LOADED_CANTILEVER_FACTOR * length, length)
        # A load that acts away from the shear centre would help, and is taken as acting at it.
        is_destabilizing = is_bent & ~actions.has_free_end & (factors.sags | ~actions.has_upper_flange)
        zg = named("zg", section.h / 2, "length", "load on the upper flange")
        c2_zg = where(is_destabilizing, factors.c2 * zg, 0)

    nz = named("Nz", euler_force(section, section.i_minor, length), "force")
    torsion_term = section.G * section.j / nz
    if section.steel.warps:
        torsion_term = section.cw / section.i_minor + torsion_term
    lever_arm = where(number_of(c2_zg) > 0, sqrt(torsion_term + c2_zg**2) - c2_zg, sqrt(torsion_term))
    return _CriticalMoment(named("Mcr", c1 * nz * lever_arm, "moment", "fork ends"), kc)
