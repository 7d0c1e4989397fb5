"""Axial force with bending (H1, H2)."""

from collections.abc import Callable
from typing import NamedTuple

from structopt._codes.aisc.bending_ratios import Flexure
from structopt._codes.common import ZERO_RATIO
from structopt._codes.inputs import Ratio
from structopt._sections.terms import Value, greatest, maximum, minimum, named, number_of, where

_TITLE = "axial force and bending"

# Adds the effects of torsion to a ratio.
_WithTorsion = Callable[[Value], Value]


class Interaction(NamedTuple):
    """The check, its Pr/Pc, and what gives the constraints that stand for it in a continuous search."""

    ratio: Ratio
    axial: Value
    guides: Callable[[_WithTorsion], list[Value]]


def h1(tension: list[Ratio], compression: list[Ratio], bending: Flexure) -> Interaction:
    """For a section with an axis of symmetry."""
    worst_tension = _worst(tension)
    p = _axial_ratio(worst_tension, _worst(compression))
    interaction = where(p >= 0.2, _h1_1a(p, bending.moment_ratio), _h1_1b(p, bending.moment_ratio))

    def guides(with_torsion: _WithTorsion) -> list[Value]:
        """The two equations bound one convex region, so both may be demanded at any axial force."""
        constraints = []
        for axial in (*(ratio.value for ratio in compression), worst_tension):
            for m, waiver in bending.smooth_moment_ratios:
                for value in map(with_torsion, (_h1_1a(axial, m), _h1_1b(axial, m))):
                    constraints.append(value if waiver is None else minimum(value, waiver))
        return constraints

    return Interaction(Ratio(_TITLE, "H1", interaction), p, guides)


def h2(tension: list[Ratio], compression: list[Ratio], bending: Flexure) -> Interaction:
    """The sum at each point, in compression and in tension."""
    assert bending.at_points is not None
    pulled = _worst(tension)
    pushed = _worst(compression)
    in_compression = greatest(*(ratio for ratio, _ in bending.at_points))
    in_tension = greatest(*(ratio for _, ratio in bending.at_points))

    def with_axial(p: Value, m: Value) -> Value:
        return where(number_of(p) > ZERO_RATIO, named("p", p, note="Pr/Pc") + m, m)

    def guides(with_torsion: _WithTorsion) -> list[Value]:
        sums = [ratio.value + in_compression for ratio in compression]
        sums += [ratio.value + in_tension for ratio in tension]
        return [*map(with_torsion, sums), *(ratio.value for ratio in bending.ratios)]

    interaction = greatest(with_axial(pushed, in_compression), with_axial(pulled, in_tension))
    return Interaction(Ratio(_TITLE, "H2", interaction), _axial_ratio(pulled, pushed), guides)


def _worst(ratios: list[Ratio]) -> Value:
    return maximum(*(ratio.value for ratio in ratios))


def _axial_ratio(tension: Value, compression: Value) -> Value:
    p = where(number_of(compression) > ZERO_RATIO, compression, 0)
    p = where(number_of(tension) > number_of(compression), tension, p)
    return named("p", p, note="Pr/Pc")


def _h1_1a(p: Value, m: Value) -> Value:
    """Equation H1-1a, with p = Pr/Pc and m = Mrx/Mcx + Mry/Mcy."""
    return p + 8 * m / 9


def _h1_1b(p: Value, m: Value) -> Value:
    return p / 2 + m
