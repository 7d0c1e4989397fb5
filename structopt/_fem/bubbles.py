"""Modes of deformation between an element's nodes, for buckling, vibration and second-order bending.

Each is a polynomial pattern of one internal force, orthogonal to the others and to the end modes, and has a degree of
freedom of its own. They converge far faster than dividing the element would.
"""

from fractions import Fraction
from functools import cache

import numpy as np

from structopt._arrays import Array
from structopt._fem.polynomials import derivative, padded
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, Structure

COEFFICIENTS = 9
_BENDING, _STRETCHING, _SHEARING = 7, 4, 8


@cache
def _orthonormal(factor: tuple[int, ...], count: int) -> Array:
    """Orthonormal polynomials on [0, 1] that all have this factor. Exact fractions keep them orthogonal."""
    found: list[Array] = []
    powers = range(COEFFICIENTS)
    products = np.array([[Fraction(1, i + j + 1) for j in powers] for i in powers])
    for power in range(count):
        new = np.array([*[0] * power, *factor, *[0] * COEFFICIENTS][:COEFFICIENTS], dtype=object)
        for old in found:
            new = new - old * (new @ products @ old) / (old @ products @ old)
        found.append(new)
    return np.array([one.astype(float) / float(one @ products @ one) ** 0.5 for one in found])


def inner_modes(structure: Structure, length: Array) -> tuple[Array, Array, list[tuple[int, Array]]]:
    """Two arrays of (elements, modes, 6, coefficients): the force that each mode strains, and its diagram.

    Last comes each mode of uniform shear, by its number and the force that it is in each element.
    """
    # By hinges: none, at the start, at the end, at both. The lowest patterns are the end modes, so they are skipped.
    by_hinges = [((1,), 2), ((0, 1), 1), ((1, -1), 1), ((0, 1, -1), 0)]
    bending = np.array([_orthonormal(factor, _BENDING + skip)[skip:] for factor, skip in by_hinges])
    bending = bending[structure.hinges @ [1, 2]]
    legendre = _orthonormal((1,), COEFFICIENTS)
    count = len(length)
    planes = (
        [np.zeros(count, dtype=bool), np.ones(count, dtype=bool)] if structure.is_space else [structure.on_its_side]
    )

    def placed(force: Array | int, patterns: Array) -> Array:
        patterns = np.broadcast_to(patterns, (count, *patterns.shape[-2:]))
        modes = np.zeros((count, patterns.shape[1], 6, COEFFICIENTS), dtype=length.dtype)
        modes[np.arange(count), :, force] = patterns * structure.is_frame[:, None, None]
        return modes

    strains = [placed(AXIAL, legendre[1 : 1 + _STRETCHING])]
    diagrams, uniform = [0 * strains[0]], []  # stretching inside an element only vibrates; it carries no static force
    for is_minor in planes:
        moment, shear = np.where(is_minor, MOMENT_Y, MOMENT_Z), np.where(is_minor, SHEAR_Z, SHEAR_Y)
        slope = padded(derivative(bending), COEFFICIENTS) * (np.where(is_minor, 1, -1) / length)[:, None, None]
        strains.append(placed(moment, bending))
        diagrams.append(strains[-1] + placed(shear, slope))
        if structure.shear_deformation:
            uniform.append((sum(part.shape[1] for part in strains), shear))
            strains.append(placed(shear, legendre[:_SHEARING]))
            diagrams.append(0 * strains[-1])
    return np.concatenate(strains, axis=1), np.concatenate(diagrams, axis=1), uniform
