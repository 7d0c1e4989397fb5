"""AISC 360-22, chapters D to H."""

from dataclasses import dataclass
from typing import Self

from structopt._codes.aisc.axial import compression_strengths, tension_strengths
from structopt._codes.aisc.flexure import Flexure, flexure
from structopt._codes.aisc.shear import shear_ratios
from structopt._codes.aisc.strength import Method
from structopt._codes.inputs import NEGLIGIBLE, Actions, Range, Rating, Ratio, SteelSection, bar_range
from structopt._codes.terms import Value, greatest, least, named, plain, where

_STRONGEST = 131 / 29000  # Fy/E, just above that of the strongest rods


@dataclass(frozen=True)
class Aisc:
    method: Method

    def with_symbols(self) -> Self:
        return self

    def rate(self, section: SteelSection, actions: Actions) -> Rating:
        pulled = [
            Ratio(title, "D2", actions.tension / self.method.available(f"Tc,{index}", strength, "force", phi, omega))
            for index, (title, strength, phi, omega) in zip("yu", tension_strengths(section, actions), strict=True)
        ]
        too_strong = Range(
            "Fy exceeds that of any steel in A3", where(plain(section.fy / section.E) > _STRONGEST, 2, 0)
        )
        if section.kind == "bar":
            return Rating(pulled, [too_strong, bar_range(section, actions)], lambda: [ratio.value for ratio in pulled])
        pushed = [
            Ratio(title, clause, demand / self.method.available(f"Pc,{axis}", strength, "force"))
            for title, clause, axis, demand, strength in compression_strengths(section, actions)
        ]
        bending, shears = flexure(section, actions, self.method), shear_ratios(section, actions, self.method)
        push, pull = (greatest(*(ratio.value for ratio in ratios)) for ratios in (pushed, pulled))
        p = named("p", where(plain(pull) > plain(push), pull, where(plain(push) > 1e-12, push, 0)), note="Pr/Pc")
        combined = Ratio("axial force and bending", "H1", _interaction(p, bending.ratio))

        def guides() -> list[Value]:
            return [*_guides([*(ratio.value for ratio in pushed), pull], bending), *(ratio.value for ratio in shears)]

        ranges = bending.ranges
        if section.kind == "pipe":
            limit = 0.45 * section.E / section.fy
            is_pressed = plain(actions.compression / section.area + bending.ratio * section.fy) > plain(
                NEGLIGIBLE * section.fy
            )
            ranges = [Range("D/t exceeds 0.45 E/Fy (E7, F8)", where(is_pressed, section.h / section.tw / limit, 0))]
        return Rating([*pulled, *pushed, *bending.ratios, *shears, combined], [too_strong, *ranges], guides)


def _interaction(p: Value, m: Value) -> Value:
    return where(p >= 0.2, p + 8 * m / 9, p / 2 + m)


def _guides(shares: list[Value], bending: Flexure) -> list[Value]:
    """H1-1a and H1-1b bound one convex region, so both may be demanded at any axial force."""
    rows = []
    for p in shares:
        for m, excuse in bending.guides:
            rows += [row if excuse is None else least(row, excuse) for row in (p + 8 * m / 9, p / 2 + m)]
    return rows
