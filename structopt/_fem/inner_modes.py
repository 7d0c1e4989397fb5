"""Modes of deformation between an element's nodes, for buckling, vibration and second-order bending.

Each is a polynomial pattern of one internal force, and has a dof of its own. It is orthogonal to the other inner modes
and to the natural modes. This is p-refinement, which converges far faster than dividing the element would.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.polynomials import derivative
from structopt._fem.segments import LoadSegments
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, Structure

# The patterns are polynomials up to degree 8.
COEFFICIENT_COUNT = 9
# How many inner modes an element has of stretch, and of bending and of shear in each plane.
_STRETCH_COUNT = 4
_BENDING_COUNT = 7
_SHEAR_COUNT = 8

# By `Structure.hinge_layout`: the coefficients of a factor that is zero at each hinge, and how many of the lowest
# patterns with that factor are natural modes already.
_HINGE_FACTORS = (
    ((1,), 2),  # no hinge
    ((0, 1), 1),  # ξ
    ((1, -1), 1),  # 1 - ξ
    ((0, 1, -1), 0),  # ξ (1 - ξ)
)


class BendingPlane(NamedTuple):
    """The modes of one plane that the elements bend in."""

    moment: Index  # (elements,): which internal force bends each element in it
    natural: slice
    inner: slice
    bends: Mask  # (elements,): those that have these modes


@dataclass(frozen=True)
class InnerModes:
    """The inner modes of all the elements. Those of a bar are zero.

    Attributes:
        straining_patterns: (elements, modes, 6 forces, coefficients) the one force whose strain each mode is.
        force_patterns: The same shape: what a unit force in each mode adds to the diagrams of the internal forces.
        uniform_shears: By the number of each mode of uniform shear, which force (elements,) it is.
        bending: For each plane, which force (elements,) is its moment, which modes bend in it, and which elements.
        kink_patterns: (segments, modes, 6 forces, coefficients) the force patterns of the modes for kinks, which are
            zero in the other two tables. None if there are no such modes.
    """

    straining_patterns: Array
    force_patterns: Array
    uniform_shears: dict[int, Index]
    bending: list[tuple[Index, slice, Mask]]
    kink_patterns: Array | None


class Kinks(NamedTuple):
    """Patterns of moment that differ from one segment of an element to the next. See `kinks.py`."""

    segments: LoadSegments
    moments: Array  # (segments, modes, coefficients)


def inner_modes(structure: Structure, length: Array, kinks: Kinks | None) -> InnerModes:
    """The modes of stretch, and then for each plane those of bending, of kinks and, if it deforms them, of shear."""
    legendre = _orthonormal_polynomials((1,), COEFFICIENT_COUNT)
    moments = _moment_patterns()[structure.hinge_layout]
    kink_count = 0 if kinks is None else kinks.moments.shape[1]
    moments = np.pad(moments, [(0, 0), (0, kink_count), (0, 0)])

    def patterns_of(force: Index | int, polynomials: Array, exists: Mask) -> Array:
        """(elements, modes, 6, coefficients): these polynomials as patterns of one force, in some elements."""
        mode_count = polynomials.shape[-2]
        patterns = np.zeros((len(length), mode_count, 6, COEFFICIENT_COUNT), dtype=length.dtype)
        patterns[np.arange(len(length)), :, force] = polynomials * exists[:, None, None]
        return patterns

    # Uniform stretch is a natural mode. Uneven stretch only vibrates, and adds no static force.
    stretch = patterns_of(AXIAL, legendre[1 : 1 + _STRETCH_COUNT], structure.is_frame)
    straining = [stretch]
    forces = [np.zeros_like(stretch)]
    uniform_shears = {}
    bending_modes = []
    for is_minor, bends in _planes_of_bending(structure):
        moment_force = np.where(is_minor, MOMENT_Y, MOMENT_Z)
        shear_force = np.where(is_minor, SHEAR_Z, SHEAR_Y)
        first_bending_mode = sum(patterns.shape[1] for patterns in straining)
        bending_modes.append((moment_force, slice(first_bending_mode, first_bending_mode + moments.shape[1]), bends))
        straining.append(patterns_of(moment_force, moments, bends))
        forces.append(_with_shears(straining[-1], length))

        if structure.shear_deformation:
            first_shear_mode = sum(patterns.shape[1] for patterns in straining)
            uniform_shears[first_shear_mode] = shear_force
            shear = patterns_of(shear_force, legendre[:_SHEAR_COUNT], bends)
            straining.append(shear)
            forces.append(np.zeros_like(shear))  # the shear force follows from the moments
    force_patterns = np.concatenate(forces, axis=1)

    kink_patterns = None
    if kinks is not None:
        element = kinks.segments.element
        of_kinks = np.zeros((len(element), *force_patterns.shape[1:]), dtype=length.dtype)
        for moment_force, modes, bends in bending_modes:
            kink_modes = slice(modes.stop - kink_count, modes.stop)
            own_moments = kinks.moments * bends[element, None, None]
            of_kinks[np.arange(len(element)), kink_modes, moment_force[element]] = own_moments
        kink_patterns = _with_shears(of_kinks, length[element])
    return InnerModes(np.concatenate(straining, axis=1), force_patterns, uniform_shears, bending_modes, kink_patterns)


def _with_shears(moment_patterns: Array, length: Array) -> Array:
    """Patterns (rows, modes, 6, coefficients) with the shears that their moments need: Vz = dMy/dx, Vy = -dMz/dx."""
    patterns = moment_patterns.copy()
    per_length = 1 / length[:, None, None]
    patterns[:, :, SHEAR_Z, :-1] = derivative(moment_patterns[:, :, MOMENT_Y]) * per_length
    patterns[:, :, SHEAR_Y, :-1] = -derivative(moment_patterns[:, :, MOMENT_Z]) * per_length
    return patterns


def _planes_of_bending(structure: Structure) -> list[tuple[Mask, Mask]]:
    """For each plane of bending, whether that is about each element's minor axis, and whether it bends in it."""
    if not structure.has_two_planes:
        return [(structure.on_its_side, structure.is_frame)]
    count = len(structure.ends)
    return [(np.full(count, moment == MOMENT_Y), structure.bends_about(moment)) for moment in (MOMENT_Z, MOMENT_Y)]


def whole_moment_patterns(hinge_layout: int) -> Array:
    """(patterns, coefficients): an orthonormal basis for the moments of the natural and the inner modes together."""
    factor, natural_count = _HINGE_FACTORS[hinge_layout]
    return _orthonormal_polynomials(factor, natural_count + _BENDING_COUNT)


@cache
def _moment_patterns() -> Array:
    """(hinge layouts, modes, coefficients): the inner moment diagrams."""
    return np.array([whole_moment_patterns(layout)[-_BENDING_COUNT:] for layout in range(len(_HINGE_FACTORS))])


@cache
def _orthonormal_polynomials(factor: tuple[int, ...], count: int) -> Array:
    """(count, coefficients): orthonormal polynomials on [0, 1] of rising degree, which all have this factor.

    They come from Gram-Schmidt on factor × ξⁿ, in exact fractions, because rounding would spoil their orthogonality.
    """
    powers = range(COEFFICIENT_COUNT)
    integrals = np.array([[Fraction(1, i + j + 1) for j in powers] for i in powers])  # ∫ ξ^i ξ^j dξ

    orthogonal: list[Array] = []
    for power in range(count):
        polynomial = np.zeros(COEFFICIENT_COUNT, dtype=object)
        polynomial[power : power + len(factor)] = factor
        for lower in orthogonal:
            polynomial = polynomial - lower * (polynomial @ integrals @ lower) / (lower @ integrals @ lower)
        orthogonal.append(polynomial)

    normalized = []
    for polynomial in orthogonal:
        norm = float(polynomial @ integrals @ polynomial) ** 0.5
        normalized.append(polynomial.astype(float) / norm)
    return np.array(normalized)
