"""The nominal moments of a tee or a pair of angles that is bent in its plane of symmetry (F9)."""

from structopt._codes.aisc.nominal_moments import (
    FLANGE_BUCKLING,
    LATERAL_BUCKLING,
    YIELDING,
    LimitState,
    angle_lateral_buckling,
    leg_buckling,
    three_range_strength,
)
from structopt._codes.aisc.strength import element_slenderness, yield_slenderness
from structopt._codes.inputs import Actions, SteelSection
from structopt._codes.monosymmetry import compresses_stem, tee_critical_moment
from structopt._sections.terms import Value, minimum, named, number_of, sqrt, where


class _TeeBending:
    """What a tee and a pair share. The stem of a pair is its legs h.

    Attributes:
        on_stem: Whether the moment may compress the stem.
        on_flange: Whether it may compress the flange.
        first_yield: My, at the tip of the stem.
        plastic: Mp with the stem in tension.
        critical: Mcr.
        flange_modulus: Sxc.
    """

    def __init__(self, section: SteelSection, actions: Actions) -> None:
        self._section = section
        self._actions = actions
        self.on_stem = compresses_stem(actions)
        self.on_flange = actions.compressed_side >= 0
        self.first_yield = named("My", section.fy * section.w_major, "moment", "F9-3")
        self.plastic = named("Mp", minimum(section.fy * section.z_major, 1.6 * self.first_yield), "moment", "F9-2")
        self.critical = tee_critical_moment(section, actions, actions.unbraced)
        self.flange_modulus = named("Sxc", section.i_major / section.y_centroid, "modulus", "to the flange")

    def lateral_buckling(self, with_stem_compressed: Value) -> LimitState:
        section = self._section
        E = section.E
        sx = section.w_major
        length = self._actions.unbraced
        lp = named("Lp", 1.76 * sqrt(section.i_minor / section.area) * yield_slenderness(section), "length", "F9-8")
        root = sqrt(2.36 * section.fy / E * section.h * sx / section.j + 1)
        lr = named("Lr", 1.95 * E / section.fy * sqrt(section.i_minor * section.j) / sx * root, "length", "F9-9")
        with_stem_pulled = three_range_strength(
            length, lp, lr, full=self.plastic, at_elastic_limit=self.first_yield, elastic=self.critical
        )
        # Lp and Lr are for a stem that is in tension all along. Where it is not, Mcr can be the lower before Lr.
        is_capped = (number_of(length) > 0) & (number_of(self.critical) < number_of(with_stem_pulled))
        with_stem_pulled = where(is_capped, self.critical, with_stem_pulled)
        moment = named("Mn,ltb", where(self.on_stem, with_stem_compressed, with_stem_pulled), "moment", "F9.2")
        return LimitState(LATERAL_BUCKLING, "F9.2", moment)


def tee(section: SteelSection, actions: Actions) -> list[LimitState]:
    bending = _TeeBending(section, actions)
    fy = section.fy
    s = yield_slenderness(section)
    first_yield = bending.first_yield
    full = where(bending.on_stem, first_yield, bending.plastic)
    lateral = where(number_of(actions.unbraced) > 0, minimum(bending.critical, first_yield), first_yield)

    slenderness = element_slenderness(section, "flange")
    sxc = bending.flange_modulus
    of_slender_flange = 0.7 * section.E * sxc / slenderness**2
    flange = three_range_strength(
        slenderness, 0.38 * s, s, full=bending.plastic, at_elastic_limit=0.7 * fy * sxc, elastic=of_slender_flange
    )
    flange = named("Mn,flb", flange, "moment", "F9-14, F9-15")

    slenderness = element_slenderness(section, "web")
    noncompact = minimum((1.43 - 0.515 * slenderness / s) * fy, fy)
    reduced = where(slenderness <= 1.52 * s, noncompact, 1.52 * section.E / slenderness**2)
    stress = named("Fcr", where(slenderness <= 0.84 * s, fy, reduced), "stress", "F9-17 to F9-19")
    stem = named("Mn,stem", stress * section.w_major, "moment", "F9-16")
    return [
        LimitState(YIELDING, "F9.1", full),
        bending.lateral_buckling(lateral),
        LimitState(FLANGE_BUCKLING, "F9.3", where(bending.on_flange, flange, full)),
        LimitState("stem buckling", "F9.4", where(bending.on_stem, stem, full)),
    ]


def double_angle(section: SteelSection, actions: Actions) -> list[LimitState]:
    bending = _TeeBending(section, actions)
    full = where(bending.on_stem, minimum(1.5 * bending.first_yield, bending.plastic), bending.plastic)
    lateral = angle_lateral_buckling(bending.first_yield, bending.critical, actions.unbraced)
    flange = leg_buckling(section, section.b, bending.flange_modulus, "Mn,flb")
    web = leg_buckling(section, section.h, section.w_major)
    return [
        LimitState(YIELDING, "F9.1", full),
        bending.lateral_buckling(lateral),
        LimitState(FLANGE_BUCKLING, "F9.3, F10.3", where(bending.on_flange, flange, full)),
        LimitState("buckling of the web legs", "F9.4, F10.3", where(bending.on_stem, web, full)),
    ]
