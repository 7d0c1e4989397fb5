"""Elastic buckling of thin-walled beams with doubly symmetric sections, loaded at their shear centres.

A station has three translations, a rotation vector and a rate of twist, which warps the section. The second-order
energy of a length dx with rotation θ, under the force (N, Vy, Vz) and the moment M, is half of

    N (θy² + θz²) + N r₀² θx'² - θx (Vy θy + Vz θz) - M · (θ × θ')

which holds across a joint at any angle, since all the members there share one rotation vector.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from collapse_study.mesh import IN_PLANE, Element, Mesh
from collapse_study.sections import Array

LOWEST, HIGHEST = 0.02, 50.0  # the range of the factors that are sought
MODES = 8
SLACK = 1e-4  # N/mm on each joint, so that a hanger that is free to swing leaves the stiffness regular

_roots, _weights = np.polynomial.legendre.leggauss(4)
PLACES, WEIGHTS = (_roots + 1) / 2, _weights / 2


@dataclass(frozen=True)
class Mode:
    factor: float
    shape: Array  # (stations, 6)


class BeamModel:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._pieces = [_Piece(mesh, element) for element in mesh.elements]
        self._count = 6 * len(mesh.points)
        self._free = ~mesh.fixed.ravel()
        self._numbers = self._number()
        self._stiffness = self._assemble([piece.stiffness for piece in self._pieces]) + self._springs()

    def modes(self, forces: Array, part: str = "all") -> list[Mode]:
        """The lowest modes, of `all` the freedoms or of those `in` or `out` of a plane model's plane.

        The list is empty if none is below HIGHEST. One below LOWEST is given as 0, with no shape.
        """
        in_plane = np.zeros(len(self._free), dtype=bool)
        in_plane[: self._count] = np.isin(np.arange(self._count) % 6, IN_PLANE)
        kept = self._free & {"all": True, "in": in_plane, "out": ~in_plane}[part]
        stiffness = self._stiffness[kept][:, kept]
        geometric = self._geometric(forces)[kept][:, kept]
        count = _negative_pivots(_factorize(stiffness + HIGHEST * geometric))
        if not count:
            return []
        shifted = stiffness + LOWEST * geometric
        factors = _factorize(shifted)
        if _negative_pivots(factors):
            return [Mode(0.0, np.zeros((len(self.mesh.points), 6)))]
        inverse = LinearOperator(shifted.shape, factors.solve)
        start = np.random.default_rng(0).normal(size=shifted.shape[0])
        values, vectors = eigsh(-geometric, min(count, MODES), shifted, Minv=inverse, which="LA", v0=start, tol=1e-7)
        shapes = np.zeros((len(values), len(kept)))
        shapes[:, kept] = vectors.T
        pairs = zip(values[::-1], shapes[::-1, : self._count], strict=True)
        return [Mode(LOWEST + 1 / float(value), shape.reshape(-1, 6)) for value, shape in pairs]

    def _number(self) -> list[Array]:
        """The 14 freedoms of each piece. Warping passes a joint only between rigidly joined elements in line."""
        mesh = self.mesh
        warping: dict[tuple[int, int], int] = {}
        for element in mesh.elements:
            for station in element.stations:
                warping[id(element), station] = self._count + len(warping)
        free = np.ones(self._count + len(warping), dtype=bool)
        free[: self._count] = self._free
        for joint in mesh.joints.values():
            for (one, station), (other, beside) in mesh.in_line_at(joint):
                if station == beside and one.section.cw and other.section.cw:
                    free[warping[id(other), joint]] = False
                    warping[id(other), joint] = warping[id(one), joint]
            for element, station in mesh.ends_at(joint):
                if mesh.fixed[station, 3:].all() and element.section.cw:
                    free[warping[id(element), station]] = False
        self._free = free
        numbers = []
        for element in mesh.elements:
            rows = np.array([[*range(6 * at, 6 * at + 6), warping[id(element), at]] for at in element.stations])
            numbers.append(np.hstack([rows[:-1], rows[1:]]))
        return numbers

    def _assemble(self, matrices: list[Array]) -> sparse.csr_array:
        numbers = np.vstack(self._numbers)
        values = np.vstack([np.broadcast_to(matrix, (self.mesh.pieces, 14, 14)) for matrix in matrices])
        rows, columns = np.repeat(numbers, 14, axis=1), np.tile(numbers, 14)
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(len(self._free),) * 2)

    def _springs(self) -> sparse.csr_array:
        links = [(one.station, one.other, one.direction, one.turns, one.stiffness) for one in self.mesh.springs]
        for axis in np.eye(3):
            links += [(joint, station, axis, False, stiffness) for joint, station, stiffness in self.mesh.pins]
            links += [(joint, None, axis, False, SLACK) for joint in self.mesh.joints.values()]
        stretch = sparse.lil_array((len(links), len(self._free)))
        for row, (station, other, direction, turns, stiffness) in enumerate(links):
            for end, sign in ((station, 1), (other, -1)):
                for axis in np.flatnonzero(direction) if end is not None else ():
                    stretch[row, 6 * end + 3 * turns + axis] = sign * np.sqrt(stiffness) * direction[axis]
        for number, (joint, _, stiffness) in enumerate(self.mesh.pins):
            rows = len(self.mesh.springs) + number + (len(self.mesh.pins) + len(self.mesh.joints)) * np.arange(3)
            stretch[rows, 6 * joint + 3 : 6 * joint + 6] = np.sqrt(stiffness) * self._flange_arm(joint)
        return sparse.csr_array(stretch.T @ stretch)

    def _flange_arm(self, joint: int) -> Array:
        """(3, 3): how a rotation of a joint moves its pins sideways, if a condition puts them on the upper flange."""
        if joint not in self.mesh.at_flange:
            return np.zeros((3, 3))
        beam = next(element for element, station in self.mesh.ends_at(joint) if station == joint)
        return beam.section.fibres[:, 0].max() * np.outer(beam.axes[2], beam.axes[0])

    def _geometric(self, forces: Array) -> sparse.csr_array:
        loads, movement = np.zeros((2, len(self._free)))
        loads[: self._count] = np.hstack([forces, np.zeros_like(forces)]).ravel()
        movement[self._free] = _factorize(self._stiffness[self._free][:, self._free]).solve(loads[self._free])
        pairs = zip(self._pieces, self._numbers, strict=True)
        return self._assemble([piece.geometric(movement[numbers]) for piece, numbers in pairs])


class _Piece:
    """The matrices, in global axes, of any of the equal pieces of an element."""

    def __init__(self, mesh: Mesh, element: Element) -> None:
        section, modulus = element.section, mesh.steel["E"]
        self._length = element.length / mesh.pieces
        self._polar = (section.iy + section.iz) / section.area
        self._turn = np.eye(14)
        for first in (0, 3, 7, 10):
            self._turn[first : first + 3, first : first + 3] = element.axes
        twist = self._cubic([3, 6, 10, 13], 1)
        along_y = self._cubic([1, 5, 8, 12], 1)
        along_z = self._cubic([2, 4, 9, 11], -1)
        self._rotation = np.array([twist[0], -along_z[1], along_y[1]])
        self._curvature = np.array([twist[1], -along_z[2], along_y[2]])
        stretch = np.tile((self._turn[7] - self._turn[0]) / self._length, (len(PLACES), 1))
        strains = np.array([stretch, *self._curvature, twist[2]])
        rigidities = modulus * np.array([section.area, 0, section.iy, section.iz, section.cw])
        rigidities[1] = mesh.steel["G"] * section.j
        self.stiffness = np.einsum("s,g,sgi,sgj->ij", rigidities, WEIGHTS * self._length, strains, strains)

    def _cubic(self, freedoms: list[int], sign: int) -> Array:
        """A Hermite cubic and its first two derivatives, at each Gauss point, in terms of the global freedoms."""
        slope = sign * self._length
        terms = np.array([[1, 0, -3, 2], [0, slope, -2 * slope, slope], [0, 0, 3, -2], [0, 0, -slope, slope]]).T
        series = np.polynomial.polynomial
        values = [series.polyval(PLACES, series.polyder(terms, order)).T / self._length**order for order in range(3)]
        return np.array(values) @ self._turn[freedoms]

    def geometric(self, movements: Array) -> Array:
        """For each piece, from the movements of its ends."""
        ends = movements @ self.stiffness @ self._turn.T
        axial, shears = ends[:, 7], ends[:, 8:10]
        moments = -ends[:, None, 3:6] * (1 - PLACES[:, None]) + ends[:, None, 10:13] * PLACES[:, None]
        weights = WEIGHTS * self._length
        rotation, curvature = self._rotation, self._curvature
        bowing = np.einsum("g,sgi,sgj->ij", weights, rotation[1:], rotation[1:])
        bowing += self._polar * np.einsum("g,gi,gj->ij", weights, curvature[0], curvature[0])
        shearing = np.einsum("g,gi,sgj->sij", weights, rotation[0], rotation[1:])
        bending = np.cross(rotation[..., None], curvature[:, :, None], axis=0) * weights[:, None, None]
        energy = axial[:, None, None] * bowing
        energy -= np.einsum("ps,sij->pij", shears, shearing)
        energy -= np.einsum("pgs,sgij->pij", moments, bending)
        return (energy + energy.transpose(0, 2, 1)) / 2


def _factorize(matrix: sparse.csr_array) -> SuperLU:
    """With no row exchanges, so that the pivots have the signs of the eigenvalues."""
    return splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _negative_pivots(factors: SuperLU) -> int:
    return int((factors.U.diagonal() < 0).sum())
