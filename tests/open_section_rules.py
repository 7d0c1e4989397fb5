"""The rules for angles, tees and channels, for one member at a time in N and mm. It shares no rule with structopt.

Only the constants of the section come from there. They have tests of their own.
"""

from math import cos, hypot, inf, pi, sin, sqrt

import numpy as np
from scipy.linalg import eigh

from structopt._sections.families import FAMILIES

E = 200_000
G = 77_200
FY = 350
FU = 450
S = sqrt(E / FY)
EPSILON = sqrt(235 / FY)
CURVES = {"angle": 0.34, "double_angle": 0.34, "tee": 0.49, "channel": 0.49}


class Section:
    """Its columns and its constants are attributes."""

    def __init__(self, columns):
        self.columns = columns
        family = FAMILIES[columns["shape"]]
        size = [np.array(float(columns[name])) for name in family.length_columns]
        constants = {**family.properties(*size), **family.steel.code_properties(*size)}
        self.y_shear = self.z_shear = 0
        vars(self).update({name: float(value) for name, value in constants.items()} | columns)
        self.is_angles = "t" in columns
        if self.is_angles:
            self.tw = self.tf = self.t
        self.r_major = sqrt(self.i_major / self.area)
        self.r_minor = sqrt(self.i_minor / self.area)

    def outstands(self):
        """The count, the width, the thickness and the λr/s of each plate."""
        h, b, tw, tf = self.h, self.b, self.tw, self.tf
        welded = 0.64 * sqrt(min(max(4 / sqrt((h - (2 * tf if self.shape == "channel" else 0)) / tw), 0.35), 0.76))
        return {
            "angle": [(1, h, tw, 0.45), (1, b, tw, 0.45)],
            "double_angle": [(2, h, tw, 0.45), (2, b, tw, 0.45 if self.columns.get("gap") else 0.56)],
            "tee": [(1, h, tw, 0.75), (2, b / 2, tf, welded)],
            "channel": [(1, h - 2 * tf, tw, 1.49), (2, b, tf, welded)],
        }[self.shape]

    def principal(self, y, z):
        """Of a point of an angle, from its heel."""
        y -= self.y_centroid
        z -= self.z_centroid
        alpha = self.principal_angle
        return y * cos(alpha) - z * sin(alpha), y * sin(alpha) + z * cos(alpha)

    def radius_about_leg(self, leg):
        alpha = self.principal_angle + (pi / 2 if leg == "h" else 0)
        return hypot(self.r_major * cos(alpha), self.r_minor * sin(alpha))


def euler(slenderness):
    return pi**2 * E / slenderness**2


def elastic_stress(s, length, minor_slenderness=None):
    """The least of the three coupled modes, as an eigenvalue."""
    polar = s.y_shear**2 + s.z_shear**2 + s.r_major**2 + s.r_minor**2
    twist = (G * s.j + pi**2 * E * s.cw / length**2) / s.area
    stiffness = np.diag([euler(length / s.r_major), euler(minor_slenderness or length / s.r_minor), twist])
    geometric = [[1, 0, s.z_shear], [0, 1, s.y_shear], [s.z_shear, s.y_shear, polar]]
    return eigh(stiffness, geometric, eigvals_only=True)[0]


def column_stress(elastic):
    return FY * 0.658 ** (FY / elastic) if FY / elastic <= 2.25 else 0.877 * elastic


def aisc_column(s, elastic):
    """φPn by E3 and E7."""
    stress = column_stress(elastic)
    area = s.area
    for count, width, thickness, limit in s.outstands():
        c1, c2 = (0.18, 1.31) if limit > 1 else (0.22, 1.49)
        if width / thickness > limit * S * sqrt(FY / stress):
            q = c2 * limit * S * thickness / width * sqrt(FY / stress)
            area -= count * width * thickness * max(1 - (1 - c1 * q) * q, 0)
    return 0.9 * stress * area


def aisc_twisting_of_angle(s, length):
    is_exempt = max(s.h, s.b) / s.t <= 0.71 * S
    return inf if is_exempt else 0.9 * column_stress(elastic_stress(s, length)) * s.area


def aisc_strut(s, length, spacing=0, is_snug=False):
    """Under a load at the centroid."""
    if s.shape == "angle":
        return min(aisc_column(s, euler(length / s.r_minor)), aisc_twisting_of_angle(s, length))
    between = spacing / s.component_radius if spacing else 0
    added = between if is_snug else 0.5 * between * (between > 40)
    return aisc_column(s, elastic_stress(s, length, hypot(length / s.r_minor, added)))


def e5_slenderness(s, length, leg):
    q = length / s.radius_about_leg(leg)
    slenderness = 72 + 0.75 * q if q <= 80 else 32 + 1.25 * q
    ratio = max(s.h, s.b) / getattr(s, leg)
    return max(slenderness + 4 * (ratio**2 - 1), 0.95 * length / s.r_minor) if ratio > 1 else slenderness


def chi(slenderness, alpha):
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return min(1 / (phi + sqrt(phi**2 - slenderness**2)), 1)


def rho(s, of_flange_alone=False):
    """The least of any plate."""
    flange = {"tee": (s.b - s.tw) / 2, "channel": s.b - s.tw}.get(s.shape, s.b)
    web = {"tee": s.h - s.tf, "channel": s.h - 2 * s.tf}.get(s.shape, s.h)
    plates = [(flange / s.tf, 0.43, 0.188), (web / s.tw, *((4, 0.22) if s.shape == "channel" else (0.43, 0.188)))]
    shares = []
    for slenderness, k, offset in plates[: 1 if of_flange_alone else 2]:
        plate = max(slenderness / (28.4 * EPSILON * sqrt(k)), 0.5)
        shares.append(min((plate - offset) / plate**2, 1))
    return min(shares)


def en_column(s, slenderness):
    return chi(slenderness, CURVES[s.shape]) * rho(s) * s.area * FY


def en_strut(s, length):
    return en_column(s, sqrt(rho(s) * FY / elastic_stress(s, length)))


def en_web_member(s, length):
    """BB.1.2, with no twisting."""
    modes = [(0.35, s.r_minor), (0.5, s.radius_about_leg("h")), (0.5, s.radius_about_leg("b"))]
    return en_column(s, max(start + 0.7 * sqrt(rho(s) * FY / euler(length / radius)) for start, radius in modes))


def between(first, second, x, start, end):
    return first + (second - first) * min(max((x - start) / (end - start), 0), 1)


def f10_lateral(first_yield, critical):
    if first_yield <= critical:
        return min(1.92 - 1.17 * sqrt(first_yield / critical), 1.5) * first_yield
    return (0.92 - 0.17 * critical / first_yield) * critical


def f10_leg(slenderness, modulus):
    if slenderness > 0.91 * S:
        return 0.71 * E * modulus / slenderness**2
    return FY * modulus * (min(2.43 - 1.72 * slenderness / S, 1.5) if slenderness > 0.54 * S else 1.5)


def tee_critical(s, length, is_stem_compressed):
    b = 2.3 * s.h / length * sqrt(s.i_minor / s.j) * (-1 if is_stem_compressed else 1)
    return 1.95 * E / length * sqrt(s.i_minor * s.j) * (b + sqrt(1 + b**2))


def aisc_tee(s, length, is_stem_compressed):
    """φMn by F9, of a tee or a pair."""
    to_stem = s.i_major / (s.h - s.y_centroid)
    to_flange = s.i_major / s.y_centroid
    first_yield = FY * to_stem
    plastic = min(FY * s.z_major, 1.6 * first_yield)
    critical = tee_critical(s, length, is_stem_compressed)
    stem = s.h / s.tw
    if is_stem_compressed and s.is_angles:
        return 0.9 * min(f10_lateral(first_yield, critical), f10_leg(stem, to_stem), plastic)
    if is_stem_compressed:
        stress = FY * min(1.43 - 0.515 * stem / S, 1) if stem <= 1.52 * S else 1.52 * E / stem**2
        return 0.9 * min(critical, stress * to_stem)
    lr = 1.95 * E / FY * sqrt(s.i_minor * s.j) / to_stem * sqrt(2.36 * FY / E * s.h * to_stem / s.j + 1)
    lateral = between(plastic, first_yield, length, 1.76 * s.r_minor * S, lr) if length <= lr else critical
    flange = s.b / (2 * s.tf)
    if s.is_angles:
        local = f10_leg(s.b / s.t, to_flange)
    elif flange <= S:
        local = between(plastic, 0.7 * FY * to_flange, flange, 0.38 * S, S)
    else:
        local = 0.7 * E * to_flange / flange**2
    return 0.9 * min(plastic, lateral, local)


def en_beam(modulus, critical):
    return chi(sqrt(modulus * FY / critical), 0.76) * modulus * FY


def en_tee(s, length, is_stem_compressed):
    modulus = rho(s, of_flange_alone=not is_stem_compressed) * s.i_major / (s.h - s.y_centroid)
    return en_beam(modulus, tee_critical(s, length, is_stem_compressed))


def aisc_channel(s, length):
    """φMn by F2, under a uniform moment."""
    modulus = 2 * s.i_major / s.h
    rts = sqrt(sqrt(s.i_minor * s.cw) / modulus)
    j = s.j * sqrt(s.i_minor / s.cw) / (2 * modulus)
    lr = 1.95 * rts * E / (0.7 * FY) * sqrt(j + sqrt(j**2 + 6.76 * (0.7 * FY / E) ** 2))
    if length <= lr:
        return 0.9 * between(FY * s.z_major, 0.7 * FY * modulus, length, 1.76 * s.r_minor * S, lr)
    return 0.9 * euler(length / rts) * sqrt(1 + 0.078 * j * (length / rts) ** 2) * modulus


def en_channel(s, length):
    """Mb,Rd under a uniform moment, of one whose flanges set its class."""
    modulus = s.z_major if (s.b - s.tw) / s.tf <= 10 * EPSILON else 2 * s.i_major / s.h
    sideways = s.area * euler(length / s.r_minor)
    return en_beam(modulus, sideways * sqrt(s.cw / s.i_minor + G * s.j / sideways))


def angle_critical(s, length, compressed_leg, cb):
    is_long = getattr(s, compressed_leg) == max(s.h, s.b)
    g = 4.4 * abs(s.beta) * (-1 if is_long else 1) * s.r_minor / (length * s.t)
    return 9 * E * s.area * s.r_minor * s.t * cb / (8 * length) * (sqrt(1 + g**2) + g)


def angle_moments(s, about_z, about_y):
    """About the principal axes, from moments that compress the +y and the +z side."""
    alpha = s.principal_angle
    return about_z * cos(alpha) - about_y * sin(alpha), about_z * sin(alpha) + about_y * cos(alpha)


def aisc_angle_ratios(s, length, major, minor, cb=1):
    """Mrw/Mcw and Mrz/Mcz by F10. Positive moments compress the toe of leg h."""
    points = {"h": s.principal(s.h, s.t / 2), "b": s.principal(s.t / 2, s.b), "heel": s.principal(0, 0)}
    about_w = {leg: s.i_major / abs(points[leg][0]) for leg in "hb"}
    about_z = {name: s.i_minor / abs(z) for name, (_, z) in points.items()}
    leg = "h" if major > 0 else "b"
    lateral = f10_lateral(FY * min(about_w.values()), angle_critical(s, length, leg, cb))
    major_strength = min(lateral, f10_leg(getattr(s, leg) / s.t, about_w[leg]))
    toes = [f10_leg(getattr(s, leg) / s.t, about_z[leg]) for leg in "hb" if minor > 0]
    minor_strength = min([1.5 * FY * min(about_z.values()), *toes])
    return abs(major) / (0.9 * major_strength), abs(minor) / (0.9 * minor_strength)


def en_angle_ratios(s, length, major, minor, c1=1):
    corners = np.abs([s.principal(*at) for at in ((0, 0), (s.h, 0), (s.h, s.t), (s.t, s.b), (0, s.b))])
    about_u, about_v = rho(s) * np.array([s.i_major, s.i_minor]) / corners.max(axis=0)
    critical = angle_critical(s, length, "h" if major > 0 else "b", c1)
    return abs(major) / en_beam(about_u, critical), abs(minor) / (about_v * FY)


def connected(s, leg):
    """The area of what is connected, its width, its thickness, the holes in a cross-section, and x̄."""
    if s.shape == "tee":
        return s.b * s.tf, s.b, s.tf, 2, s.y_centroid
    if s.shape == "channel":
        return s.h * s.tw, s.h, s.tw, 2, s.z_centroid
    count = 1 if s.shape == "angle" else 2
    width = getattr(s, leg)
    return count * width * s.t, width, s.t, count, s.z_centroid if leg == "h" else s.y_centroid


def shear_lag(s, leg, bolts=0, pitch=0, weld_length=0, **_):
    area, width, _, _, offset = connected(s, leg)
    factors = [area / s.area]
    if bolts > 1:
        factors.append(1 - offset / ((bolts - 1) * pitch))
    if bolts > 2 and s.is_angles:
        factors.append(0.8 if bolts > 3 else 0.6)
    if weld_length:
        factors.append((1 - offset / weld_length) * 3 * weld_length**2 / (3 * weld_length**2 + width**2))
    return max(factors)


def aisc_tie(s, leg, hole=0, **details):
    _, _, thickness, holes, _ = connected(s, leg)
    net = s.area - holes * thickness * (hole + 25.4 / 16 if hole else 0)
    return min(0.9 * FY * s.area, 0.75 * FU * shear_lag(s, leg, **details) * net)


def en_tie(s, leg, hole=0, bolts=0, pitch=0, **details):
    _, width, t, holes, _ = connected(s, leg)
    if not s.is_angles:
        net = shear_lag(s, leg, bolts, pitch, **details) * (s.area - holes * t * hole)
        return min(FY * s.area, 0.9 * net * FU / 1.25)
    area = min(s.area, holes * t * (2 * width - t))
    if bolts == 1:
        net = holes * 2 * (1.2 - 0.5) * hole * t
    elif bolts:
        net = between(0.4 if bolts == 2 else 0.5, 0.7, pitch / hole, 2.5, 5) * (area - holes * t * hole)
    else:
        net = 0.9 * area
    return min(FY * area, net * FU / 1.25)
