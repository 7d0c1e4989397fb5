"""The buckling resistance of members (6.3), with the interaction factors of Annex B."""

from math import pi
from typing import NamedTuple

import numpy as np

from structopt._codes.eurocode.diagrams import equivalent_moment_factor, lateral_factors
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import ROUND, Actions, Diagram, SteelSection, moment_gradient_factor
from structopt._codes.terms import Value, greatest, least, named, plain, root, where

_A0, _A, _B, _C, _D = 0.13, 0.21, 0.34, 0.49, 0.76
# A cantilever that is loaded on its upper flange buckles as a span this many times as long.
_LOADED_CANTILEVER = 2.5


class Column(NamedTuple):
    """About one axis."""

    slenderness: Value
    resistance: Value


def _curves(section: SteelSection) -> tuple[Value, Value]:
    """The imperfection factors of Table 6.2."""
    is_s460 = plain(section.fy) > np.where(plain(section.tf) > 40, 429.9, 459.9)
    if section.kind in ("box", "pipe"):
        return (np.where(section.is_hot_finished, np.where(is_s460, _A0, _A), _C),) * 2
    if section.kind != "I":
        return _C, _C
    tf = plain(section.tf)
    is_thin, is_thick = tf <= 40 * (1 + 1e-6), tf > 100
    is_first = (plain(section.h) > 1.2 * (1 + 1e-9) * plain(section.b)) & is_thin
    rolled = [
        np.where(
            is_thick, np.where(is_s460, _C, _D), np.where(is_first, np.where(is_s460, _A0, a), np.where(is_s460, _A, b))
        )
        for a, b in ((_A, _B), (_B, _C))
    ]
    welded = np.where(is_thin, _B, _C), np.where(is_thin, _C, _D)
    return np.where(section.is_rolled, rolled[0], welded[0]), np.where(section.is_rolled, rolled[1], welded[1])


def _reduction(mark: str, slenderness: Value, alpha: Value, plateau: float = 0.2, beta: float = 1.0) -> Value:
    square = slenderness**2 if beta == 1 else beta * slenderness**2
    phi = named(f"Φ{mark}", 0.5 * (1 + alpha * (slenderness - plateau) + square), note="with α of its buckling curve")
    return least(1 / (phi + root(phi**2 - square)), 1)


def critical_force(section: SteelSection, inertia: Value, length: Value) -> Value:
    return pi**2 * section.E * inertia / length**2


class Member:
    """What does not depend on the class is found once."""

    def __init__(self, section: SteelSection, actions: Actions, settings: Settings) -> None:
        self._section, self._actions, self._settings = section, actions, settings
        self._curves = _curves(section)
        self._critical = [
            named("Ncr,y", critical_force(section, section.i_major, actions.buckling_major), "force"),
            named("Ncr,z", critical_force(section, section.i_minor, actions.buckling_minor), "force"),
        ]
        self._is_held = plain(actions.buckling_minor) <= 0
        self._is_open = section.kind == "I" or (section.kind == "rectangle" and plain(section.h) != plain(section.b))
        self.can_twist = self._is_open & ~self._is_held
        self._noise = 1e-9 * plain(section.fy * section.w_major)
        self._critical_moment, self._kc = self._lateral_buckling()
        self._cm = [
            self._moment_factor(mark, *rest)
            for mark, *rest in (
                ("y", actions.member, True, actions.sways_major),
                ("z", actions.bay, True, actions.sways_minor),
                ("LT", actions.zone, actions.has_diagram, False),
            )
        ]

    def _moment_factor(self, mark: str, diagram: Diagram, counts: Value, sways: Value) -> Value:
        counts = counts & self._actions.is_prismatic & (np.abs(plain(diagram.peak)) > self._noise)
        factor = where(counts, equivalent_moment_factor(diagram, f",{mark}"), 1)
        return named(
            f"Cm{mark}",
            where(sways, greatest(factor, 0.9), factor),
            note="Table B.3" + "; 0.9 or more with sway" * (mark != "LT"),
        )

    def _lateral_buckling(self) -> tuple[Value, Value]:
        section, actions = self._section, self._actions
        if section.kind in ROUND:
            return 0.0, 1.0
        found = lateral_factors(actions.zone)
        is_bent, is_given = np.abs(plain(actions.zone.peak)) > self._noise, plain(actions.cb) > 0
        counts = actions.has_diagram & is_bent
        c1 = moment_gradient_factor(actions, where(counts, found.c1, 1))
        kc = named("kc", where(is_given, least(1 / root(actions.cb), 1), where(counts, found.kc, 1)), note="Table 6.6")
        length, raised = actions.unbraced, 0.0
        if self._settings.load_height == "top":
            length = where(actions.has_free_end, _LOADED_CANTILEVER * length, length)
            # A load that pulls away from the shear centre would help, and is taken as acting there.
            pushes = is_bent & ~actions.has_free_end & (found.sags | ~actions.has_upper_flange)
            raised = where(pushes, found.c2 * named("zg", section.h / 2, "length", "load on the upper flange"), 0)
        euler = named("Nz", critical_force(section, section.i_minor, length), "force")
        twisting = section.G * section.j / euler
        twisting = section.cw / section.i_minor + twisting if section.kind == "I" else twisting
        arm = where(plain(raised) > 0, root(twisting + raised**2) - raised, root(twisting))
        return named("Mcr", c1 * euler * arm, "moment", "fork ends"), kc

    def columns(self, area: Value, mark: str = "") -> tuple[Column, Column]:
        section, squash = self._section, area * self._section.fy
        found = []
        for axis, critical, alpha in zip("yz", self._critical, self._curves, strict=True):
            is_held = self._is_held & (axis == "z")
            slenderness = named(f"λ{axis}{mark}", where(is_held, 0, root(squash / critical)), note="(6.50)")
            chi = _reduction(f"{axis}{mark}", slenderness, alpha)
            if axis == "z" and section.kind == "I":
                torsional = self._torsional_force()
                twisted = _reduction(f"T{mark}", named(f"λT{mark}", root(squash / torsional), note="(6.52)"), alpha)
                chi = where(plain(torsional) < plain(critical), twisted, chi)
            chi = named(f"χ{axis}{mark}", where(is_held, 1, chi), note="(6.49)")
            found.append(
                Column(slenderness, named(f"Nb,{axis},Rd{mark}", chi * squash / self._settings.gamma_m1, "force"))
            )
        return found[0], found[1]

    def _torsional_force(self) -> Value:
        section = self._section
        twisting = section.G * section.j + pi**2 * section.E * section.cw / self._actions.buckling_torsion**2
        return named("Ncr,T", section.area * twisting / (section.i_major + section.i_minor), "force", "6.3.1.4")

    def beam_resistances(self, is_plastic: bool) -> tuple[Value, Value]:
        """About each axis, with lateral-torsional buckling."""
        section, gamma = self._section, self._settings.gamma_m1
        major, minor = (section.z_major, section.z_minor) if is_plastic else (section.w_major, section.w_minor)
        major, minor = named("My,Rk", major * section.fy, "moment"), named("Mz,Rk", minor * section.fy, "moment")
        if section.kind in ROUND:
            return major / gamma, minor / gamma
        slenderness = named("λLT", root(major / self._critical_moment))
        is_deep = section.kind == "I" or plain(section.h) > plain(section.b)
        chi = named(
            "χLT", where(is_deep & (plain(self._actions.unbraced) > 0), self._lateral_reduction(slenderness), 1)
        )
        if section.kind != "I":
            # Restraints hold the member across its width, so they do not help one that is bent across it.
            critical = pi / self._actions.length * root(section.E * section.i_major * section.G * section.j)
            turned = _reduction("LT,z", named("λLT,z", root(minor / named("Mcr,z", critical, "moment"))), _D)
            minor = where(plain(section.b) > plain(section.h), named("χLT,z", turned) * minor, minor)
        return named("Mb,Rd", chi * major / gamma, "moment", "(6.55)"), minor / gamma

    def _lateral_reduction(self, slenderness: Value) -> Value:
        section, settings = self._section, self._settings
        if section.kind != "I":
            return _reduction("LT", slenderness, _D)
        is_narrow = plain(section.h) > 2 * (1 + 1e-6) * plain(section.b)
        welded = np.where(is_narrow, _D, _C)
        if settings.ltb_method == "6.3.2.2":
            return _reduction("LT", slenderness, np.where(section.is_rolled, np.where(is_narrow, _B, _A), welded))
        alpha = np.where(section.is_rolled, np.where(is_narrow, _C, _B), welded)
        chi = least(_reduction("LT", slenderness, alpha, 0.4, 0.75), 1 / slenderness**2)
        if not settings.modify_ltb:
            return chi
        f = named("f", least(1 - 0.5 * (1 - self._kc) * (1 - 2 * (slenderness - 0.8) ** 2), 1), note="6.3.2.3(2)")
        return least(named("χLT,0", chi, note="(6.57)") / f, 1, 1 / slenderness**2)

    def interaction(self, columns: tuple[Column, Column], beam: tuple[Value, Value], is_plastic: bool) -> list[Value]:
        """(6.61) and (6.62)."""
        actions, (cmy, cmz, cmlt), (y, z) = self._actions, self._cm, columns
        ny, nz = named("ny", actions.member_compression / y.resistance), named("nz", actions.compression / z.resistance)
        my, mz = named("my", actions.moment_major / beam[0]), named("mz", actions.moment_minor / beam[1])
        twisted = least(z.slenderness, 1) * nz / (cmlt - 0.25)
        if is_plastic:
            kyy = cmy * (1 + least(y.slenderness - 0.2, 0.8) * ny)
            growth = where(self._is_open, least(2 * z.slenderness - 0.6, 1.4), least(z.slenderness - 0.2, 0.8))
            kzz, twisted = cmz * (1 + growth * nz), 1 - 0.1 * twisted
            twisted = where(z.slenderness < 0.4, least(twisted, 0.6 + z.slenderness), twisted)
        else:
            kyy, kzz = cmy * (1 + 0.6 * least(y.slenderness, 1) * ny), cmz * (1 + 0.6 * least(z.slenderness, 1) * nz)
            twisted = 1 - 0.05 * twisted
        kyy, kzz = named("kyy", kyy, note="Table B.1"), named("kzz", kzz, note="Table B.1")
        kyz = named("kyz", 0.6 * kzz if is_plastic else kzz)
        untwisted = named("kzy", (0.6 if is_plastic else 0.8) * kyy, note="Table B.1")
        kzy = where(self.can_twist, named("kzy", twisted, note="Table B.2"), untwisted)
        has_minor = plain(mz) > 1e-12
        return [
            where(has_minor, n + k * my + other * mz, n + k * my) for n, k, other in ((ny, kyy, kyz), (nz, kzy, kzz))
        ]
