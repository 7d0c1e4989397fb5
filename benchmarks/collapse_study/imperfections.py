"""The crooked shapes in which a structure is taken to collapse."""

from collections.abc import Iterator

import numpy as np

from collapse_study.mesh import Element, Mesh
from collapse_study.sections import Array
from collapse_study.thin_walled import Mode

BOW = 1 / 1000
LEAN = 1 / 500
NEGLIGIBLE = 0.05


def imperfections(mesh: Mesh, modes: list[Mode]) -> Iterator[tuple[str, Array]]:
    """Each with its name, as the offsets of the stations."""
    bent = [(number, mode.shape[:, :3]) for number, mode in enumerate(modes, 1) if _bends(mode)]
    # The first mode may be one member's, and leave every joint where it is.
    moving = [(number, shape) for number, shape in bent if _moves_joints(mesh, shape)]
    shapes = {f"mode {number}": _scaled(mesh, shape) for number, shape in bent[:1] + moving[:1]}
    heights = mesh.points[:, mesh.up] - mesh.points[:, mesh.up].min()
    height = heights.max()
    for axis in range(mesh.up) if height > NEGLIGIBLE * mesh.size else ():
        if mesh.free_height > NEGLIGIBLE * mesh.size:
            shapes[f"lean {'xy'[axis]}"] = np.outer(LEAN * heights, np.eye(3)[axis])
        else:
            # No low mode of a stiffly braced column has this shape, yet it is the one that loads the brace.
            shapes[f"bow {'xy'[axis]}"] = np.outer(BOW * height * np.sin(np.pi * heights / height), np.eye(3)[axis])
    for name, offsets in (shapes or {"bows": np.zeros_like(mesh.points)}).items():
        crooked = offsets + _bows(mesh, offsets)
        yield f"+{name}", crooked
        yield f"-{name}", -crooked


def _bends(mode: Mode) -> bool:
    """Not so a mode of pure twist, in which a radian goes with less than a millimetre."""
    return bool(np.abs(mode.shape[:, :3]).max() > np.abs(mode.shape[:, 3:]).max())


def _moves_joints(mesh: Mesh, shape: Array) -> bool:
    return bool(_peak(shape[: len(mesh.joints)]) > NEGLIGIBLE / 10 * _peak(shape))


def _peak(vectors: Array) -> float:
    return float(np.linalg.norm(vectors, axis=1).max())


def _scaled(mesh: Mesh, shape: Array) -> Array:
    """As steep as a half sine wave with a bow of L/1000, so that L is the mode's own buckling length.

    A mode with a kink would then be too large, so it is also kept within the bow or the lean of the whole.
    """
    slope = max(_peak(np.diff(shape[one.stations], axis=0)) * mesh.pieces / one.length for one in mesh.elements)
    greatest = max(BOW * mesh.size, LEAN * mesh.free_height)
    return shape * min(np.pi * BOW / slope, greatest / _peak(shape))


def _bows(mesh: Mesh, offsets: Array) -> Array:
    """A bow for each element that is left straight, which would otherwise be stronger than any real one."""
    bows = np.zeros_like(offsets)
    wave = np.sin(np.linspace(0, np.pi, mesh.pieces + 1))
    for number, element in enumerate(mesh.elements):
        own = offsets[element.stations]
        from_chord = own - np.linspace(own[0], own[-1], len(own))
        if _peak(from_chord) < NEGLIGIBLE * BOW * element.length:
            bow = (-1) ** number * BOW * element.length * _weak_direction(mesh, element)
            bows[element.stations] += np.outer(wave, bow)
    return bows


def _weak_direction(mesh: Mesh, element: Element) -> Array:
    if mesh.is_plane:
        return np.cross([0, 0, 1], element.axes[0])
    return element.axes[2 if element.section.iy < 0.99 * element.section.iz else 1]
