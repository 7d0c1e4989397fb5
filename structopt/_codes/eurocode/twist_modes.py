"""The mode in which a length buckles laterally under its own moment diagram, and the factors of Mcr that follow.

With the sideways movement eliminated, the twist φ along ξ = x/L makes this stationary:

    ∫ (φ'² + a² φ''²) dξ = μ² ∫ m² φ² dξ + μ ε Σ p φ²

Here m is the moment over its peak, p a load over peak/L, μ = Mcr L/√(E Iz G It), a² = E Iw/(G It L²) and
ε = zg √(E Iz/G It)/L. The twist is a sum of fixed shapes (the Ritz method), and is found by a fixed number of inverse
iterations, so the factors are continuous in the diagram and carry complex steps.

Diagrams are as in `moment_samples`, and over their peak.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from structopt._arrays import Array, Mask
from structopt._codes.moment_samples import CELLS, POINTS, Cells, cells_of, times
from structopt._sections.terms import absolute, sqrt

_SPAN_SHAPES = 7
_CANTILEVER_SHAPES = 9
_ITERATIONS = 4
_SIMPSON_WEIGHTS = np.array([1, *[4, 2] * (CELLS // 2 - 1), 4, 1]) / (3 * CELLS)
# A diagram that would give more is too narrow for the points to follow.
_MAX_SPAN_C1 = 5.0
# Added to m², so that a length with no moment still has a mode.
_LEAST_SQUARE = 1e-9


class _Shapes(NamedTuple):
    """Shapes that do no work on one another. Each has ∫ φ'² dξ = 1, and the first is the softest.

    Attributes:
        twist: (points, shapes).
        warping: (shapes,) ∫ φ''² dξ.
    """

    twist: Array
    warping: Array


def span_c1(moments: Array) -> Array:
    """The gain in Mcr over that for a uniform moment, between fork supports and with the loads at the shear centre.

    As in the published tables it is for a = 0, where it is least, so it suits any section.
    """
    squares = _weighted_squares(moments, cells_of(moments))
    c1: Array = np.minimum(_buckling_factor(_span_shapes(), squares, 0.0, 0.0) / np.pi, _MAX_SPAN_C1)
    return c1


def top_loaded_span_c1(moments: Array, has_upper_flange: Mask, warping: Array, height: Array) -> Array:
    """That gain for one section, with the loads above the shear centre. `warping` is a², and `height` is ε."""
    return _c1(_span_shapes(), moments, cells_of(moments), has_upper_flange, warping, height)


def cantilever_c1(moments: Array, has_upper_flange: Mask, warping: Array, height: Array, is_built_in: bool) -> Array:
    """Mcr over that of a span as long under a uniform moment. `warping` is a², and `height` is ε.

    The diagram runs from the root, which cannot twist, to the tip. A root that is built in cannot warp either.
    """
    cells = cells_of(moments, has_free_tip=True)
    return _c1(_cantilever_shapes(is_built_in), moments, cells, has_upper_flange, warping, height)


def _c1(shapes: _Shapes, moments: Array, cells: Cells, has_upper_flange: Mask, warping: Array, height: Array) -> Array:
    tipping = height * _tipping_loads(cells, has_upper_flange)
    squares = _weighted_squares(moments, cells)
    # A held end does not twist, so a moment that dies out within a cell of it would otherwise count for nothing.
    squares[[1, -2]] += (moments[[0, -1]] - moments[[1, -2]]) ** 2 / (6 * CELLS)
    factor = _buckling_factor(shapes, squares, warping, tipping)
    c1: Array = factor / (np.pi * sqrt(1 + np.pi**2 * warping))
    return c1


def _tipping_loads(cells: Cells, has_upper_flange: Mask) -> Array:
    """p at each point. A load that pulls the upper flange upwards would help, and is taken at the shear centre."""
    loads = -np.diff(cells.slope, axis=0, prepend=0, append=0)
    loads = np.where(has_upper_flange & (loads.real < 0), 0, absolute(loads))
    # Beside a jump, a load may be seen one point away from where it is. So it counts at its neighbours as well.
    spikes = _padded(absolute(CELLS * cells.jump), 2)
    nearby_spikes = spikes[:-3] + spikes[1:-2] + spikes[2:-1] + spikes[3:]
    inner_loads = _padded(loads[1:-1], 2)
    with_doubt: Array = loads + np.minimum(nearby_spikes, inner_loads[:-2] + inner_loads[2:]) / 3
    return with_doubt


def _padded(values: Array, count: int) -> Array:
    """With this many zeros before and after, along the first axis."""
    zeros = np.zeros_like(values[:count])
    return np.concatenate([zeros, values, zeros])


def _weighted_squares(moments: Array, cells: Cells) -> Array:
    """At each point, m² times the length that it stands for."""
    squares: Array = np.einsum("p,p...->p...", _SIMPSON_WEIGHTS, moments**2 + _LEAST_SQUARE)
    # A jump may lie anywhere in its cell, so the greater moment is taken to fill the cell.
    of_jumps = absolute(cells.jump * (moments[:-1] + moments[1:])) / (3 * CELLS)
    squares[:-1] += of_jumps
    squares[1:] += of_jumps
    return squares


def _buckling_factor(shapes: _Shapes, squares: Array, warping: Array | float, tipping: Array | float) -> Array:
    """μ, from ε p at each point. Each iteration finds the twist that the torques of the last one cause."""
    stiffness = 1 + np.multiply.outer(shapes.warping, warping) if np.ndim(warping) else 1.0
    torques = np.einsum("p,p...->p...", shapes.twist[:, 0], squares + tipping)
    for _ in range(_ITERATIONS):
        amplitudes = times(shapes.twist.T, torques) / stiffness
        twist = times(shapes.twist, amplitudes)
        of_moments = squares * twist
        of_loads = tipping * twist
        strain = (stiffness * amplitudes**2).sum(axis=0)
        work_of_loads = (of_loads * twist).sum(axis=0)
        work_of_moments = (of_moments * twist).sum(axis=0)
        factor: Array = 2 * strain / (work_of_loads + sqrt(work_of_loads**2 + 4 * work_of_moments * strain))
        torques = factor**2 * of_moments + factor * of_loads
    return factor


@cache
def _span_shapes() -> _Shapes:
    waves = np.pi * np.arange(1, _SPAN_SHAPES + 1)
    return _Shapes(np.sqrt(2) * np.sin(np.outer(POINTS, waves)) / waves, waves**2)


@cache
def _cantilever_shapes(is_built_in: bool) -> _Shapes:
    """Polynomials with no twist at the root, and with no rate of twist there if it is built in."""
    along = Legendre.identity(domain=[0, 1])
    rates = [Legendre.basis(degree, domain=[0, 1]) * along**is_built_in for degree in range(_CANTILEVER_SHAPES)]

    def products(curves: list[Legendre]) -> Array:
        return np.array([[(first * second).integ(lbnd=0)(1) for first in curves] for second in curves])

    to_unit_strain = np.linalg.inv(np.linalg.cholesky(products(rates)))
    of_warping = products([rate.deriv() for rate in rates])
    warping, mixes = np.linalg.eigh(to_unit_strain @ of_warping @ to_unit_strain.T)
    twist = np.column_stack([rate.integ(lbnd=0)(POINTS) for rate in rates])
    return _Shapes(twist @ to_unit_strain.T @ mixes, warping)
