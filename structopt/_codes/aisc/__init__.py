"""AISC 360-22, chapters D to H. Its x is the major axis, and its y the minor."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import pi
from typing import Self

import numpy as np

from structopt._codes.aisc.axial import EFFECTIVE_AREA_CLAUSES, compression_ratios, tension_ratios
from structopt._codes.aisc.flexure import FLEXURE_CLAUSES, Flexure, flexure
from structopt._codes.aisc.shear import SHEAR_CLAUSES, shear_ratios
from structopt._codes.aisc.strength import Method
from structopt._codes.aisc.torsion import TORSION_CLAUSES, OtherForces, torsion
from structopt._codes.common import OUT_OF_RANGE, ZERO_RATIO, tension_only_rating
from structopt._codes.inputs import Actions, Range, Rating, Ratio, SteelSection
from structopt._codes.own_weight import with_own_weight
from structopt._sections.family import Family
from structopt._sections.steel import Symbol
from structopt._sections.terms import Value, maximum, minimum, named, number_of, where

# Fy/E, just above that of the strongest rods in A3.
_MAX_YIELD_STRAIN = 131 / 29000
# B1 stops here, where the bar is about to buckle, so that a search still has a ratio to steer by.
_MAX_B1 = 50


@dataclass(frozen=True)
class Aisc:
    """The `Rules` of AISC 360-22."""

    method: Method

    def covers(self, family: Family) -> bool:
        if family.steel is None:
            return False
        aisc = family.steel.aisc
        if aisc is None:
            return family.steel.is_tension_only
        return (
            aisc.compression == "E3"
            and aisc.effective_area in EFFECTIVE_AREA_CLAUSES
            and aisc.flexure in FLEXURE_CLAUSES
            and aisc.shear in SHEAR_CLAUSES
            and aisc.torsion in TORSION_CLAUSES
        )

    def spell(self, symbol: Symbol) -> str:
        return symbol.aisc

    def with_symbols(self) -> Self:
        return self

    def rate(self, section: SteelSection, actions: Actions) -> Rating:
        tension = tension_ratios(section, actions, self.method)
        is_too_strong = number_of(section.fy / section.E) > _MAX_YIELD_STRAIN
        strength_range = Range("Fy exceeds that of any steel in A3", where(is_too_strong, OUT_OF_RANGE, 0))
        if section.steel.is_tension_only:
            return tension_only_rating(section, actions, tension, strength_range)

        actions = with_own_weight(section, actions, partial(_b1, section, actions, self.method, actions.bar_length))
        actions = _with_p_delta_of_collector(section, actions, self.method)
        compression = compression_ratios(section, actions, self.method)
        bending = flexure(section, actions, self.method)
        shear = shear_ratios(section, actions, self.method)

        worst_tension = maximum(*(ratio.value for ratio in tension))
        worst_compression = maximum(*(ratio.value for ratio in compression))
        p = where(number_of(worst_compression) > ZERO_RATIO, worst_compression, 0)
        p = where(number_of(worst_tension) > number_of(worst_compression), worst_tension, p)
        p = named("p", p, note="Pr/Pc")
        interaction = where(p >= 0.2, _h1_1a(p, bending.moment_ratio), _h1_1b(p, bending.moment_ratio))
        combined = Ratio("axial force and bending", "H1", interaction)
        shear_values = [ratio.value for ratio in shear]
        twisting = torsion(section, actions, self.method, OtherForces(p, bending, shear_values, interaction))

        def smooth_constraints() -> list[Value]:
            axial_ratios = [*(ratio.value for ratio in compression), worst_tension]
            return [*_smooth_interaction(axial_ratios, bending, twisting.added_to), *shear_values, *twisting.guides]

        ratios = [*tension, *compression, *bending.ratios, *shear, combined, *twisting.ratios]
        return Rating(ratios, [strength_range, *bending.ranges, *twisting.ranges], smooth_constraints)


def _b1(section: SteelSection, actions: Actions, method: Method, span: Value, axis: str, inertia: Value) -> Value:
    """The P-δ of a truss bar or a collector, by Appendix 8 with Cm = 1.

    Its bending has no effect on the frame, so it is a pinned member of Appendix 7, with its full stiffness.
    """
    length = minimum(span, actions.buckling_major if axis == "major" else actions.buckling_minor)
    share = method.alpha * actions.compression * length**2 / (pi**2 * section.E * inertia)
    b1 = named(f"B1,{axis}", 1 / maximum(1 - share, 1 / _MAX_B1), note="Appendix 8")
    return where(number_of(actions.compression) > 0, b1, 1)


def _with_p_delta_of_collector(section: SteelSection, actions: Actions, method: Method) -> Actions:
    """The analysis does not amplify the moments of a beam in a diaphragm, since it finds no axial force there."""
    if not np.any(actions.is_collector):
        return actions
    major = _b1(section, actions, method, actions.buckling_major, "major", section.i_major) * actions.moment_major
    minor = _b1(section, actions, method, actions.buckling_minor, "minor", section.i_minor) * actions.moment_minor
    return replace(
        actions,
        moment_major=where(actions.is_collector, major, actions.moment_major),
        moment_minor=where(actions.is_collector, minor, actions.moment_minor),
    )


def _h1_1a(p: Value, m: Value) -> Value:
    """Equation H1-1a, with p = Pr/Pc and m = Mrx/Mcx + Mry/Mcy."""
    return p + 8 * m / 9


def _h1_1b(p: Value, m: Value) -> Value:
    return p / 2 + m


def _smooth_interaction(
    axial_ratios: list[Value], bending: Flexure, with_torsion: Callable[[Value], Value]
) -> list[Value]:
    """H1-1a and H1-1b for each axial ratio with each moment ratio.

    The two equations bound one convex region, so both may be demanded at any axial force.
    """
    constraints = []
    for p in axial_ratios:
        for m, waiver in bending.smooth_moment_ratios:
            for interaction in map(with_torsion, (_h1_1a(p, m), _h1_1b(p, m))):
                constraints.append(interaction if waiver is None else minimum(interaction, waiver))
    return constraints
