"""Members in bending and compression (6.3.3), with the interaction factors of Annex B or with a plain sum."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from structopt._codes.common import NOISE, ZERO_RATIO, resultant
from structopt._codes.eurocode.buckling import ColumnResistances, is_held_laterally
from structopt._codes.eurocode.lateral_buckling import BeamResistances
from structopt._codes.eurocode.moment_factors import equivalent_moment_factor
from structopt._codes.inputs import Actions, MomentDiagram, SteelSection
from structopt._sections.terms import Value, greatest, least, maximum, minimum, named, number_of, where

# Cm of a member that buckles in a sway mode (Table B.3).
_SWAY_MOMENT_FACTOR = 0.9
# P-δ stops here, where the member is about to buckle, so that a search still has a ratio to steer by.
_MAX_AMPLIFIER = 50


class _InteractionFactors(NamedTuple):
    kyy: Value
    kyz: Value
    kzy: Value
    kzz: Value


def without_p_delta(actions: Actions) -> Actions:
    """For the member checks of 6.3. Their factors supply P-δ, so the moments must not hold it already (5.2.2(7))."""

    def relieved(symbol: str, moment: Value, p_delta: Value) -> Value:
        without = named(symbol, moment - p_delta, "moment", "without the P-δ that Annex B supplies")
        return where(number_of(p_delta) != 0, without, moment)

    return replace(
        actions,
        moment_major=relieved("My,Ed,0", actions.moment_major, actions.p_delta_major),
        moment_minor=relieved("Mz,Ed,0", actions.moment_minor, actions.p_delta_minor),
    )


class AnnexB:
    """For a doubly symmetric section. What does not depend on the class is found once.

    Attributes:
        names: The title and the clause of each of its ratios.
        can_twist: Whether the member is susceptible to torsional deformations, and is not held against them.
    """

    names = (
        ("bending and compression, buckling about the major axis", "6.3.3 (6.61)"),
        ("bending and compression, buckling about the minor axis", "6.3.3 (6.62)"),
    )

    def __init__(self, section: SteelSection, actions: Actions) -> None:
        self._actions = actions
        self._is_round = section.family.is_round
        self._least_moment = NOISE * number_of(section.fy * section.w_major)
        self._is_susceptible_to_torsion = section.eurocode.is_susceptible_to_torsion(section)
        self.can_twist = self._is_susceptible_to_torsion & ~is_held_laterally(actions)
        self._cmy = self._flexural_moment_factor("y", actions.member_diagram, actions.sways_major)
        self._cmz = self._flexural_moment_factor("z", actions.bay_diagram, actions.sways_minor)
        self._cmlt = named(
            "CmLT", self._moment_factor("LT", actions.segment_diagram, actions.has_diagram), note="Table B.3"
        )

    def _moment_factor(self, mark: str, diagram: MomentDiagram, diagram_counts: Value) -> Value:
        """Cm from the diagram, or 1 where the diagram is not to be counted on."""
        is_bent = np.abs(number_of(diagram.peak)) > self._least_moment
        counts = diagram_counts & self._actions.is_prismatic & is_bent
        return where(counts, equivalent_moment_factor(diagram, f",{mark}"), 1)

    def _flexural_moment_factor(self, axis: str, diagram: MomentDiagram, sways: Value) -> Value:
        factor = self._moment_factor(axis, diagram, diagram_counts=True)
        factor = where(sways, maximum(factor, _SWAY_MOMENT_FACTOR), factor)
        return named(f"Cm{axis}", factor, note="Table B.3; 0.9 or more with sway")

    def ratios(self, columns: ColumnResistances, beam: BeamResistances) -> tuple[Value, Value]:
        """(6.61) for buckling about the major axis, and (6.62) for the minor."""
        actions = self._actions
        ny = named("ny", actions.member_compression / columns.major.resistance)
        nz = named("nz", actions.compression / columns.minor.resistance)
        my = named("my", actions.moment_major / beam.major)
        mz = named("mz", actions.moment_minor / beam.minor)
        k = self._factors(columns, ny, nz, beam.is_plastic)
        major = ny + k.kyy * my
        minor = nz + k.kzy * my
        has_minor_moment = number_of(mz) > ZERO_RATIO
        major = where(has_minor_moment, major + k.kyz * mz, major)
        minor = where(has_minor_moment, minor + k.kzz * mz, minor)
        if not self._is_round:
            return major, minor
        # A round section has no axes of its own, so a moment must count the same whichever way it points.
        bending = resultant(k.kyy * my, k.kzz * mz)
        return least(major, ny + bending), least(minor, nz + bending)

    def _factors(self, columns: ColumnResistances, ny: Value, nz: Value, is_plastic: bool) -> _InteractionFactors:
        """Table B.1, with kzy from Table B.2 for a member that can twist. ny and nz are NEd/Nb,Rd about each axis."""
        lambda_y = columns.major.slenderness
        lambda_z = columns.minor.slenderness
        twist_term = minimum(lambda_z, 1) * nz / (self._cmlt - 0.25)
        if is_plastic:
            kyy = self._cmy * (1 + minimum(lambda_y - 0.2, 0.8) * ny)
            of_open_section = minimum(2 * lambda_z - 0.6, 1.4)
            of_closed_section = minimum(lambda_z - 0.2, 0.8)
            kzz = self._cmz * (1 + where(self._is_susceptible_to_torsion, of_open_section, of_closed_section) * nz)
            kzy_twisting = 1 - 0.1 * twist_term
            kzy_twisting = where(lambda_z < 0.4, minimum(kzy_twisting, 0.6 + lambda_z), kzy_twisting)
        else:
            kyy = self._cmy * (1 + 0.6 * minimum(lambda_y, 1) * ny)
            kzz = self._cmz * (1 + 0.6 * minimum(lambda_z, 1) * nz)
            kzy_twisting = 1 - 0.05 * twist_term

        kyy = named("kyy", kyy, note="Table B.1")
        kzz = named("kzz", kzz, note="Table B.1")
        kyz = named("kyz", 0.6 * kzz if is_plastic else kzz)
        kzy_not_twisting = named("kzy", (0.6 if is_plastic else 0.8) * kyy, note="Table B.1")
        kzy = where(self.can_twist, named("kzy", kzy_twisting, note="Table B.2"), kzy_not_twisting)
        return _InteractionFactors(kyy, kyz, kzy, kzz)


class AmplifiedSum:
    """For the sections that 6.3.3 leaves out: the sum of 6.2.1(7) with buckling resistances, and moments with P-δ."""

    names = (("bending and compression, with buckling", "6.2.1(7), 6.3.1, 6.3.2"),)
    can_twist = np.True_

    def __init__(self, section: SteelSection, actions: Actions) -> None:
        self._actions = actions

    def ratios(self, columns: ColumnResistances, beam: BeamResistances) -> tuple[Value]:
        actions = self._actions
        axes = (
            ("y", actions.member_compression, columns.major, actions.moment_major / beam.major),
            ("z", actions.compression, columns.minor, actions.moment_minor / beam.minor),
        )
        total = named("n", greatest(*(force / column.resistance for _, force, column, _ in axes)), note="NEd/Nb,Rd")
        for axis, force, column, bending in axes:
            amplifier = named(f"k{axis}", 1 / maximum(1 - force / column.critical, 1 / _MAX_AMPLIFIER), note="P-δ")
            is_amplified = np.isfinite(number_of(column.critical)) & (number_of(force) > 0)
            share = named(f"m{axis}", where(is_amplified, amplifier * bending, bending))
            total = where(number_of(bending) > ZERO_RATIO, total + share, total)
        return (total,)


# By `EurocodeData.member_interaction`.
MEMBER_INTERACTIONS: dict[str, type[AnnexB] | type[AmplifiedSum]] = {"Annex B": AnnexB, "amplified sum": AmplifiedSum}
