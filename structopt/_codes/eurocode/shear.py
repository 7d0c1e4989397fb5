"""The plastic resistance to shear (6.2.6), and what high shear leaves of a section (6.2.8, 6.2.10)."""

from copy import copy
from typing import Self

from structopt._codes.common import NEGLIGIBLE_STRESS
from structopt._codes.eurocode.classification import epsilon
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, Range, Ratio, SteelSection
from structopt._sections.terms import Value, absolute, greatest, maximum, minimum, named, number_of, sqrt, where

# Stands for 1 where exactly 1 would leave a resistance of zero to divide by.
ALMOST_ONE = 1 - 1e-6


class ShearResistance:
    """Vpl,Rd along the depth and along the width.

    Attributes:
        area_along_depth: Av,z.
    """

    def __init__(self, section: SteelSection, settings: Settings) -> None:
        self._section = section
        areas = section.eurocode.shear_areas(section)
        self.area_along_depth = named("Av,z", areas.along_depth, "area", "6.2.6(3)")
        area_along_width = named("Av,y", areas.along_width, "area", "6.2.6(3)")

        def resistance(symbol: str, area: Value) -> Value:
            return named(symbol, area * section.fy / (sqrt(3.0) * settings.gamma_m0), "force", "(6.18)")

        self._along_depth = resistance("Vpl,z,Rd", self.area_along_depth)
        self._along_width = resistance("Vpl,y,Rd", area_along_width)

    def reduced_to(self, share: Value) -> Self:
        """With this share of each resistance, which is what torsion leaves."""
        reduced = copy(self)
        reduced._along_depth = named("Vpl,T,z,Rd", share * self._along_depth, "force", "6.2.7(9)")
        reduced._along_width = named("Vpl,T,y,Rd", share * self._along_width, "force", "6.2.7(9)")
        return reduced

    def ratios_for(self, major: Value, minor: Value) -> list[Value]:
        """VEd/Vpl,Rd for each direction, or one for their resultant where both load the same material."""
        if self._section.eurocode.sheared_webs is None and not self._section.steel.warps:
            return [sqrt(major**2 + minor**2) / self._along_depth]
        return [absolute(major) / self._along_depth, absolute(minor) / self._along_width]

    def ratios(self, actions: Actions) -> list[Ratio]:
        values = self.ratios_for(actions.shear_major, actions.shear_minor)
        titles = ("shear along the depth", "shear along the width") if len(values) > 1 else ("shear",)
        return [Ratio(title, "6.2.6", value) for title, value in zip(titles, values, strict=True)]

    def ranges(self, actions: Actions, torsion_ratio: Value) -> list[Range]:
        """A web that carries shear must be too stocky to buckle under it. A torque shears every wall of a tube."""
        section = self._section
        if section.eurocode.classification == "outstands":
            return self._outstand_ranges(actions)
        web_depths = section.eurocode.web_depths
        if web_depths is None:
            return []
        reason = "hw/tw exceeds 72ε, so shear buckling needs EN 1993-1-5 (6.2.6(6))"
        shear_ratios = self.ratios_for(actions.shear_major, actions.shear_minor)
        from_torque = number_of(torsion_ratio) if section.steel.is_hollow else 0
        ranges = []
        for depth, shear_ratio in zip(web_depths(section), shear_ratios, strict=False):
            panel = where(number_of(section.web_panel) > 0, section.web_panel, depth)
            slenderness_ratio = panel / section.tw / (72 * epsilon(section))
            is_sheared = number_of(shear_ratio) + from_torque > NEGLIGIBLE_STRESS
            ranges.append(Range(reason, where(is_sheared, slenderness_ratio, 0)))
        return ranges

    def _outstand_ranges(self, actions: Actions) -> list[Range]:
        """A plate with a free edge buckles in shear at half the slenderness of a web, as it does by AISC G3."""
        section = self._section
        along_depth, along_width = self.ratios_for(actions.shear_major, actions.shear_minor)
        ranges = []
        for plate in section.steel.plates:
            slenderness_ratio = plate.flat_width(section) / plate.thickness(section) / (36 * epsilon(section))
            is_sheared = number_of(along_depth if plate.is_along_depth else along_width) > NEGLIGIBLE_STRESS
            reason = f"c/t of the {plate.name} exceeds 36ε, so it may buckle in shear"
            ranges.append(Range(reason, where(is_sheared, slenderness_ratio, 0)))
        return ranges


class ShearWeakening:
    """Under shear of more than half its resistance, material keeps only (1 − ρ) fy for the other forces.

    Shear along the depth weakens the webs, if the section has any. All other shear weakens the whole section.
    """

    def __init__(self, section: SteelSection, actions: Actions, shear: ShearResistance) -> None:
        self._section = section
        ratios = shear.ratios_for(actions.shear_major_here, actions.shear_minor_here)
        sheared_webs = section.eurocode.sheared_webs
        if sheared_webs is None:
            self._webs = None
            self._rho_of_webs = 0.0
            self._rho_of_whole = _rho("ρz", greatest(*ratios))
        else:
            along_depth, along_width = ratios
            self._webs = sheared_webs(section, shear.area_along_depth)
            self._rho_of_webs = _rho("ρz", along_depth)
            self._rho_of_whole = _rho("ρy", along_width)

    def lost_web_area(self) -> Value:
        return 0.0 if self._webs is None else self._rho_of_webs * self._webs.area

    def area(self, whole_area: Value) -> Value:
        """What is left of the gross or the effective area."""
        return self._weakened(whole_area, 0.0 if self._webs is None else self._webs.area)

    def moduli(self, is_plastic: bool) -> tuple[Value, Value]:
        """What is left of the plastic or the elastic moduli, about the major and the minor axis."""
        section = self._section
        webs = self._webs
        major = section.z_major if is_plastic else section.w_major
        minor = section.z_minor if is_plastic else section.w_minor
        if webs is None:
            return self._weakened(major, 0.0), self._weakened(minor, 0.0)
        webs_major = webs.area * webs.depth / 4 if is_plastic else webs.area * webs.depth**2 / (6 * section.h)
        return self._weakened(major, webs_major), self._weakened(minor, webs.minor_modulus)

    def _weakened(self, whole: Value, part_in_webs: Value) -> Value:
        """What is left of a property. The floor of a thousandth keeps it positive."""
        without_webs = maximum(whole - self._rho_of_webs * part_in_webs, whole / 1000)
        left = where(number_of(self._rho_of_webs) > 0, without_webs, whole)
        return where(number_of(self._rho_of_whole) > 0, (1 - self._rho_of_whole) * left, left)


def _rho(symbol: str, shear_ratio: Value) -> Value:
    """ρ = (2 VEd/Vpl,Rd − 1)²."""
    rho = minimum((2 * shear_ratio - 1) ** 2, ALMOST_ONE)
    return named(symbol, where(number_of(shear_ratio) > 0.5, rho, 0), note="6.2.8(3)")
