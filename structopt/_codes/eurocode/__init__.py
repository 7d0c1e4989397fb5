"""EN 1993-1-1:2005, sections 5.5, 6.2 and 6.3, in N and mm."""

from dataclasses import dataclass, replace
from typing import Self

from structopt._codes.eurocode.buckling import Member, critical_force
from structopt._codes.eurocode.classes import Classes, classify
from structopt._codes.eurocode.cross_section import CrossSection, Shear, tension_ratios
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, Range, Rating, Ratio, SteelSection, bar_range
from structopt._codes.terms import Value, given, greatest, named, plain, where

_BY_CLASS = (
    ("bending, axial force and shear at a cross-section", "6.2.5 to 6.2.10"),
    ("lateral-torsional buckling", "6.3.2"),
    ("bending and compression, buckling about the major axis", "6.3.3 (6.61)"),
    ("bending and compression, buckling about the minor axis", "6.3.3 (6.62)"),
)


@dataclass(frozen=True)
class Eurocode:
    settings: Settings

    def with_symbols(self) -> Self:
        factors: dict[str, Value] = {
            f"gamma_m{n}": given(f"γM{n}", getattr(self.settings, f"gamma_m{n}")) for n in range(3)
        }
        return replace(self, settings=replace(self.settings, **factors))

    def rate(self, section: SteelSection, actions: Actions) -> Rating:
        settings = self.settings
        pulled = tension_ratios(section, actions, settings)
        too_strong = Range("fy exceeds the 460 MPa that EN 1993-1-1 covers", where(plain(section.fy) > 460.01, 2, 0))
        if section.kind == "bar":
            return Rating(pulled, [too_strong, bar_range(section, actions)], lambda: [one.value for one in pulled])
        classes, shear = classify(section, actions), Shear(section, settings)
        member, here = Member(section, actions, settings), CrossSection(section, actions, settings, shear)
        gross, effective = member.columns(section.area), member.columns(classes.effective_area)
        squash = named("Nc,Rd", classes.effective_area * section.fy / settings.gamma_m0, "force", "6.2.4")
        plain_ratios = [
            *pulled,
            Ratio("compression", "6.2.4", actions.compression / squash),
            Ratio("buckling about the major axis", "6.3.1", actions.member_compression / effective[0].resistance),
            Ratio("buckling about the minor axis", "6.3.1", actions.compression / effective[1].resistance),
            *shear.ratios(actions),
        ]

        plastic, elastic = member.beam_resistances(True), member.beam_resistances(False)
        is_pressed = plain(actions.member_compression) > 1e-9 * plain(section.area * section.fy)
        # The ratios of `_BY_CLASS` for classes 1 and 2, for class 3, and for class 4.
        by_class = []
        for at_section, columns, beam in (
            (here.plastic(), gross, plastic),
            (here.linear(section.area), gross, elastic),
            (here.linear(classes.effective_area), effective, elastic),
        ):
            both = member.interaction(columns, beam, beam is plastic)
            both = [where(is_pressed | member.can_twist, ratio, 0) for ratio in both]
            lateral = actions.moment_major / beam[0]
            if section.kind in ("box", "rectangle"):
                turned = actions.moment_minor / beam[1]
                lateral = where(plain(turned) > plain(lateral), turned, lateral)
            by_class.append([at_section, lateral, *both])
        ratios = [
            Ratio(*names, _of_class(classes, values))
            for names, values in zip(_BY_CLASS, zip(*by_class, strict=True), strict=True)
        ]

        def guides() -> list[Value]:
            rows = [*(ratio.value for ratio in plain_ratios), *by_class[0]]
            for part in classes.parts:
                rows += [_either(part.over(2), ratio) for ratio in by_class[1]]
                rows.append(_either(part.over(3), greatest(*by_class[2])))
            return rows

        ranges = [too_strong, *classes.ranges, *shear.ranges(actions), _straightness(section, actions)]
        return Rating([*plain_ratios, *ratios], ranges, guides)

    def at_cross_section(self, section: SteelSection, actions: Actions) -> Value:
        """The one ratio that varies from place to place, to find where it is greatest."""
        classes = classify(section, actions)
        here = CrossSection(section, actions, self.settings, Shear(section, self.settings))
        return _of_class(classes, (here.plastic(), here.linear(section.area), here.linear(classes.effective_area)))


def _either(slenderness: Value, ratio: Value) -> Value:
    """Within the class, or strong enough beyond it. A near tie goes to the ratio, or a search would stop there."""
    return where(plain(ratio) < 1.001 * plain(slenderness), ratio, slenderness)


def _of_class(classes: Classes, values: tuple[Value, ...]) -> Value:
    return where(classes.number <= 2, values[0], where(classes.number <= 3, values[1], values[2]))


def _straightness(section: SteelSection, actions: Actions) -> Range:
    """λ > 0.5 √(A fy/NEd) is the same as NEd > Ncr/4, for the member with pinned ends."""
    major, minor = (
        where(
            actions.needs_straightness & sways,
            4 * actions.member_compression / critical_force(section, inertia, actions.length),
            0,
        )
        for sways, inertia in ((actions.sways_major, section.i_major), (actions.sways_minor, section.i_minor))
    )
    reason = "NEd exceeds Ncr/4 in a frame that is sensitive to sway, so the analysis would need its bow (5.3.2(6))"
    return Range(reason, greatest(major, minor))
