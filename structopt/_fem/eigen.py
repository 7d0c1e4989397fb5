"""Buckling and vibration, both as the greatest eigenvalues μ of A φ = μ K φ.

For buckling A is the geometric stiffness of compression and μ is one over the factor. For vibration A is the mass and
μ is 1/ω². Either way μ is a Rayleigh quotient, so its derivative needs only the eigenvector.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, eigh
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from structopt._arrays import Array, Index
from structopt._fem.analysis import Analysis
from structopt._fem.bracing import buckling_shares, mode_stiffness, vibration_share
from structopt._fem.equations import SingularError
from structopt._fem.response import Response
from structopt._fem.structure import WEIGHT

_DENSE_UP_TO = 300


def _stiffness(response: Response, share: Array) -> Array:
    stiffness: Array = mode_stiffness(response) * share[:, None]
    return stiffness


def _strain_energy(response: Response, share: Array, vectors: Array) -> Array:
    """(..., vectors), twice over."""
    elements = response.loading.elements
    strains = np.einsum("emd,ved->vem", elements.compatibility, vectors[:, elements.dofs]).reshape(len(vectors), -1)
    stiffness = _stiffness(response, share)
    energy: Array = (
        stiffness.reshape(*stiffness.shape[:-2], -1) @ (strains**2).T + vectors**2 @ response.loading.springs
    )
    return energy


def vibration_quotients(response: Response, share: Array, vectors: Array) -> Array:
    """(..., vectors): gravity over ω²."""
    loading = response.loading
    movement = vectors[:, loading.elements.dofs]
    carried, diagonal = loading.carried_mass
    own, other = (
        ((matrices @ movement[..., None])[..., 0] * movement).sum(axis=-1)
        for matrices in (loading.fields.unit_mass, carried)
    )
    inertia = (
        response.section_constants[..., loading.structure.section, WEIGHT] @ own.T
        + other.sum(axis=1)
        + vectors**2 @ diagonal
    )
    quotients: Array = inertia / _strain_energy(response, share, vectors)
    return quotients


def buckling_quotients(response: Response, case: int, share: Array, vectors: Array) -> Array:
    """(..., vectors): one over the buckling factor."""
    loading = response.loading
    weights = loading.fields.geometric_weights(vectors[:, loading.elements.dofs]).reshape(len(vectors), -1)
    axial = response.axial_at_stations(np.array([[case]]))
    quotients: Array = -axial.reshape(*axial.shape[:-3], -1) @ weights.T / _strain_energy(response, share, vectors)
    return quotients


class Eigenmodes:
    """The eigenvectors of one design, found when first asked for. Raises SingularError."""

    def __init__(self, analysis: Analysis, response: Response) -> None:
        """`response` is of first order."""
        self._analysis, self._response = analysis, response
        self._vibration = np.zeros((0, 0))
        self._buckling: dict[int, list[tuple[Array, Array]]] = {}

    def vibration(self, count: int) -> Array:
        """(modes, dofs), lowest first. There are fewer than `count` if the model has no more."""
        if len(self._vibration) < min(count, len(self._analysis.unknowns)):
            loading = self._response.loading
            carried, diagonal = loading.carried_mass
            weight = self._response.section_constants[loading.structure.section, WEIGHT, None, None]
            matrices = weight * loading.fields.unit_mass + carried
            self._vibration = self._greatest(matrices, diagonal, self.vibration_share, count)
        return self._vibration[:count]

    def buckling(self, case: int, count: int) -> list[tuple[Array, Array]]:
        """For each way of swaying, the share of each element's stiffness that works, and its part of `count` modes.

        There are none if nothing is in compression.
        """
        if case not in self._buckling:
            response, loading = self._response, self._response.loading
            axial, found = response.axial_at_stations(np.array([[case]]))[0], []
            if -axial.min() > response.force_noise(case) and len(self._analysis.unknowns):
                matrices, shares = (
                    -loading.fields.geometric_matrices(axial),
                    buckling_shares(self._analysis, response, case),
                )
                found = [
                    (share, self._greatest(matrices, 0 * loading.springs, share, count // len(shares)))
                    for share in shares
                ]
            self._buckling[case] = found
        return self._buckling[case]

    @cached_property
    def vibration_share(self) -> Array:
        return vibration_share(self._response)

    def _greatest(self, matrices: Array, diagonal: Array, share: Array, count: int) -> Array:
        analysis, springs = self._analysis, self._response.loading.springs
        unknowns, size = analysis.unknowns, len(springs)
        elastic = analysis.elements.matrices(_stiffness(self._response, share))
        count = min(count, len(unknowns))
        is_dense = len(unknowns) <= max(_DENSE_UP_TO, 4 * count)
        a, k = (
            _assembled(analysis.elements.dofs, *parts, unknowns, is_dense)
            for parts in ((matrices, diagonal), (elastic, springs))
        )
        vectors = np.zeros((count, size))
        if is_dense:
            with suppress(LinAlgError, ValueError):
                vectors[::-1, unknowns] = eigh(a, k, subset_by_index=(len(unknowns) - count, len(unknowns) - 1))[1].T
                return vectors
            raise SingularError
        solve_all = analysis.factorize(elastic, springs)

        def solve(loads: Array) -> Array:
            spread = np.zeros(size)
            spread[unknowns] = loads.ravel()
            return solve_all(spread)[unknowns]

        try:
            vectors[:, unknowns] = _lanczos(a, k, solve, count).T
        except ArpackError as error:
            raise SingularError from error
        return vectors


def _assembled(dofs: Index, matrices: Array, diagonal: Array, unknowns: Index, is_dense: bool) -> Array:
    number = np.full(len(diagonal), len(unknowns))
    number[unknowns] = np.arange(len(unknowns))
    size = len(unknowns) + 1
    rows = np.concatenate([np.repeat(number[dofs], dofs.shape[1], axis=1).ravel(), number])
    columns = np.concatenate([np.tile(number[dofs], dofs.shape[1]).ravel(), number])
    values = np.concatenate([matrices.ravel(), diagonal])
    if is_dense:
        return np.bincount(rows * size + columns, values, size * size).reshape(size, size)[:-1, :-1]
    matrix: Array = sparse.csr_array((values, (rows, columns)), shape=(size, size))[:-1, :-1]
    return matrix


def _lanczos(a: Array, k: Array, solve: Callable[[Array], Array], count: int) -> Array:
    """(unknowns, count). Lanczos can miss a copy of a repeated eigenvalue, so it looks again among what is left."""
    random, size = np.random.default_rng(0), a.shape[0]
    inverse = LinearOperator((size, size), solve, dtype=float)
    probe = solve(a @ random.standard_normal(size))
    probe = solve(a @ probe)
    # A shift by the scale of the spectrum lets eigenvalues near zero converge too.
    shift = float(np.sqrt(abs((a @ probe) @ solve(a @ probe)) / max(probe @ (k @ probe), 1e-300))) or 1.0
    values, vectors = np.zeros(0), np.zeros((size, 0))
    while True:
        found = k @ vectors

        def deflated(x: Array, found: Array = found, values: Array = values) -> Array:
            product: Array = (a @ x) / shift + k @ x - found @ (values * (found.T @ x))
            return product

        operator = LinearOperator((size, size), deflated, dtype=float)
        wanted, start = (1 if len(values) else count), random.standard_normal(size)
        new, shapes = eigsh(
            operator, wanted, k, Minv=inverse, which="LA", v0=start, ncv=2 * wanted + 20, tol=1e-10, maxiter=500
        )
        if len(values) and new[0] <= np.sort(values)[-count] * (1 + 1e-8):
            return vectors[:, np.argsort(-values)[:count]]
        values, vectors = np.append(values, new), np.hstack([vectors, shapes])
