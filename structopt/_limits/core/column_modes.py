"""The buckling factor of a column whose section and axial force change along it, by the Ritz method.

The column is a chain of rigid links joined by springs (Hencky's model), of length 1. Its moment is a polynomial, which
stays smooth where the section steps. The factor is a Rayleigh quotient, so it takes a complex step with its mode held.
It is scaled to be exactly Euler's for a uniform column, so that k keeps its meaning.
"""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander

from structopt._arrays import Array, Index

LINKS = 32
JOINTS = np.linspace(0, 1, LINKS + 1)

# How the ends are held is a sum of these.
START_CLAMPED, END_CLAMPED, NO_SWAY = 1, 2, 4
_HOLDS = np.array([START_CLAMPED, END_CLAMPED, NO_SWAY])

_MOMENT_SHAPES = legvander(2 * JOINTS - 1, 9)
# A held movement has a spring this many times as stiff as the column.
_RIGID = 1e7


def spring_compliances(start: Array, end: Array) -> Array:
    """(..., joints): what a length of unit compliance gives each spring, shared by the lever rule."""

    def moment_about_joints(place: Array) -> Array:
        beyond = np.arange(-1, LINKS + 2) / LINKS - place[..., None]
        moment: Array = np.where(beyond.real > 0, beyond**2 / 2, 0)
        return moment

    compliances: Array = LINKS * np.diff(moment_about_joints(start) - moment_about_joints(end), 2)
    return compliances


def euler_ratio(compliance: Array, compression: Array, ends: Index) -> Array:
    """(..., columns): N/EI of the uniform column that is as near to buckling, with its ends held in the same way.

    Args:
        compliance: (..., columns, joints) ∫ dξ/EI of each spring. A leading axis is of perturbations.
        compression: (..., columns, links) ∫ N dξ of each link.
        ends: (columns,) how they are held.
    """
    ratio: Array = _inverse_factor(compliance, compression, ends) / _of_uniform_columns()[ends]
    return ratio


@cache
def _of_uniform_columns() -> Array:
    """By how the ends are held. A column that nothing holds has no value."""
    ends = np.arange(1, _HOLDS.sum() + 1)
    compliance = spring_compliances(np.zeros(len(ends)), np.ones(len(ends)))
    return np.append(np.nan, _inverse_factor(compliance, np.full((len(ends), LINKS), 1 / LINKS), ends))


def _inverse_factor(compliance: Array, compression: Array, ends: Index) -> Array:
    """One over the buckling factor. The unknowns are the slope at the start and the terms of the moment."""
    total = compliance.sum(axis=-1)
    share = compliance / total[..., None]
    is_held = (ends[:, None] & _HOLDS) > 0
    start_slope, moment = _mode(_nominal(share), _nominal(compression), is_held)

    slopes = start_slope + (share * moment).cumsum(axis=-1)
    of_links = slopes[..., :-1]
    held = np.stack(np.broadcast_arrays(start_slope[:, 0], slopes[..., -1], of_links.mean(axis=-1)), axis=-1)
    strain = (share * moment**2).sum(axis=-1) + _RIGID * (is_held * held**2).sum(axis=-1)
    inverse: Array = total * (compression * of_links**2).sum(axis=-1) / strain
    return inverse


def _nominal(values: Array) -> Array:
    """Without the perturbations. A value that is not finite spoils the quotient, and must not stop the eigensolver."""
    first = values.reshape(-1, *values.shape[-2:])[0].real
    return np.where(np.isfinite(first), first, 0)


def _mode(share: Array, compression: Array, is_held: Array) -> tuple[Array, Array]:
    """The slope at the start (columns, 1) and the moments (columns, joints) of the lowest mode."""
    turns = share[..., None] * _MOMENT_SHAPES
    slopes = np.concatenate([np.ones_like(turns[..., :1]), turns.cumsum(axis=1)], axis=-1)
    of_links = slopes[:, :-1]
    at_start = np.zeros_like(slopes[:, 0])
    at_start[:, 0] = 1
    held = np.stack([at_start, slopes[:, -1], of_links.mean(axis=1)], axis=1) * is_held[..., None]

    stiffness = _RIGID * held.swapaxes(1, 2) @ held
    stiffness[:, 1:, 1:] += _MOMENT_SHAPES.T @ turns
    # Where one short piece has nearly all the compliance, most shapes strain nothing but for rounding.
    stiffness += np.eye(stiffness.shape[-1]) / _RIGID
    geometric = of_links.swapaxes(1, 2) @ (compression[..., None] * of_links)
    to_unit_strain = np.linalg.inv(np.linalg.cholesky(stiffness)).swapaxes(1, 2)
    _, vectors = np.linalg.eigh(to_unit_strain.swapaxes(1, 2) @ geometric @ to_unit_strain)
    amplitudes = (to_unit_strain @ vectors[..., -1:])[..., 0]
    return amplitudes[:, :1], amplitudes[:, 1:] @ _MOMENT_SHAPES.T
