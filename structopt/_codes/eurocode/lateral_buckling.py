"""The resistance of members in bending, with lateral-torsional buckling (6.3.2)."""

from math import pi
from typing import NamedTuple

from structopt._codes.eurocode.buckling import IMPERFECTION_FACTORS, first_that_applies, reduction_factor
from structopt._codes.eurocode.critical_moment import critical_moment
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, SteelSection
from structopt._sections.terms import Value, minimum, named, number_of, sqrt, where

# α of "other cross-sections" in Table 6.4.
_ALPHA_OF_OTHER_SECTIONS = IMPERFECTION_FACTORS["d"]


class BeamResistances(NamedTuple):
    """The design resistance to a moment about each axis, and whether it is from the plastic moduli."""

    major: Value
    minor: Value
    is_plastic: bool


class LateralBuckling:
    """What does not depend on the class is found once."""

    def __init__(self, section: SteelSection, actions: Actions, settings: Settings) -> None:
        self._section = section
        self._actions = actions
        self._settings = settings
        can_buckle = section.eurocode.lateral_buckling is not None
        self._critical = critical_moment(section, actions, settings) if can_buckle else None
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
