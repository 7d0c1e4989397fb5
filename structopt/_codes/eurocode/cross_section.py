"""The resistance of cross-sections (6.2)."""

from dataclasses import dataclass
from math import pi

from structopt._codes.eurocode.classes import epsilon
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import NEGLIGIBLE, ROUND, Actions, Range, Ratio, SteelSection
from structopt._codes.terms import Value, greatest, least, named, plain, power, root, size, where

_ALMOST_ALL = 1 - 1e-6


def tension_ratios(section: SteelSection, actions: Actions, settings: Settings) -> list[Ratio]:
    plastic = named("Npl,Rd", section.area * section.fy / settings.gamma_m0, "force", "(6.6)")
    net = named("Nu,Rd", 0.9 * actions.net_area_ratio * section.area * section.fu / settings.gamma_m2, "force", "(6.7)")
    return [
        Ratio("tension, yielding", "6.2.3", actions.tension / plastic),
        Ratio("tension, rupture", "6.2.3", where(plain(section.fu) > 0, actions.tension / net, 0)),
    ]


class Shear:
    def __init__(self, section: SteelSection, settings: Settings) -> None:
        self._section = section
        self.areas = _shear_areas(section)
        self._strengths = [
            named(f"Vpl,{axis},Rd", area * section.fy / (root(3.0) * settings.gamma_m0), "force", "(6.18)")
            for axis, area in zip("zy", self.areas, strict=True)
        ]

    def shares(self, major: Value, minor: Value) -> list[Value]:
        """One for each direction, or one for both where they load the same material."""
        if self._section.kind in ("I", "box"):
            return [size(force) / strength for force, strength in zip((major, minor), self._strengths, strict=True)]
        return [root(major**2 + minor**2) / self._strengths[0]]

    def ratios(self, actions: Actions) -> list[Ratio]:
        shares = self.shares(actions.shear_major, actions.shear_minor)
        titles = ("shear along the depth", "shear along the width") if len(shares) > 1 else ("shear",)
        return [Ratio(title, "6.2.6", share) for title, share in zip(titles, shares, strict=True)]

    def ranges(self, actions: Actions) -> list[Range]:
        section = self._section
        if section.kind not in ("I", "box"):
            return []
        webs = [section.h, section.b][: 1 if section.kind == "I" else 2]
        shares = self.shares(actions.shear_major, actions.shear_minor)
        return [
            Range(
                "hw/tw exceeds 72ε, so shear buckling needs EN 1993-1-5 (6.2.6(6))",
                where(plain(share) > NEGLIGIBLE, (web - 2 * section.tf) / section.tw / (72 * epsilon(section)), 0),
            )
            for web, share in zip(webs, shares, strict=False)
        ]


def _shear_areas(section: SteelSection) -> tuple[Value, Value]:
    """With η = 1. A solid bar's is the area that gives its peak elastic shear stress."""
    area, h, b, tw, tf = section.area, section.h, section.b, section.tw, section.tf
    if section.kind == "I":
        web = (h - 2 * tf) * tw
        major = where(section.is_rolled, greatest(area - 2 * b * tf + (tw + 2 * section.fillet) * tf, web), web)
        minor = 2 * b * tf
    elif section.kind == "box":
        major, minor = area * h / (b + h), area * b / (b + h)
    else:
        major = minor = (
            2 * area / pi if section.kind == "pipe" else area / 1.5 if section.kind == "rectangle" else 0.75 * area
        )
    return named("Av,z", major, "area", "6.2.6(3)"), named("Av,y", minor, "area", "6.2.6(3)")


@dataclass(frozen=True)
class _Weakened:
    """What high shear leaves of the section (6.2.8, 6.2.10)."""

    section: SteelSection
    in_webs: Value  # ρ, for the shear area along the depth
    all_over: Value  # ρ, for the whole section
    web_area: Value

    def left(self, whole: Value, of_webs: Value) -> Value:
        whole = where(plain(self.in_webs) > 0, greatest(whole - self.in_webs * of_webs, whole / 1000), whole)
        return where(plain(self.all_over) > 0, (1 - self.all_over) * whole, whole)

    def area(self, whole: Value) -> Value:
        return self.left(whole, self.web_area)

    def moduli(self, is_plastic: bool) -> tuple[Value, Value]:
        section, webs = self.section, self.web_area
        depth = section.h - 2 * section.tf if section.kind == "I" else section.h
        sideways = webs * section.tw / 4 if section.kind == "I" else webs * (section.b - section.tw) / 2
        if is_plastic:
            return self.left(section.z_major, webs * depth / 4), self.left(section.z_minor, sideways)
        return self.left(section.w_major, webs * depth**2 / (6 * section.h)), self.left(section.w_minor, sideways)


class CrossSection:
    """The forces that act together at one place."""

    def __init__(self, section: SteelSection, actions: Actions, settings: Settings, shear: Shear) -> None:
        self._section, self._gamma = section, settings.gamma_m0
        self._axial, self._moments = actions.axial_here, (size(actions.major_here), size(actions.minor_here))
        shares = shear.shares(actions.shear_major_here, actions.shear_minor_here)
        *in_webs, all_over = (
            named(f"ρ{axis}", where(plain(share) > 0.5, least((2 * share - 1) ** 2, _ALMOST_ALL), 0), note="6.2.8(3)")
            for axis, share in zip("zy", shares, strict=False)
        )
        webs = (section.h - 2 * section.tf) * section.tw if section.kind == "I" else shear.areas[0]
        self._weakened = _Weakened(section, in_webs[0] if in_webs else 0.0, all_over, webs)

    def _resistances(self, area: Value, is_plastic: bool) -> tuple[Value, Value, Value]:
        fy, kind = self._section.fy, "pl" if is_plastic else "el"
        about_y, about_z = (
            named(f"M{kind},{axis},Rd", modulus * fy / self._gamma, "moment", "6.2.5")
            for axis, modulus in zip("yz", self._weakened.moduli(is_plastic), strict=True)
        )
        return named("NRd", self._weakened.area(area) * fy / self._gamma, "force"), about_y, about_z

    def linear(self, area: Value, is_plastic: bool = False) -> Value:
        area = where(plain(self._axial) < 0, area, self._section.area)
        forces = (size(self._axial), *self._moments)
        n, my, mz = (
            force / strength for force, strength in zip(forces, self._resistances(area, is_plastic), strict=True)
        )
        return where(plain(mz) > 1e-12, n + my + mz, n + my)

    def plastic(self) -> Value:
        section, weakened = self._section, self._weakened
        if section.kind == "circle":
            return self.linear(section.area, is_plastic=True)
        squash, *full = self._resistances(section.area, is_plastic=True)
        n = named("n", size(self._axial) / squash)
        shares, exponents = _reductions(section, where(plain(n) < _ALMOST_ALL, n, _ALMOST_ALL), weakened)
        y, z = (
            moment / where(plain(n) > 1e-9, named(f"MN,{axis},Rd", strength * share, "moment", "6.2.9.1"), strength)
            for axis, moment, strength, share in zip("yz", self._moments, full, shares, strict=True)
        )
        has_y, has_z = (plain(moment / strength) > 1e-9 for moment, strength in zip(self._moments, full, strict=True))
        both = named("(6.41)", power(y, exponents[0]) + power(z, exponents[1]))
        if section.kind in ROUND:
            both = root(y**2 + z**2)  # the same rule, in step with the load
        bending = where(has_y & has_z, greatest(y, z, both), where(has_z, z, where(has_y, y, 0)))
        return where(plain(n) > 1e-9, where(has_y | has_z, greatest(n, bending), n), bending)


def _reductions(
    section: SteelSection, n: Value, weakened: _Weakened
) -> tuple[tuple[Value, Value], tuple[Value, Value]]:
    """MN/Mpl about each axis, and the exponents of (6.41)."""
    if section.kind == "pipe":
        return (1 - power(n, 1.7),) * 2, (2, 2)
    if section.kind == "rectangle":
        return (1 - n**2,) * 2, (1, 1)
    webs = weakened.in_webs * weakened.web_area
    area = where(plain(webs) > 0, section.area - webs, section.area)
    a = named("a", least(greatest(area - 2 * section.b * section.tf, 0) / area, 0.5))
    about_y = least((1 - n) / (1 - 0.5 * a), 1)
    if section.kind == "I":
        return (about_y, where(n <= a, 1, 1 - ((n - a) / (1 - a)) ** 2)), (2, named("β", greatest(5 * n, 1)))
    af = named("af", least(greatest(section.area - 2 * section.h * section.tw, 0) / section.area, 0.5))
    exponent = named("α", least(1.66 / (1 - 1.13 * least(n, 0.81) ** 2), 6))
    return (about_y, least((1 - n) / (1 - 0.5 * af), 1)), (exponent, exponent)
