"""Open sections as sums of rectangles, worked out apart from the families' own formulas."""

import numpy as np


class Outline:
    """Rectangles are (least y, greatest y, least z, greatest z). `iz` is ∫ y² dA, from the centroid."""

    def __init__(self, section, rectangles):
        self.section = section
        y0, y1, z0, z1 = np.array(rectangles, dtype=float).T
        areas = (y1 - y0) * (z1 - z0)
        self.area = areas.sum()
        self.centroid = np.array([areas @ (y0 + y1), areas @ (z0 + z1)]) / (2 * self.area)
        y, z = (y0 + y1) / 2 - self.centroid[0], (z0 + z1) / 2 - self.centroid[1]
        self.iz = areas @ (y**2 + (y1 - y0) ** 2 / 12)
        self.iy = areas @ (z**2 + (z1 - z0) ** 2 / 12)
        self.iyz = areas @ (y * z)
        self.inertia = np.array([[self.iz, self.iyz], [self.iyz, self.iy]])
        (self.i_minor, self.i_major), axes = np.linalg.eigh(self.inertia)
        self.alpha = np.arctan2(-axes[1, 1], axes[0, 1]) % np.pi
        self.corners = np.vstack([np.column_stack([y, z]) for y in (y0, y1) for z in (z0, z1)]) - self.centroid

    def stresses(self, axial, my, mz):
        """At the corners, by the formula for unsymmetric bending, for internal forces in the local axes."""
        return axial / self.area + self.corners @ np.linalg.solve(self.inertia, [-mz, my])


def angle(h, b, t):
    return Outline({"shape": "angle", "h": h, "b": b, "t": t}, [(0, h, 0, t), (0, t, t, b)])


def tee(h, b, tw, tf):
    section = {"shape": "tee", "h": h, "b": b, "tw": tw, "tf": tf}
    return Outline(section, [(-tf, 0, -b / 2, b / 2), (-h, -tf, -tw / 2, tw / 2)])


def channel(h, b, tw, tf):
    section = {"shape": "channel", "h": h, "b": b, "tw": tw, "tf": tf}
    return Outline(section, [(0, h, 0, tw), (0, tf, tw, b), (h - tf, h, tw, b)])


def double_angle(h, b, t, gap):
    near = gap / 2
    one = [(-h, 0, near, near + t), (-t, 0, near + t, near + b)]
    other = [(y0, y1, -z1, -z0) for y0, y1, z0, z1 in one]
    return Outline({"shape": "double_angle", "h": h, "b": b, "t": t, "gap": gap}, one + other)
