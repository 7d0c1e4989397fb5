"""The resistance of cross-sections to forces that act together (6.2.5 to 6.2.10)."""

from collections.abc import Callable
from typing import NamedTuple

from structopt._codes.common import NOISE, ZERO_RATIO, resultant
from structopt._codes.eurocode.settings import Settings
from structopt._codes.eurocode.shear import ALMOST_ONE, ShearResistance, ShearWeakening
from structopt._codes.inputs import Actions, SteelSection
from structopt._sections.terms import Value, absolute, maximum, minimum, named, number_of, power, sqrt, where


class _SectionResistances(NamedTuple):
    """To each force alone, after what high shear takes away."""

    axial: Value
    major: Value
    minor: Value


class _PlasticInteraction(NamedTuple):
    """A family's rule in 6.2.9.1, for one axial force.

    Attributes:
        major_share: MN,y,Rd/Mpl,y,Rd.
        minor_share: MN,z,Rd/Mpl,z,Rd.
        biaxial: Gives the ratio for both moments, from My,Ed/MN,y,Rd and Mz,Ed/MN,z,Rd.
    """

    major_share: Value
    minor_share: Value
    biaxial: Callable[[Value, Value], Value]


class CrossSectionCheck:
    """The axial force, moments and shears that act together at one place."""

    def __init__(self, section: SteelSection, actions: Actions, settings: Settings, shear: ShearResistance) -> None:
        self._section = section
        self._gamma_m0 = settings.gamma_m0
        self._axial = actions.axial_here
        self._major = absolute(actions.major_here)
        self._minor = absolute(actions.minor_here)
        self._weakening = ShearWeakening(section, actions, shear)
        self._moduli: dict[bool, tuple[Value, Value]] = {}

    def _resistances(self, area: Value, is_plastic: bool) -> _SectionResistances:
        fy = self._section.fy
        mark = "pl" if is_plastic else "el"
        if is_plastic not in self._moduli:
            self._moduli[is_plastic] = self._weakening.moduli(is_plastic)
        major_modulus, minor_modulus = self._moduli[is_plastic]
        return _SectionResistances(
            axial=named("NRd", self._weakening.area(area) * fy / self._gamma_m0, "force"),
            major=named(f"M{mark},y,Rd", major_modulus * fy / self._gamma_m0, "moment", "6.2.5"),
            minor=named(f"M{mark},z,Rd", minor_modulus * fy / self._gamma_m0, "moment", "6.2.5"),
        )

    def linear(self, area_in_compression: Value, is_plastic: bool = False) -> Value:
        """The plain sum N/NRd + My/My,Rd + Mz/Mz,Rd of (6.2). In tension the gross area counts.

        A round section bends about the axis of its resultant moment.
        """
        area = where(number_of(self._axial) < 0, area_in_compression, self._section.area)
        resistances = self._resistances(area, is_plastic)
        axial = absolute(self._axial) / resistances.axial
        if self._section.family.is_round:
            return axial + resultant(self._major, self._minor) / resistances.major
        ratio = axial + self._major / resistances.major
        minor = self._minor / resistances.minor
        return where(number_of(minor) > ZERO_RATIO, ratio + minor, ratio)

    def plastic(self) -> Value:
        """The ratio for classes 1 and 2 (6.2.9.1). The working leaves out the forces that are zero."""
        section = self._section
        family_rule = PLASTIC_INTERACTIONS[section.eurocode.plastic_interaction]
        if family_rule is None:
            return self.linear(section.area, is_plastic=True)
        resistances = self._resistances(section.area, is_plastic=True)
        n = named("n", absolute(self._axial) / resistances.axial)
        rule = family_rule(section, where(number_of(n) < ALMOST_ONE, n, ALMOST_ONE), self._weakening)

        has_axial = number_of(n) > NOISE
        reduced_major = named("MN,y,Rd", resistances.major * rule.major_share, "moment", "6.2.9.1")
        reduced_minor = named("MN,z,Rd", resistances.minor * rule.minor_share, "moment", "6.2.9.1")
        major = self._major / where(has_axial, reduced_major, resistances.major)
        minor = self._minor / where(has_axial, reduced_minor, resistances.minor)

        has_major = number_of(self._major / resistances.major) > NOISE
        has_minor = number_of(self._minor / resistances.minor) > NOISE
        uniaxial = where(has_minor, minor, where(has_major, major, 0))
        bending = where(has_major & has_minor, maximum(major, minor, rule.biaxial(major, minor)), uniaxial)
        with_axial = where(has_major | has_minor, maximum(n, bending), n)
        return where(has_axial, with_axial, bending)


def _equation_6_41(alpha: Value, beta: Value) -> Callable[[Value, Value], Value]:
    """The rule for biaxial bending, with these exponents."""
    return lambda major, minor: named("(6.41)", power(major, alpha) + power(minor, beta))


def _web_share(section: SteelSection, weakening: ShearWeakening) -> Value:
    """a: the share of the area that is outside the flanges, after what high shear takes away."""
    lost_area = weakening.lost_web_area()
    area = where(number_of(lost_area) > 0, section.area - lost_area, section.area)
    return named("a", minimum(maximum(area - 2 * section.b * section.tf, 0) / area, 0.5))


def _bilinear_share(n: Value, a: Value) -> Value:
    """MN/Mpl = (1 − n)/(1 − 0.5 a) ≤ 1."""
    return minimum((1 - n) / (1 - 0.5 * a), 1)


def _i_section(section: SteelSection, n: Value, weakening: ShearWeakening) -> _PlasticInteraction:
    """(6.36) to (6.38)."""
    a = _web_share(section, weakening)
    minor_share = where(n <= a, 1, 1 - ((n - a) / (1 - a)) ** 2)
    beta = named("β", maximum(5 * n, 1))
    return _PlasticInteraction(_bilinear_share(n, a), minor_share, _equation_6_41(2, beta))


def _rectangular_tube(section: SteelSection, n: Value, weakening: ShearWeakening) -> _PlasticInteraction:
    """(6.39) and (6.40)."""
    aw = _web_share(section, weakening)
    af = named("af", minimum(maximum(section.area - 2 * section.h * section.tw, 0) / section.area, 0.5))
    # The exponent has reached its limit of 6 by n = 0.81. The formula would change sign not far beyond.
    exponent = named("α", minimum(1.66 / (1 - 1.13 * minimum(n, 0.81) ** 2), 6))
    return _PlasticInteraction(_bilinear_share(n, aw), _bilinear_share(n, af), _equation_6_41(exponent, exponent))


def _round_tube(section: SteelSection, n: Value, weakening: ShearWeakening) -> _PlasticInteraction:
    """(6.41) has exponents of 2. Its square root is the same rule, in step with the load."""
    share = 1 - power(n, 1.7)
    return _PlasticInteraction(share, share, lambda major, minor: sqrt(major**2 + minor**2))


def _solid_rectangle(section: SteelSection, n: Value, weakening: ShearWeakening) -> _PlasticInteraction:
    """(6.32)."""
    share = 1 - n**2
    return _PlasticInteraction(share, share, _equation_6_41(1, 1))


# By `EurocodeData.plastic_interaction`. Each takes the section, n = NEd/Npl,Rd, and its weakening by shear.
PLASTIC_INTERACTIONS: dict[str, Callable[[SteelSection, Value, ShearWeakening], _PlasticInteraction] | None] = {
    "6.2": None,  # the plain sum
    "6.32": _solid_rectangle,
    "6.36": _i_section,
    "6.39": _rectangular_tube,
    "round tube": _round_tube,
}
