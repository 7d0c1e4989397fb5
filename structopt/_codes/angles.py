"""What all the codes share about angles: their inclined axes, a connection by one leg, and the connectors of a pair."""

from dataclasses import replace
from typing import Any

import numpy as np

from structopt._codes.common import INCIDENTAL_BENDING, NOISE, is_bent_about_minor_axis, is_compressed
from structopt._codes.inputs import CONCENTRIC, NOT_GIVEN, WELDED, Actions, Range, SteelSection
from structopt._sections.families.angle import inertia_in_sway, is_connected_by_h
from structopt._sections.terms import Value, absolute, cos, least, named, number_of, sin, solved, where

# Lengths that differ by less than this factor are the same but for rounding.
SAME_LENGTH = 1.001
# In radii of gyration of one angle: the spacing of connectors that AISC D4 advises in tension.
_SPACING_IN_TENSION = 300
# Likewise: the spacing at which a pair is one piece (EN 1993-1-1 Table 6.9).
CLOSE_SPACING = 15
# Over leg b: the widest gap. Angles that are farther apart are the chords of a battened member, and bend in its shear.
_WIDEST_GAP = 0.5


def inertia_about_z(section: SteelSection) -> Value:
    """About the axis that is parallel to leg b."""
    alpha = section.principal_angle
    inertia = section.i_major * cos(alpha) ** 2 + section.i_minor * sin(alpha) ** 2
    return named("I∥b", inertia, "inertia", "about the axis parallel to leg b")


def inertia_about_y(section: SteelSection) -> Value:
    """About the axis that is parallel to leg h."""
    alpha = section.principal_angle
    inertia = section.i_major * sin(alpha) ** 2 + section.i_minor * cos(alpha) ** 2
    return named("I∥h", inertia, "inertia", "about the axis parallel to leg h")


def inertia_over_major_length(section: SteelSection, actions: Actions, about_z: Value) -> Value:
    """That `about_z`, unless nothing holds the angle between its ends, and its major length is the longer."""
    major_length = number_of(actions.buckling_major)
    own_length = number_of(actions.own_length)
    is_held_at_ends = SAME_LENGTH * number_of(actions.system_minor) >= own_length
    is_longer = major_length > SAME_LENGTH * number_of(actions.buckling_minor)
    # One that buckles past its ends without swaying is held at the joints on the way.
    is_one_bay = actions.sways_major | (major_length <= SAME_LENGTH * own_length)
    applies = is_held_at_ends & is_longer & is_one_bay
    if not np.any(applies):
        return about_z
    ratio = (actions.buckling_major / actions.buckling_minor) ** 2
    inertia = inertia_in_sway(about_z, section.i_minor, section.i_major, ratio)
    return where(applies, named("I,eff", inertia, "inertia", "with bending sideways between its ends"), about_z)


def with_pinned_ends(actions: Actions, is_eccentric: Any) -> Actions:
    """An angle that is checked for the moments from its connection gets no fixity from it."""
    if not np.any(is_eccentric):
        return actions
    return replace(
        actions,
        buckling_major=where(is_eccentric, actions.system_major, actions.buckling_major),
        buckling_minor=where(is_eccentric, actions.system_minor, actions.buckling_minor),
    )


def in_axes_of_rules(section: SteelSection, actions: Actions) -> Actions:
    """For a single angle: its weight along its principal axes, and its shears along its legs.

    The signs are not known, so the two parts of each are added.
    """
    if section.family.principal_angle is None:
        return actions
    cosine = cos(section.principal_angle)
    sine = sin(section.principal_angle)
    turned: dict[str, Value] = {}
    for pair, symbols, quantity in (
        (("weight_major", "weight_minor"), ("γ,major", "γ,minor"), "unit weight"),
        (("shear_major", "shear_minor"), ("Vh", "Vb"), "force"),
        (("shear_major_here", "shear_minor_here"), ("Vh,x", "Vb,x"), "force"),
    ):
        first, second = (absolute(getattr(actions, name)) for name in pair)
        turned[pair[0]] = named(symbols[0], first * cosine + second * sine, quantity)
        turned[pair[1]] = named(symbols[1], first * sine + second * cosine, quantity)
    return replace(actions, **turned)


class OneLeg:
    """Single angles that are, or may be, connected by one leg.

    Attributes:
        applies: Whether the connection is not known to be concentric.
        is_clamped: Whether it is also welded, or has two bolts or more, so that its ends can be restrained.
        is_restrained: Whether it is known to be so, and is a web member. A chord, a mast's leg, a cantilever or a
            member that buckles past its ends has no chords to restrain it, and nor has an inner bay.
        is_leg_h: Whether the connected leg is h.
        may_be_either: Whether it may as well be the other leg.
    """

    def __init__(self, section: SteelSection, actions: Actions) -> None:
        self._section = section
        self.applies: Any = np.not_equal(actions.connection, CONCENTRIC)
        self.is_clamped: Any = self.applies & ((actions.connection == WELDED) | (number_of(actions.bolts) >= 2))
        longest = np.maximum(number_of(actions.system_major), number_of(actions.system_minor))
        own_length = number_of(actions.own_length)
        reaches_an_end = 2 * SAME_LENGTH * number_of(actions.system_minor) >= own_length
        is_web = actions.is_web_member & (longest <= SAME_LENGTH * own_length) & reaches_an_end
        self.is_restrained: Any = self.is_clamped & is_web & (actions.connection != NOT_GIVEN)
        self.is_leg_h: Any = is_connected_by_h(section, actions.connected_leg)
        self.may_be_either: Any = (actions.connection == NOT_GIVEN) | (number_of(section.h) == number_of(section.b))

    def eccentricities(self, is_leg_h: Any) -> tuple[Value, Value]:
        """From the centroid to the load, along the principal y and z.

        The load is at the middle of the leg, in the middle plane of a gusset that is as thick as the angle.
        """
        section = self._section
        behind_leg = 0 - section.tw / 2
        y = named("e,h", where(is_leg_h, section.h / 2, behind_leg) - section.y_centroid, "length", "along leg h")
        z = named("e,b", where(is_leg_h, behind_leg, section.b / 2) - section.z_centroid, "length", "along leg b")
        cosine = cos(section.principal_angle)
        sine = sin(section.principal_angle)
        major = named("e,major", y * cosine - z * sine, "length", "of the load")
        minor = named("e,minor", y * sine + z * cosine, "length", "of the load")
        return major, minor


def acts_as_one(section: SteelSection, actions: Actions) -> Any:
    """Whether the checks of a pair of angles rely on its connectors. Each half of a beam would bend sideways."""
    is_beam = number_of(actions.member_major) > INCIDENTAL_BENDING * number_of(section.fy * section.w_major)
    return is_compressed(section, actions) | is_bent_about_minor_axis(section, actions) | is_beam


def _is_bent_across_gap(section: SteelSection, actions: Actions) -> Any:
    """The connectors then carry the shear, and each angle bends between them. No rule counts that bending."""
    return number_of(actions.member_minor) > INCIDENTAL_BENDING * number_of(section.fy * section.w_minor)


def pair_ranges(section: SteelSection, actions: Actions, spacing: Value, widest: Value, why: str) -> tuple[Range, ...]:
    """The fewest connectors that comply need no range, which would stop a search wherever their number changes."""
    applies = acts_as_one(section, actions)
    is_given = number_of(actions.connectors) >= 0
    over_close = spacing / (CLOSE_SPACING * section.component_radius)
    wide_gap = section.gap / (_WIDEST_GAP * section.b)
    return (
        Range(f"it has too few connectors: {why}", where(is_given & applies, spacing / widest, 0)),
        Range(
            f"it has too few connectors: bending about its minor axis needs them within {CLOSE_SPACING} times the "
            "least radius of one angle",
            where(is_given & _is_bent_across_gap(section, actions), over_close, 0),
        ),
        Range("its gap is over half of leg b, too wide for the angles to act as one", where(applies, wide_gap, 0)),
    )


def connector_spacing(section: SteelSection, actions: Actions, widest: Value) -> tuple[Value, Value]:
    """The number of connectors and their spacing. Unless the model says, they are the fewest within the `widest`."""
    widest = where(acts_as_one(section, actions), widest, _SPACING_IN_TENSION * section.component_radius)
    close = CLOSE_SPACING * section.component_radius
    widest = where(_is_bent_across_gap(section, actions), least(widest, close), widest)
    bays = actions.own_length / named("a,max", widest, "length", "widest spacing of the connectors")
    fewest = np.maximum(np.ceil(number_of(bays) - NOISE) - 1, 0)
    fewest = solved("fewest for bays", fewest, [bays])
    count = named("nc", where(number_of(actions.connectors) < 0, fewest, actions.connectors), note="connectors")
    return count, named("a", actions.own_length / (count + 1), "length", "spacing of the connectors")
