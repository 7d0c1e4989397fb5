"""The class of a cross-section (5.5), and the effective area of class 4 (EN 1993-1-5, 4.4)."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from structopt._codes.common import NEGLIGIBLE_STRESS, NOISE
from structopt._codes.inputs import Actions, Range, SteelSection
from structopt._codes.monosymmetry import compresses_stem
from structopt._sections.steel import Plate
from structopt._sections.terms import Value, is_within, maximum, minimum, named, number_of, sqrt, where

# A bending stress below this share of a negligible one is taken as exactly zero.
_ZERO_BENDING = 1e-6


class CompressionPart(NamedTuple):
    """A part of a section in Table 5.2: its c/t, and the greatest c/t of classes 1, 2 and 3."""

    name: str
    slenderness: Value
    limits: tuple[Value, Value, Value]

    def over_limit(self, class_number: int) -> Value:
        """At most 1 if the part is of this class or a better one."""
        return self.slenderness / self.limits[class_number - 1]

    def class_number(self) -> Value:
        number: Value = 4
        for better_class in (3, 2, 1):
            number = where(is_within(self.slenderness, self.limits[better_class - 1]), better_class, number)
        return number


@dataclass(frozen=True)
class Classification:
    """What Table 5.2 finds.

    Attributes:
        parts: Under the axial force and the moments together.
        number: The class of the section, from 1 to 4.
        effective_area: In compression alone.
        ranges: Class 4 is covered only where compression, and not bending, is the cause.
        least_effective_share: The least ρ of any plate, in compression alone.
        effective_moduli: For a section that is always taken as elastic, those about the major and the minor axis.
    """

    parts: list[CompressionPart]
    number: Value
    effective_area: Value
    ranges: list[Range]
    least_effective_share: Value = 1.0
    effective_moduli: tuple[Value, Value] | None = None

    def effective_section(self, section: SteelSection) -> SteelSection:
        """With the effective moduli, if there are any."""
        if self.effective_moduli is None:
            return section
        return replace(section, w_major=self.effective_moduli[0], w_minor=self.effective_moduli[1])


class _Stresses:
    """The greatest elastic stresses in a member.

    Attributes:
        axial: From compression.
        major: From bending about the major axis.
        minor: From bending about the minor axis.
        negligible: A stress that counts as none.
        is_bent: Whether there is any bending.
        has_compression: Whether any fibre is in compression.
    """

    def __init__(self, section: SteelSection, actions: Actions) -> None:
        self.axial = actions.member_compression / section.area
        self.major = actions.member_major / section.w_major
        self.minor = actions.member_minor / section.w_minor
        self.negligible = NEGLIGIBLE_STRESS * number_of(section.fy)
        self.is_bent: Any = number_of(self.major + self.minor) > self.negligible
        greatest_compression = self.axial + self.major + self.minor - actions.least_tension / section.area
        self.has_compression: Any = number_of(greatest_compression) > self.negligible

    def in_plane_of(self, plate: Plate) -> Value:
        """From the moment that bends a plate in its own plane."""
        return self.major if plate.is_along_depth else self.minor

    def out_of_plane_of(self, plate: Plate) -> Value:
        """From the other moment."""
        return self.minor if plate.is_along_depth else self.major


def epsilon(section: SteelSection) -> Value:
    return named("ε", sqrt(235 / section.fy))


def classify(section: SteelSection, actions: Actions) -> Classification:
    return CLASSIFICATIONS[section.eurocode.classification](section, actions)


def _classify_solid(section: SteelSection, actions: Actions) -> Classification:
    return Classification(parts=[], number=1, effective_area=section.area, ranges=[])


def _classify_round_tube(section: SteelSection, actions: Actions) -> Classification:
    eps = epsilon(section)
    wall = CompressionPart("wall", named("d/t", section.h / section.tw), (50 * eps**2, 70 * eps**2, 90 * eps**2))
    has_compression = _Stresses(section, actions).has_compression
    shell_range = Range(
        "a round tube of class 4 falls under EN 1993-1-6", where(has_compression, wall.over_limit(3), 0)
    )
    return Classification([wall], named("class", wall.class_number(), note="Table 5.2"), section.area, [shell_range])


def _classify_plates(section: SteelSection, actions: Actions) -> Classification:
    """The class of the worst plate."""
    stresses = _Stresses(section, actions)
    parts = []
    ranges = []
    lost_areas = []
    shares = []
    for plate in section.steel.plates:
        width = _flat_width(section, plate)
        part, in_bending_alone = _parts_of(section, plate, width, stresses)
        parts.append(part)
        class_4_ratio = where(stresses.is_bent & stresses.has_compression, in_bending_alone.over_limit(3), 0)
        ranges.append(Range(f"the {plate.name} is of class 4 in bending", class_4_ratio))
        rho = _effective_share(section, plate, width)
        shares.append(rho)
        lost_areas.append(plate.total((1 - rho) * width * plate.thickness(section)))

    number = maximum(*(named(f"{part.name} class", part.class_number()) for part in parts))
    lost_area = reduce(operator.add, lost_areas)
    effective_area = where(number_of(lost_area) > 0, section.area - lost_area, section.area)
    if not section.family.is_doubly_symmetric:
        effective_area = _reduced(section.area, shares)
    effective_area = named("Aeff", effective_area, "area", "in compression alone")
    return Classification(parts, named("class", number, note="Table 5.2"), effective_area, ranges, minimum(*shares))


def _classify_outstands(section: SteelSection, actions: Actions) -> Classification:
    """A tee or an angle is taken as elastic. A plate of class 3 has a ρ of 1, so one rule serves both classes."""
    plates = section.steel.plates
    shares = [_effective_share(section, plate, _flat_width(section, plate)) for plate in plates]
    of_flanges = [share for share, plate in zip(shares, plates, strict=True) if not plate.is_along_depth]
    off_axis = [share for share, plate in zip(shares, plates, strict=True) if not plate.is_central]
    # A segment with no moment of its own sense is given a cross-section that has the other.
    has_no_moment = number_of(actions.moment_major) <= NOISE * number_of(section.fy * section.w_major)
    is_other_sense = has_no_moment & np.not_equal(actions.compressed_side, 0)
    spares_stem = (~compresses_stem(actions) | is_other_sense) & bool(section.family.mirror_axes)
    major = where(spares_stem, _reduced(section.w_major, of_flanges), _reduced(section.w_major, shares))
    moduli = named("Weff,y", major, "modulus"), named("Weff,z", _reduced(section.w_minor, off_axis), "modulus")
    effective_area = named("Aeff", _reduced(section.area, shares), "area", "in compression alone")
    return Classification([], 4, effective_area, [], effective_moduli=moduli)


def _reduced(gross: Value, shares: list[Value]) -> Value:
    """The reduced stress method of EN 1993-1-5, 10: the weakest plate limits the whole, whose centroid stays put."""
    rho = minimum(*shares)
    return where(number_of(rho) < 1, rho * gross, gross)


# By `EurocodeData.classification`.
CLASSIFICATIONS: dict[str, Callable[[SteelSection, Actions], Classification]] = {
    "plates": _classify_plates,
    "outstands": _classify_outstands,
    "round tube": _classify_round_tube,
    "solid": _classify_solid,
}


def _flat_width(section: SteelSection, plate: Plate) -> Value:
    """c. Walls so thick that they leave no flat still make a section, so it is kept just above zero."""
    width = plate.flat_width(section)
    width = where(number_of(width) > number_of(section.tw) / 100, width, section.tw / 100)
    return named(f"c{plate.mark}", width, "length")


def _parts_of(
    section: SteelSection, plate: Plate, width: Value, stresses: _Stresses
) -> tuple[CompressionPart, CompressionPart]:
    """A plate under the axial force and the moments together, and under the moments alone."""
    slenderness = named(f"c{plate.mark}/t{plate.mark}", width / plate.thickness(section))
    if plate.is_outstand:
        # The limits for uniform compression, which are the lowest.
        eps = epsilon(section)
        outstand = CompressionPart(plate.name, slenderness, (9 * eps, 10 * eps, 14 * eps))
        return outstand, outstand

    if plate.is_central:
        uniform_share = where(stresses.is_bent, _uniform_share_of_central_plate(plate, stresses), 1.0)
        share_in_bending_alone = 0.0
    else:
        uniform_share = where(stresses.is_bent, _uniform_share_of_wall(section, plate, stresses), 1.0)
        share_in_bending_alone = uniform_share
    is_compressed = number_of(stresses.axial) > NOISE * number_of(section.fy)
    axial_ratio = where(is_compressed, stresses.axial / section.fy, 0.0)
    limits = _internal_limits(section, plate, width, axial_ratio, uniform_share)
    limits_in_bending_alone = _internal_limits(section, plate, width, 0.0, share_in_bending_alone)
    return (
        CompressionPart(plate.name, slenderness, limits),
        CompressionPart(plate.name, slenderness, limits_in_bending_alone),
    )


def _uniform_share_of_central_plate(plate: Plate, stresses: _Stresses) -> Value:
    """Bending about the axis that a plate lies on leaves it as evenly compressed as the axial force made it."""
    in_plane = stresses.in_plane_of(plate)
    out_of_plane = stresses.out_of_plane_of(plate)
    share = (1 - in_plane / stresses.axial) * out_of_plane / (in_plane + out_of_plane)
    share = named(f"u,{plate.name}", share, note="share of its stress that is uniform")
    is_all_in_compression = number_of(stresses.axial) > np.maximum(number_of(in_plane), stresses.negligible)
    return where(is_all_in_compression & (number_of(out_of_plane) > stresses.negligible), share, 0.0)


def _uniform_share_of_wall(section: SteelSection, plate: Plate, stresses: _Stresses) -> Value:
    """Of the bending stress in a tube's wall, the share that does not vary across it: 0 in a web, 1 in a flange."""
    uniform = stresses.out_of_plane_of(plate)
    varying = stresses.in_plane_of(plate)
    left_before_yield = section.fy - stresses.axial
    share = minimum(maximum(uniform / (uniform + varying), uniform / maximum(left_before_yield, uniform)), 1)
    share = named(f"u,{plate.name}", share, note="share of its bending stress that is uniform")
    zero = _ZERO_BENDING * stresses.negligible
    share = where(number_of(varying) < zero, 1.0, share)
    return where(number_of(uniform) < zero, 0.0, share)


def _internal_limits(
    section: SteelSection, plate: Plate, width: Value, axial_ratio: Value, uniform_share: Value
) -> tuple[Value, Value, Value]:
    """The greatest c/t of an internal part in classes 1, 2 and 3.

    The part has an axial stress of `axial_ratio` × fy, and bending then brings it to yield. Of that bending stress,
    `uniform_share` is the same all across the part.
    """
    eps = epsilon(section)
    mark = plate.mark
    n = where(number_of(uniform_share) > 0, axial_ratio + uniform_share * (1 - axial_ratio), axial_ratio)
    n = named(f"n,{mark}", n, note="uniform stress over fy")
    area_of_plates = plate.total(width) * plate.thickness(section)
    # The compressed share of the part when it is plastic, and the ratio of its edge stresses when it is elastic.
    alpha = named(f"α{mark}", minimum(0.5 + 0.5 * n * section.area / area_of_plates, 1))
    psi = named(f"ψ{mark}", minimum(2 * n - 1, 1))
    is_pure_bending = number_of(n) <= 0
    is_pure_compression = number_of(uniform_share) >= 1

    def limit(compression: float, bending: float, combined: Value) -> Value:
        return where(is_pure_compression, compression * eps, where(is_pure_bending, bending * eps, combined))

    return (
        limit(compression=33, bending=72, combined=396 * eps / (13 * alpha - 1)),
        limit(compression=38, bending=83, combined=456 * eps / (13 * alpha - 1)),
        limit(compression=42, bending=124, combined=42 * eps / (0.67 + 0.33 * psi)),
    )


class _PlateCurve(NamedTuple):
    """ρ = (λp − offset)/λp² beyond the plateau, for a plate in uniform compression (EN 1993-1-5, 4.4)."""

    k_sigma: float
    plateau: float
    offset: float


_INTERNAL_CURVE = _PlateCurve(k_sigma=4, plateau=0.673, offset=0.22)
_OUTSTAND_CURVE = _PlateCurve(k_sigma=0.43, plateau=0.748, offset=0.188)


def _effective_share(section: SteelSection, plate: Plate, width: Value) -> Value:
    """ρ: the share of a plate's width that local buckling leaves it, in uniform compression."""
    curve = _OUTSTAND_CURVE if plate.is_outstand else _INTERNAL_CURVE
    thickness = plate.thickness(section)
    slenderness = width / thickness / (28.4 * epsilon(section) * sqrt(curve.k_sigma))
    slenderness = named(f"λp,{plate.mark}", slenderness, note=f"kσ = {curve.k_sigma}")
    reduced = minimum((slenderness - curve.offset) / slenderness**2, 1)
    return named(f"ρ{plate.mark}", where(slenderness <= curve.plateau, 1, reduced))
