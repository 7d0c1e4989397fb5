"""Torsion (6.2.7), alone and with the other forces."""

from collections.abc import Callable, Sequence

import numpy as np

from structopt._codes.common import NEGLIGIBLE_STRESS, NOISE
from structopt._codes.eurocode.classification import Classification
from structopt._codes.eurocode.cross_section import CrossSectionCheck
from structopt._codes.eurocode.lateral_buckling import BeamResistances
from structopt._codes.eurocode.settings import Settings
from structopt._codes.eurocode.shear import ALMOST_ONE, ShearResistance
from structopt._codes.inputs import Actions, Range, Ratio, SteelSection
from structopt._codes.torsion import (
    has_torque,
    normal_stress_share,
    shear_stress_share,
    torsional_shear_stress,
    with_other_forces,
)
from structopt._sections.terms import Value, greatest, least, minimum, named, number_of, sqrt, where


class TorsionCheck:
    """What does not depend on the class is found once.

    Attributes:
        alone: TEd/TRd, by the shear stress of St Venant torsion.
    """

    def __init__(self, section: SteelSection, actions: Actions, settings: Settings, shear: ShearResistance) -> None:
        self._section = section
        self._actions = actions
        self._settings = settings
        self._shear = shear
        self._has_torque = has_torque(actions)
        self.alone: Value = 0.0
        self._shear_share: Value = 0.0
        if self._has_torque:
            strength = named("fv", section.fy / (sqrt(3.0) * settings.gamma_m0), "stress")
            self.alone = named("τt/fv", torsional_shear_stress(section, actions) / strength, note="TEd/TRd")
            self._shear_share = shear_stress_share(self.alone)

    def ratios(self) -> list[Ratio]:
        """The sum is (6.28) for a tube, and is on the safe side of (6.26) for an I."""
        with_shear = 0.0
        if self._has_torque:
            shear_ratio = self._greatest_shear(self._actions.shear_major, self._actions.shear_minor)
            with_shear = where(number_of(self.alone) > NOISE, shear_ratio + self.alone, 0)
        return [Ratio("torsion", "6.2.7", self.alone), Ratio("shear and torsion", "6.2.7(9)", with_shear)]

    def ranges(self, classification: Classification) -> list[Range]:
        """Torsion may buckle a thin round wall, and warping a thin outstand. Flat walls are held to 6.2.6(6)."""
        plates = self._section.steel.plates
        parts = classification.parts
        if plates and parts:
            parts = [part for part, plate in zip(parts, plates, strict=True) if plate.is_outstand]
        is_twisted = number_of(self.alone) > NEGLIGIBLE_STRESS
        return [
            Range(f"the {part.name} is of class 4, and is in torsion", where(is_twisted, part.over_limit(3), 0))
            for part in parts
        ]

    def added_to(
        self,
        beam: BeamResistances,
        ratio_at: Callable[[CrossSectionCheck], Value],
        at_section: Value,
        of_member: Sequence[Value],
    ) -> list[Value]:
        """The ratios of one class with the effects of torsion: that at a cross-section, and then those of the member.

        `at_section` is what `ratio_at` gives without torsion.
        """
        if not self._has_torque:
            return [at_section, *of_member]
        section = self._section
        actions = self._actions
        design_stress = section.fy / self._settings.gamma_m0
        normal_share = normal_stress_share(section, actions, design_stress, beam.major, beam.minor)

        def twisted(ratio: Value) -> Value:
            return with_other_forces(section, ratio, normal_share, self._shear_share)

        ratios = [twisted(ratio) for ratio in (at_section, *of_member)]
        shear_ratio = self._greatest_shear(actions.shear_major_here, actions.shear_minor_here)
        shear_left = self._shear_left()
        is_high = (number_of(self._shear_share) > 0) & (2 * number_of(shear_ratio) > number_of(shear_left))
        if not np.any(is_high):
            return ratios

        # 6.2.8(4): torsion lowers the resistance to shear, so that less shear weakens the section.
        shear = self._shear.reduced_to(shear_left)
        weakened = twisted(ratio_at(CrossSectionCheck(section, actions, self._settings, shear)))
        # That ratio is boundless as shear and torsion use up the section. This one is over 1 wherever the shear is
        # high, so the lesser of the two gives the same verdict, in a figure that a reader and a search can use.
        ceiling = sqrt((at_section + normal_share) ** 2 + (2 * shear_ratio + self._shear_share) ** 2)
        return [where(is_high, least(weakened, ceiling), ratios[0]), *ratios[1:]]

    def combined_ratio(self, plain: Sequence[Value], twisted: Sequence[Value]) -> Value:
        """The greatest of the ratios from `added_to`, or zero where torsion does not raise the greatest."""
        if not self._has_torque:
            return 0.0
        ratio = greatest(*twisted)
        return where(number_of(ratio) > number_of(greatest(*plain)), ratio, 0)

    def _shear_left(self) -> Value:
        """Vpl,T,Rd/Vpl,Rd."""
        if self._section.steel.warps:
            return named("Vpl,T/Vpl", sqrt(1 - minimum(self._shear_share / 1.25, ALMOST_ONE)), note="(6.26)")
        return named("Vpl,T/Vpl", 1 - minimum(self._shear_share, ALMOST_ONE), note="(6.28)")

    def _greatest_shear(self, major: Value, minor: Value) -> Value:
        return named("v", greatest(*self._shear.ratios_for(major, minor)), note="VEd/Vpl,Rd")
