"""An independent solver for space frames with floors, releases, offsets and turned supports.

It shares no code or method with structopt. Each element has the textbook's 12 × 12 matrix between two nodes of its
own, and every joint, floor and support is a constraint whose null space is solved in.
"""

import numpy as np
from scipy.linalg import block_diag, eigh, null_space

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")


def _bending(of_plane_y, of_plane_z):
    """12 × 12, from the 4 × 4 matrices for (v, θz) and for (w, -θy) at the two ends."""
    matrix = np.zeros((12, 12))
    signs = np.array([1, -1, 1, -1])
    matrix[np.ix_([1, 5, 7, 11], [1, 5, 7, 11])] = of_plane_y
    matrix[np.ix_([2, 4, 8, 10], [2, 4, 8, 10])] = of_plane_z * np.outer(signs, signs)
    return matrix


def _beam(section, modulus, length):
    scale = np.outer([1, length, 1, length], [1, length, 1, length])
    cubic = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * scale / length**3
    stiffness = _bending(modulus * section["i_major"] * cubic, modulus * section["i_minor"] * cubic)
    bar = np.array([[1, -1], [-1, 1]]) / length
    stiffness[np.ix_([0, 6], [0, 6])] = modulus * section["area"] * bar
    stiffness[np.ix_([3, 9], [3, 9])] = modulus / 2.6 * section["j"] * bar
    return stiffness


def _cross_matrix(vector):
    return np.cross(np.eye(3), vector)


class TextbookFrame:
    """For a model in kN, m and kg with general sections, one material with no density, and one load case."""

    def __init__(self, data):
        self._number = {row["id"]: number for number, row in enumerate(data["nodes"])}
        self._points = np.array([[row[axis] for axis in "xyz"] for row in data["nodes"]], dtype=float)
        self._size = 6 * len(self._points) + 12 * len(data["elements"])
        self._stiffness = np.zeros((self._size, self._size))
        self._loads = np.zeros(self._size)
        self._constraints = []
        self._imposed = []
        for number, element in enumerate(data["elements"]):
            self._add_element(data, element, 6 * len(self._points) + 12 * number)
        for support in data["supports"]:
            self._add_support(support, [row for row in data["loads"] if row.get("node") == support["node"]])
        for floor in data.get("diaphragms", ()):
            self._add_floor(np.flatnonzero(self._points[:, 2] == floor["level"]))
        for load in data["loads"]:
            if "node" in load:
                self._loads[self._dofs(load["node"])] += [load.get(name, 0) for name in FORCES]
        self._masses = np.zeros(self._size)
        for row in data.get("masses", ()):
            self._masses[self._dofs(row["node"])[:3]] += row["mass"] / 1000
        self._free = null_space(np.array(self._constraints))

    def _dofs(self, node):
        return 6 * self._number[node] + np.arange(6)

    def _hold(self, row, stiffness=None, value=0.0):
        """Make row · u = value, rigidly or by a spring."""
        if stiffness is None:
            self._constraints.append(row)
            self._imposed.append(value)
        else:
            self._stiffness += stiffness * np.outer(row, row)
            self._loads += stiffness * value * row

    def _add_element(self, data, element, first_dof):
        nodes = [element["start"], element["end"]]
        arms = np.array([element.get("offsets", {}).get(end, [0, 0, 0]) for end in ("start", "end")])
        start, end = self._points[[self._number[node] for node in nodes]] + arms
        length = np.linalg.norm(end - start)
        x = (end - start) / length
        z = np.cross(x, [1, 0, 0] if abs(x[2]) > np.cos(np.radians(1)) else [0, 0, 1])
        z /= np.linalg.norm(z)
        y = np.cross(z, x)
        roll = np.radians(element.get("roll", 0))
        axes = np.array([x, np.cos(roll) * y + np.sin(roll) * z, np.cos(roll) * z - np.sin(roll) * y])

        # The element's own dofs are in its local axes.
        own = first_dof + np.arange(12)
        section = next(row for row in data["sections"] if row["id"] == element["section"])
        self._stiffness[np.ix_(own, own)] += _beam(section, data["materials"][0]["E"], length)
        for load in data["loads"]:
            if load.get("element") == element["id"]:
                w = axes @ [load.get(name, 0) for name in ("wx", "wy", "wz")]
                moment = np.array([0, -w[2], w[1]]) * length**2 / 12
                self._loads[own] += np.concatenate([w * length / 2, moment, w * length / 2, -moment])
        for side, name in enumerate(("start", "end")):
            carried = np.eye(6)
            carried[:3, 3:] = -_cross_matrix(arms[side])
            slip = np.zeros((6, self._size))
            slip[:, own[6 * side : 6 * side + 6]] = np.eye(6)
            slip[:, self._dofs(nodes[side])] = -block_diag(axes, axes) @ carried
            for row, force in zip(slip, FORCES, strict=True):
                self._hold(row, element.get("releases", {}).get(name, {}).get(force))

    def _add_support(self, support, loads):
        x, y = (np.array(support.get("axes", {"x": [1, 0, 0], "y": [0, 1, 0]})[axis], dtype=float) for axis in "xy")
        axes = np.array([x, y, np.cross(x, y)])
        ground = [sum(load.get(f"d{name}", 0) for load in loads) for name in DIRECTIONS]
        for name, vector in zip(DIRECTIONS, block_diag(axes, axes), strict=True):
            row = np.zeros(self._size)
            row[self._dofs(support["node"])] = vector
            if name in support["fix"]:
                self._hold(row, value=vector @ ground)
            elif name in support.get("springs", {}):
                self._hold(row, support["springs"][name], vector @ ground)

    def _add_floor(self, nodes):
        *others, last = nodes
        for node in others:
            dx, dy, _ = self._points[node] - self._points[last]
            for direction, lever in ((0, -dy), (1, dx), (5, 0)):
                row = np.zeros(self._size)
                row[[6 * node + direction, 6 * last + direction]] = 1, -1
                row[6 * last + 5] -= lever
                self._hold(row)

    def displacements(self):
        """(nodes, 6)"""
        imposed = np.linalg.lstsq(np.array(self._constraints), self._imposed)[0]
        loads = self._free.T @ (self._loads - self._stiffness @ imposed)
        moved = imposed + self._free @ np.linalg.solve(self._free.T @ self._stiffness @ self._free, loads)
        return moved[: 6 * len(self._points)].reshape(-1, 6)

    def frequencies(self, count):
        mass = self._free.T @ (self._masses[:, None] * self._free)
        inverse_squares = eigh(mass, self._free.T @ self._stiffness @ self._free, eigvals_only=True)
        return 1 / np.sqrt(inverse_squares[::-1][:count]) / (2 * np.pi)
