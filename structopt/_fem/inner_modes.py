"""Modes of deformation between an element's nodes, for buckling, vibration and second-order bending.

Each is a polynomial pattern of one internal force, and has a dof of its own. It is orthogonal to the other inner modes
and to the natural modes. This is p-refinement, which converges far faster than dividing the element would.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.polynomials import derivative, padded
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


@dataclass(frozen=True)
class InnerModes:
    """The inner modes of all the elements. Those of a bar are zero.

    Attributes:
        straining_patterns: (elements, modes, 6 forces, coefficients) the one force whose strain each mode is.
        force_patterns: The same shape: what a unit force in each mode adds to the diagrams of the internal forces.
        uniform_shears: By the number of each mode of uniform shear, which force (elements,) it is.
    """

    straining_patterns: Array
    force_patterns: Array
    uniform_shears: dict[int, Index]


def inner_modes(structure: Structure, length: Array) -> InnerModes:
    """The modes of stretch, and then for each plane those of bending and, if it deforms the elements, of shear."""
    legendre = _orthonormal_polynomials((1,), COEFFICIENT_COUNT)
    moments = _moment_patterns()[structure.hinge_layout]
    moment_gradients = padded(derivative(moments), COEFFICIENT_COUNT)

    def patterns_of(force: Index | int, polynomials: Array) -> Array:
        """(elements, modes, 6, coefficients): these polynomials as patterns of one force, in the frame elements."""
        mode_count = polynomials.shape[-2]
        patterns = np.zeros((len(length), mode_count, 6, COEFFICIENT_COUNT), dtype=length.dtype)
        patterns[np.arange(len(length)), :, force] = polynomials * structure.is_frame[:, None, None]
        return patterns

    # Uniform stretch is a natural mode. Uneven stretch only vibrates, and adds no static force.
    stretch = patterns_of(AXIAL, legendre[1 : 1 + _STRETCH_COUNT])
    straining = [stretch]
    forces = [np.zeros_like(stretch)]
    uniform_shears = {}
    for is_minor in _planes_of_bending(structure):
        moment_force = np.where(is_minor, MOMENT_Y, MOMENT_Z)
        shear_force = np.where(is_minor, SHEAR_Z, SHEAR_Y)
        # Vz = dMy/dx, and Vy = -dMz/dx.
        shear_per_gradient = np.where(is_minor, 1, -1) / length
        bending = patterns_of(moment_force, moments)
        shear_from_bending = patterns_of(shear_force, moment_gradients * shear_per_gradient[:, None, None])
        straining.append(bending)
        forces.append(bending + shear_from_bending)

        if structure.shear_deformation:
            first_shear_mode = sum(patterns.shape[1] for patterns in straining)
            uniform_shears[first_shear_mode] = shear_force
            shear = patterns_of(shear_force, legendre[:_SHEAR_COUNT])
            straining.append(shear)
            forces.append(np.zeros_like(shear))  # the shear force follows from the moments
    return InnerModes(np.concatenate(straining, axis=1), np.concatenate(forces, axis=1), uniform_shears)


def _planes_of_bending(structure: Structure) -> list[Array]:
    """For each plane that the elements bend in, whether that is about each element's minor axis."""
    if not structure.is_space:
        return [structure.on_its_side]
    count = len(structure.ends)
    return [np.zeros(count, dtype=bool), np.ones(count, dtype=bool)]


@cache
def _moment_patterns() -> Array:
    """(hinge layouts, modes, coefficients): the inner moment diagrams."""
    by_layout = []
    for factor, natural_count in _HINGE_FACTORS:
        polynomials = _orthonormal_polynomials(factor, natural_count + _BENDING_COUNT)
        by_layout.append(polynomials[natural_count:])
    return np.array(by_layout)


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
