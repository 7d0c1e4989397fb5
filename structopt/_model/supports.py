"""What a support's row says: the directions that it holds, in axes of its own."""

import numpy as np
from scipy.special import cosdg, sindg

from structopt._arrays import Array
from structopt._schema.introspection import given_columns
from structopt._schema.tables import DIRECTIONS, TRANSLATIONS, Support


def fixed_directions(support: Support) -> tuple[str, ...]:
    """The names of the directions that a support fixes."""
    if isinstance(support.fix, str):
        return DIRECTIONS if support.fix == "fixed" else TRANSLATIONS
    return support.fix or ()


def sprung_directions(support: Support) -> list[str]:
    """The names of the directions that a support gives a spring in."""
    return given_columns(support.springs) if support.springs else []


def support_axes(support: Support) -> Array:
    """(3, 3): rows of the support's own x, y and z, in global axes. Its y is made square to its x."""
    if support.axes is None:
        cos = cosdg(support.angle or 0)
        sin = sindg(support.angle or 0)
        return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    x = _unit(np.array(support.axes.x))
    z = _unit(np.cross(x, support.axes.y))
    return np.array([x, np.cross(z, x), z])


def held_vectors(support: Support, names: tuple[str, ...] | list[str]) -> Array:
    """(directions, 6): each of these directions of a support, as a unit vector in global axes."""
    vectors: Array = np.kron(np.eye(2), support_axes(support))[[DIRECTIONS.index(name) for name in names]]
    return vectors


def lifting_direction(support: Support, up_axis: int) -> int:
    """The one of a support's own axes that it can lift along: of those that it holds, the nearest to the vertical."""
    held = (*fixed_directions(support), *sprung_directions(support))
    rises = np.abs(support_axes(support)[:, up_axis])
    return int((rises * [name in held for name in TRANSLATIONS]).argmax())


def _unit(vector: Array) -> Array:
    unit: Array = vector / np.linalg.norm(vector)
    return unit
