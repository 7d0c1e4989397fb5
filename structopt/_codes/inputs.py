"""What the rules take and give. Units are N and mm, or for AISC any consistent pair."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from structopt._codes.terms import Value, plain, where

KINDS = ("I", "box", "pipe", "rectangle", "circle", "bar")
ROUND = ("pipe", "circle")
# A stress below this share of the yield strength is taken as no action at all, where a rule asks whether there is one.
NEGLIGIBLE = 1e-4


def quantity(unit: str, aisc: str, eurocode: str = "", note: str = "") -> Any:
    return field(default=np.float64(0), metadata={"unit": unit, "symbols": (aisc, eurocode or aisc), "note": note})


@dataclass(frozen=True)
class SteelSection:
    """`h` lies along local y. A round section's `h` and `b` are its diameter, and a tube's `tw` and `tf` its wall."""

    kind: str
    is_rolled: Any = np.False_  # of an I; otherwise it is welded
    is_hot_finished: Any = np.False_  # of a tube
    h: Value = quantity("length", "d", "h", "depth")
    b: Value = quantity("length", "bf", "b", "width")
    tw: Value = quantity("length", "tw", note="web")
    tf: Value = quantity("length", "tf", note="flange")
    fillet: Value = quantity("length", "r", note="root fillet")
    area: Value = quantity("area", "Ag", "A")
    i_major: Value = quantity("inertia", "Ix", "Iy", "major axis")
    i_minor: Value = quantity("inertia", "Iy", "Iz", "minor axis")
    w_major: Value = quantity("modulus", "Sx", "Wel,y")
    w_minor: Value = quantity("modulus", "Sy", "Wel,z")
    z_major: Value = quantity("modulus", "Zx", "Wpl,y")
    z_minor: Value = quantity("modulus", "Zy", "Wpl,z")
    j: Value = quantity("inertia", "J", "It")
    cw: Value = quantity("warping", "Cw", "Iw")
    E: Value = quantity("stress", "E")
    G: Value = quantity("stress", "G")
    fy: Value = quantity("stress", "Fy", "fy")
    fu: Value = quantity("stress", "Fu", "fu")  # zero if it is not known

    def torsion_modulus(self) -> Value:
        """Torque over the greatest shear stress, near enough for a warning."""
        if self.kind == "box":
            return 2 * (self.h - self.tw) * (self.b - self.tw) * self.tw
        if self.kind in ROUND:
            return 2 * self.j / self.h
        return self.j / (np.maximum(self.tw, self.tf) if self.kind == "I" else np.minimum(self.h, self.b))

    def turned(self) -> "SteelSection":
        """A box or a rectangle, with its axes exchanged."""
        pairs = [("h", "b"), *((f"{name}_major", f"{name}_minor") for name in "iwz")]
        return replace(self, **{a: getattr(self, b) for pair in pairs for a, b in (pair, pair[::-1])})


class Diagram(NamedTuple):
    """Signed moments along a length, at its quarter points and where the moment is greatest."""

    start: Value
    first: Value
    middle: Value
    third: Value
    end: Value
    peak: Value


NO_DIAGRAM = Diagram(*np.zeros(6))


@dataclass(frozen=True)
class Actions:
    """On one zone of a member in one combination. Forces are magnitudes.

    A bay lies between full restraints. A zone is the part of a bay between the restraints of one flange, and its
    major moment is the greatest that compresses that flange.
    """

    compression: Value = quantity("force", "Pr", "NEd", "greatest compression between restraints")
    member_compression: Value = quantity("force", "Pr,max", "NEd,max", "greatest compression in the member")
    tension: Value = quantity("force", "Tr", "Nt,Ed", "greatest tension")
    least_tension: Value = quantity("force", "Tr,min", "Nt,min", "least tension between restraints")
    moment_major: Value = quantity("moment", "Mrx", "My,Ed", "greatest major moment between restraints")
    moment_minor: Value = quantity("moment", "Mry", "Mz,Ed", "greatest minor moment between restraints")
    member_major: Value = quantity("moment", "Mrx,max", "My,max", "greatest major moment in the member")
    member_minor: Value = quantity("moment", "Mry,max", "Mz,max", "greatest minor moment in the member")
    shear_major: Value = quantity("force", "Vry", "Vz,Ed", "greatest shear along the depth")
    shear_minor: Value = quantity("force", "Vrx", "Vy,Ed", "greatest shear along the width")
    # Those that act together at the worst cross-section.
    axial_here: Value = quantity("force", "P", "N", "at the cross-section; tension is positive")
    major_here: Value = quantity("moment", "Mx", "My", "at the cross-section")
    minor_here: Value = quantity("moment", "My", "Mz", "at the cross-section")
    shear_major_here: Value = quantity("force", "Vy", "Vz", "at the cross-section")
    shear_minor_here: Value = quantity("force", "Vx", "Vy", "at the cross-section")

    length: Value = quantity("length", "L", note="of the member")
    buckling_major: Value = quantity("length", "Lcx", "Lcr,y", "effective length")
    buckling_minor: Value = quantity("length", "Lcy", "Lcr,z", "effective length")
    buckling_torsion: Value = quantity("length", "Lcz", "Lcr,T", "between restraints against twist")
    unbraced: Value = quantity("length", "Lb", "L_LT", "between restraints of the compressed flange")
    cb: Value = quantity("", "Cb", "C1", "given")  # zero to take it from the diagram
    moment_share: Value = quantity(
        "", "M/Mmax", note="of the greatest moment between restraints, where the section changes"
    )
    net_area_ratio: Value = quantity("", "Ae/Ag", "Anet/A")

    zone: Diagram = NO_DIAGRAM  # of the major moment; positive compresses the upper flange
    member: Diagram = NO_DIAGRAM  # of the major moment
    bay: Diagram = NO_DIAGRAM  # of the minor moment
    has_diagram: Any = np.True_  # whether the zone's diagram may be counted on
    is_prismatic: Any = np.True_
    has_free_end: Any = np.False_
    has_upper_flange: Any = np.True_
    sways_major: Any = np.False_
    sways_minor: Any = np.False_
    needs_straightness: Any = np.False_  # a rigid-jointed member, in a combination that is sensitive to sway


class Ratio(NamedTuple):
    title: str
    clause: str
    value: Value


class Range(NamedTuple):
    """The rules hold while `value` is at most 1."""

    reason: str
    value: Value


@dataclass(frozen=True)
class Rating:
    """`guides` stand for the ratios in a continuous search.

    They are all at most 1 only where the ratios are, but they do not jump at a class boundary: there, a section must
    either be within the better class, or be strong enough in the worse one.
    """

    ratios: list[Ratio]
    ranges: list[Range]
    guides: Callable[[], list[Value]]


class Rules(Protocol):
    def rate(self, section: SteelSection, actions: Actions) -> Rating: ...

    def with_symbols(self) -> Self:
        """With its own factors as `Term`s."""


def moment_gradient_factor(actions: Actions, found: Value) -> Value:
    """Cb or C1. A light part of a stepped member must not buckle as a whole under the moment in the heavy part."""
    factor = where(plain(actions.cb) > 0, actions.cb, found)
    share = plain(actions.moment_share)
    return where((share > 1e-9) & (share < 1 - 1e-9), factor * actions.moment_share, factor)


def bar_range(section: SteelSection, actions: Actions) -> Range:
    stress = actions.compression / (section.area * section.fy)
    reason = "a section of shape bar has no form to check in compression; give it another shape, or a profile"
    return Range(reason, where(plain(stress) > 1e-9, 1.01 + stress, 0))
