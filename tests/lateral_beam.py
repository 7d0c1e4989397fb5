"""Elastic lateral-torsional buckling of one beam by finite elements, which shares nothing with the code under test.

Sideways movement and twist are cubic in each element, and there is a node at every load. Units are kN and m.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import eigh

GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass
class Beam:
    """A span between forks, or a cantilever from x = 0. Loads act downwards, and a positive moment sags.

    `forces` and `couples` are pairs of a fraction of the length and a size. A couple makes the moment step up.
    """

    length: float
    uniform: float = 0.0
    forces: list = field(default_factory=list)
    couples: list = field(default_factory=list)
    end_moments: tuple = (0.0, 0.0)
    is_cantilever: bool = False

    def moment(self, at):
        def from_free_end(at):
            moment = -self.uniform * (self.length * (1 - at)) ** 2 / 2
            moment = moment - sum(force * self.length * np.maximum(place - at, 0) for place, force in self.forces)
            return moment - sum(couple * (at < place) for place, couple in self.couples)

        first, second = self.end_moments
        if self.is_cantilever:
            return from_free_end(at) + second
        return from_free_end(at) + (first - from_free_end(0.0)) * (1 - at) + second * at

    def peak(self):
        places = [place + side for place, _ in self.forces + self.couples for side in (-1e-12, 0)]
        return np.abs(self.moment(np.append(np.linspace(0, 1, 801), places))).max()

    def critical_moment(self, bending, torsion, warping, height=0.0, is_built_in=True):
        """The peak moment at buckling, from E Iz, G It, E Iw, and the height of the loads above the shear centre."""
        places = np.array([0, 1, *(place for place, _ in self.forces + self.couples)])
        grid = np.linspace(0, 1, 25)
        nodes = np.union1d(places, grid[np.abs(grid[:, None] - places).min(axis=1) > 0.01])
        count = 2 * len(nodes)
        elastic = np.zeros((2 * count, 2 * count))
        geometric = np.zeros_like(elastic)
        s = (GAUSS_POINTS + 1) / 2
        for number, (start, share) in enumerate(zip(nodes, np.diff(nodes), strict=False)):
            h = share * self.length
            weight = GAUSS_WEIGHTS / 2 * h
            value = np.array([1 - 3 * s**2 + 2 * s**3, h * s * (1 - s) ** 2, s**2 * (3 - 2 * s), h * s**2 * (s - 1)])
            slope = np.array([6 * s * (s - 1) / h, (1 - s) * (1 - 3 * s), 6 * s * (1 - s) / h, s * (3 * s - 2)])
            curve = np.array([(12 * s - 6) / h, 6 * s - 4, (6 - 12 * s) / h, 6 * s - 2]) / h
            sideways = slice(2 * number, 2 * number + 4)
            twist = slice(count + 2 * number, count + 2 * number + 4)
            elastic[sideways, sideways] += bending * (curve * weight) @ curve.T
            elastic[twist, twist] += (warping * curve * weight) @ curve.T + (torsion * slope * weight) @ slope.T
            coupling = (curve * weight * self.moment(start + share * s)) @ value.T
            geometric[sideways, twist] += coupling
            geometric[twist, sideways] += coupling.T
            geometric[twist, twist] += self.uniform * height * (value * weight) @ value.T
        for place, force in self.forces:
            dof = count + 2 * np.searchsorted(nodes, place)
            geometric[dof, dof] += force * height

        if self.is_cantilever:
            held = [0, 1, count, count + 1] if is_built_in else [0, 1, count]
        else:
            held = [0, count - 2, count, 2 * count - 2]
        free = np.ix_(*[np.setdiff1d(np.arange(2 * count), held)] * 2)
        return self.peak() / eigh(geometric[free], elastic[free], eigvals_only=True)[-1]


def random_beam(rng, is_cantilever=False):
    """End moments, a uniform load and up to three forces, in any mix. One in five has a couple, and one an uplift."""
    length = rng.uniform(1.5, 8) if is_cantilever else rng.uniform(2, 16)
    forces = [(rng.integers(2, 99) / 100, rng.uniform(10, 100) / length) for _ in range(rng.integers(4))]
    uniform = rng.uniform(10, 200) / length**2 * (rng.random() < 0.6 or not forces)
    if is_cantilever and rng.random() < 0.5:
        forces.append((1.0, rng.uniform(10, 100) / length))
    simple = Beam(length, uniform, forces, is_cantilever=is_cantilever).peak()
    reach = simple * rng.choice([0, 1.5, 1.5, 5])
    end_moments = tuple(reach * rng.uniform(-1, 0.5, 2) * (rng.random(2) < (0.2 if is_cantilever else 0.8)))
    kind = rng.integers(5)
    couples = [(rng.integers(5, 96) / 100, simple * rng.uniform(-2, 2))] if kind == 0 else []
    if kind == 1:
        forces.append((rng.integers(5, 96) / 100, -rng.uniform(10, 100) / length))
    return Beam(length, uniform, forces, couples, end_moments, is_cantilever)
