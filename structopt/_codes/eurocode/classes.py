"""The class of a cross-section (5.5), and the effective area of class 4 (EN 1993-1-5, 4.4)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from structopt._codes.inputs import NEGLIGIBLE, Actions, Range, SteelSection
from structopt._codes.terms import Value, greatest, least, named, plain, root, where, within


class Part(NamedTuple):
    name: str
    slenderness: Value
    limits: tuple[Value, Value, Value]

    def over(self, number: int) -> Value:
        return self.slenderness / self.limits[number - 1]

    def number(self) -> Value:
        first, second, third = (within(self.slenderness, limit) for limit in self.limits)
        return where(first, 1, where(second, 2, where(third, 3, 4)))


@dataclass(frozen=True)
class Classes:
    parts: list[Part]  # under the axial force and the moments together
    number: Value
    effective_area: Value  # in compression alone
    ranges: list[Range]


def epsilon(section: SteelSection) -> Value:
    return named("ε", root(235 / section.fy))


def classify(section: SteelSection, actions: Actions) -> Classes:
    if section.kind in ("rectangle", "circle"):
        return Classes([], 1, section.area, [])
    fy, e = section.fy, epsilon(section)
    axial = actions.member_compression / section.area
    major, minor = actions.member_major / section.w_major, actions.member_minor / section.w_minor
    noise = NEGLIGIBLE * plain(fy)
    is_bent = plain(major + minor) > noise
    is_pressed = plain(axial + major + minor - actions.least_tension / section.area) > noise
    if section.kind == "pipe":
        wall = Part("wall", named("d/t", section.h / section.tw), (50 * e**2, 70 * e**2, 90 * e**2))
        outside = Range("a round tube of class 4 falls under EN 1993-1-6", where(is_pressed, wall.over(3), 0))
        return Classes([wall], named("class", wall.number(), note="Table 5.2"), section.area, [outside])

    web, flange = flats(section)
    if section.kind == "I":
        outstand = Part("flange", named("cf/tf", flange / section.tf), (9 * e, 10 * e, 14 * e))
        # Minor-axis bending leaves the web as evenly compressed as the axial force made it.
        even = named("u,web", (1 - major / axial) * minor / (major + minor), note="share of its stress that is uniform")
        is_even = (plain(axial) > np.maximum(plain(major), noise)) & (plain(minor) > noise)
        loaded = [_internal("web", section, web, 1, axial, where(is_bent, where(is_even, even, 0.0), 1.0)), outstand]
        unloaded = [_internal("web", section, web, 1, None, 0.0), outstand]
        lost = _lost("w", web, section.tw, e, 4) + 4 * _lost("f", flange, section.tf, e, 0.43)
    else:
        walls = [
            (name, flat, where(is_bent, _uniform_share(name, across, along, fy - axial, noise), 1.0))
            for name, flat, across, along in (("web", web, minor, major), ("flange", flange, major, minor))
        ]
        loaded, unloaded = (
            [_internal(name, section, flat, 2, n, share) for name, flat, share in walls] for n in (axial, None)
        )
        lost = 2 * _lost("w", web, section.tw, e, 4) + 2 * _lost("f", flange, section.tf, e, 4)
    number = greatest(*(named(f"{part.name} class", part.number()) for part in loaded))
    ranges = [
        Range(f"the {part.name} is of class 4 in bending", where(is_bent & is_pressed, part.over(3), 0))
        for part in unloaded
    ]
    effective = named("Aeff", where(plain(lost) > 0, section.area - lost, section.area), "area", "in compression alone")
    return Classes(loaded, named("class", number, note="Table 5.2"), effective, ranges)


def flats(section: SteelSection) -> tuple[Value, Value]:
    """The widths c of the web and of the flange."""
    if section.kind == "I":
        web = section.h - 2 * section.tf - 2 * section.fillet
        flange = (section.b - section.tw - 2 * section.fillet) / 2
    else:
        web, flange = section.h - 3 * section.tw, section.b - 3 * section.tw
    # Walls so thick that they leave no flat still make a section.
    web, flange = (where(plain(flat) > plain(section.tw) / 100, flat, section.tw / 100) for flat in (web, flange))
    return named("cw", web, "length"), named("cf", flange, "length")


def _uniform_share(name: str, uniform: Value, varying: Value, room: Value, noise: Value) -> Value:
    """Of the bending stress in a box's wall, the share that does not vary across it: 0 in a web, 1 in a flange."""
    mixed = least(greatest(uniform / (uniform + varying), uniform / greatest(room, uniform)), 1)
    mixed = named(f"u,{name}", mixed, note="share of its bending stress that is uniform")
    return where(plain(uniform) < 1e-6 * noise, 0.0, where(plain(varying) < 1e-6 * noise, 1.0, mixed))


def _internal(name: str, section: SteelSection, flat: Value, count: int, axial: Value | None, share: Value) -> Part:
    """One of `count` like walls, under an axial stress and bending that brings it to yield."""
    e, t, mark = epsilon(section), section.tw, name[0]
    n = 0.0 if axial is None else where(plain(axial) > 1e-9 * plain(section.fy), axial / section.fy, 0.0)
    n = named(f"n,{mark}", where(plain(share) > 0, n + share * (1 - n), n), note="uniform stress over fy")
    alpha = named(f"α{mark}", least(0.5 + 0.5 * n * section.area / (flat * t if count == 1 else count * flat * t), 1))
    psi = named(f"ψ{mark}", least(2 * n - 1, 1))
    is_bent, is_pressed = plain(n) <= 0, plain(share) >= 1
    limits = (
        where(is_pressed, pressed * e, where(is_bent, bent * e, both))
        for pressed, bent, both in (
            (33, 72, 396 * e / (13 * alpha - 1)),
            (38, 83, 456 * e / (13 * alpha - 1)),
            (42, 124, 42 * e / (0.67 + 0.33 * psi)),
        )
    )
    return Part(name, named(f"c{mark}/t{mark}", flat / t), (next(limits), next(limits), next(limits)))


def _lost(mark: str, flat: Value, thickness: Value, e: Value, buckling_factor: float) -> Value:
    slenderness = named(
        f"λp,{mark}", flat / thickness / (28.4 * e * root(buckling_factor)), note=f"kσ = {buckling_factor}"
    )
    start, offset = (0.673, 0.22) if buckling_factor == 4 else (0.748, 0.188)
    kept = named(f"ρ{mark}", where(slenderness <= start, 1, least((slenderness - offset) / slenderness**2, 1)))
    return (1 - kept) * flat * thickness
